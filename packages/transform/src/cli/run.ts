import Module from "node:module";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Flags } from "../options.js";
import { InputError } from "../project/input-error.js";
import { isJavaScript, isSource } from "../project/paths.js";
import { kindOf, realPathOf } from "../project/probes.js";
import { installLoader } from "../register/install.js";
import { loaderUrl } from "../register/loader-url.js";
import { reportingBadInput } from "./print.js";

/** Starts `file` as this process's main module. A child process would cost a second start, and stand behind signals. */
export async function run(file: string, args: readonly string[], flags: Flags): Promise<void> {
  const exitCode = await reportingBadInput(() => (start(file, args, flags), 0));
  // Once the program has started, the exit code is its to set.
  if (exitCode !== 0) process.exitCode = exitCode;
}

function start(file: string, args: readonly string[], flags: Flags): void {
  const kind = kindOf(file);
  if (kind === "missing") throw new InputError(`cannot find ${file}`);
  if (kind === "folder") throw new InputError(`${file} is a folder, not a file`);
  const path = realPathOf(file);
  if (!isSource(path) && !isJavaScript(path)) throw new InputError(`${file} is not a TypeScript or JavaScript program`);

  installLoader(flags, pathToFileURL(path).href);
  process.argv.splice(1, Infinity, resolve(file), ...args);
  // For `fork` and `cluster`.
  process.execArgv.push("--import", loaderUrl(flags));
  // Node asks the hooks only about a main module that it takes for an ES module, so the loader's name stands in.
  Module.runMain(fileURLToPath(loaderUrl()));
}
