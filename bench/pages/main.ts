// `npm run bench:pages [-- RESULTS [FOLDER]]`: makes the charts and tables of the docs from the benchmark's results.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { readResults, Refusal } from "../driver/results.js";
import { regenerate } from "./pages.js";

const [results = "bench/results.json", folder = "docs"] = process.argv.slice(2);

try {
  for (const [file, content] of await regenerate(readResults(results), folder, (text) =>
    console.error(`warning: ${text}`),
  )) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
    console.log(`Wrote ${file}`);
  }
} catch (error) {
  if (!(error instanceof Refusal || "syscall" in (error as Error))) throw error;
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}
