// `npm run bench`. docs/performance.md describes the suites.
import { readOptions } from "./driver/options.js";
import { Refusal } from "./driver/results.js";
import { type Output, runSuites } from "./driver/run.js";
import { SUITES } from "./suites/index.js";

const { stderr } = process;
const ERASE_LINE = stderr.isTTY ? "\r\x1b[K" : "";

/** On a terminal, progress is one line that changes. Elsewhere it is a line for each task. */
const output: Output = {
  print(text) {
    stderr.write(ERASE_LINE);
    console.log(text);
  },
  progress(task, step) {
    const line = `${Math.round(process.uptime())} s  ${task}`;
    if (stderr.isTTY) stderr.write(`${ERASE_LINE}${line}${step ? `: ${step}` : ""}`);
    else if (!step) stderr.write(`${line}\n`);
  },
};

try {
  const isRight = await runSuites(SUITES, readOptions(process.argv.slice(2), SUITES), output);
  stderr.write(`${ERASE_LINE}${isRight ? "Done" : "A contender failed. Done"} in ${Math.round(process.uptime())} s.\n`);
  process.exitCode = isRight ? 0 : 1;
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  stderr.write(`${ERASE_LINE}error: ${error.message}\n`);
  process.exitCode = 1;
}
