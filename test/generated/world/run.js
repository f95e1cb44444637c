// Runs programs 0 to COUNT - 1, and prints a line of JSON for each.
import { results } from "./world.js";

for (let index = 0; index < Number(process.argv[2]); index++) {
  try {
    await import(`./program${index}.js`);
  } catch (error) {
    results.push(`threw ${error?.stack ?? error}`);
  }
  console.log(JSON.stringify(results.splice(0)));
}
