// Runs programs in turn, and prints a line of JSON for each: its states, and how often it printed.
import { setTimeout } from "node:timers/promises";

const [mayFail, ...files] = process.argv.slice(2);
globalThis.mayFail = mayFail === "true";

const print = console.log;
for (const file of files) {
  let printed = 0;
  console.log = () => printed++;
  const { states } = await import(`./${file}`).catch((error) => ({ states: [`threw ${error}`] }));
  // Timers of one duration fire in order, so the program's own have fired by then.
  await setTimeout(0);
  print(JSON.stringify([...states, `printed ${printed}`]));
}
