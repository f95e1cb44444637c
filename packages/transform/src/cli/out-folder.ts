import { basename, dirname, join, resolve } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { InputError } from "../project/input-error.js";
import { isWithin } from "../project/paths.js";
import { kindOf, realPathOf } from "../project/probes.js";
import type { Program } from "../project/program.js";

/** The real path of `--out`, once it is known to hold none of the given `paths`. */
export function checkedOutFolder(out: string, paths: readonly string[]): string {
  const folder = eventualRealPath(resolve(out));
  if (kindOf(folder) === "file") throw new InputError(`--out ${out} is a file, not a folder`);
  for (const path of paths) {
    if (kindOf(path) === "missing") throw new InputError(`cannot find ${path}`);
    if (isWithin(folder, realPathOf(path))) throw new InputError(`--out ${out} is on top of the sources in ${path}`);
  }
  return folder;
}

/** Output may still land on a file of the program: on an import, or through a link. */
export function refuseOverwriting({ graph, urlTargets, sources }: Program, outputs: Iterable<string>): void {
  const imported = [graph, urlTargets].flatMap((edges) => Object.values(edges).flat()).map(([, target]) => target);
  const own = new Set([...sources.keys(), ...imported]);
  for (const output of outputs) {
    const path = eventualRealPath(output);
    if (own.has(path)) throw new InputError(`--out is on top of the sources: it would overwrite ${displayPath(path)}`);
  }
}

/** The real path of something that may not exist yet. */
function eventualRealPath(path: string): string {
  if (kindOf(path) !== "missing" || path === dirname(path)) return realPathOf(path);
  return join(eventualRealPath(dirname(path)), basename(path));
}
