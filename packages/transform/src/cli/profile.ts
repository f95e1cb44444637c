import { accessSync, constants } from "node:fs";
import { dirname, resolve } from "node:path";
import { measureCosts } from "../../../runtime/dist/profile.js";
import { displayPath } from "../diagnostics/format.js";
import type { Flags } from "../options.js";
import { assemble, sourcesIn } from "../profile/assemble.js";
import { renderPage } from "../profile/page.js";
import { isOtherJson } from "../profile/read.js";
import { record } from "../profile/record.js";
import { summarize } from "../profile/summary.js";
import { causeOf, InputError } from "../project/input-error.js";
import { Inputs } from "../project/inputs.js";
import { resolveOptions } from "../project/plugin-options.js";
import { kindOf, realPathOf } from "../project/probes.js";
import { Tsconfigs } from "../project/tsconfig.js";
import { writeAll } from "./write-all.js";

/** Runs the program, and writes its profile and the report. The summary goes to standard error, clear of the program's output. */
export async function profile(file: string, args: readonly string[], flags: Flags): Promise<number> {
  const inputs = new Inputs();
  const options = resolveOptions(new Tsconfigs(inputs).governing(realPathOf(file)), flags);
  const jsonPath = resolve(options.profile);
  const pagePath = jsonPath.replace(/\.json$/, ".html");
  for (const path of [jsonPath, pagePath]) requireWritable(path);
  if (inputs.isFile(jsonPath) && isOtherJson(inputs.text(jsonPath)))
    throw new InputError(`${displayPath(jsonPath)} is not a profile; remove it, or name another with --profile`);

  const { exitCode, recording } = await record(file, args, flags);
  const sources = sourcesIn(recording);
  if (sources.size === 0) {
    // A program that failed has said why.
    if (exitCode !== 0) return exitCode;
    throw new InputError(`${file} ran no block, so no profile is written`);
  }
  const recorded = assemble(displayPath(file), recording, measureCosts());
  console.error(`\n${summarize(recorded)}\n`);
  if (recording.isTruncated) console.error("tstm: there was no room for the counters of the last threads and blocks");
  writeAll(
    new Map([
      [jsonPath, Buffer.from(`${JSON.stringify(recorded, undefined, 2)}\n`)],
      [pagePath, Buffer.from(renderPage(recorded, sources, options))],
    ]),
  );
  console.error(`Wrote ${displayPath(jsonPath)} and ${displayPath(pagePath)}`);
  return exitCode;
}

/** Found out before the run, which may be long. */
function requireWritable(path: string): void {
  const refuse = (cause: string): InputError => new InputError(`cannot write ${displayPath(path)}: ${cause}`);
  if (kindOf(path) === "folder") throw refuse("it is a folder");
  let folder = dirname(path);
  while (kindOf(folder) === "missing" && dirname(folder) !== folder) folder = dirname(folder);
  if (kindOf(folder) === "file") throw refuse(`${displayPath(folder)} is a file`);
  try {
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw refuse(causeOf(error));
  }
}
