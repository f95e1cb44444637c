import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../project/input-error.js";
import type { Inputs } from "../project/inputs.js";
import { isInstalled, isSource, isTypeScript } from "../project/paths.js";

/** A TypeScript file that the command line names, itself or by a folder. */
export interface GivenFile {
  /** Where the user sees it, which may be a link. */
  readonly path: string;
  readonly realPath: string;
}

/** In folders, passes over node_modules, names that start with a dot, and `outFolder`. */
export function givenFiles(paths: readonly string[], inputs: Inputs, outFolder?: string): GivenFile[] {
  return paths.flatMap((path) => {
    const absolute = resolve(path);
    if (!inputs.isFolder(absolute)) return givenFile(path, inputs);
    const files = filesIn(inputs.realPath(absolute), inputs, new Set(outFolder ? [outFolder] : []));
    if (!files.some(({ realPath }) => isSource(realPath))) throw new InputError(`${path} has no TypeScript sources`);
    refuseInstalled(path, files[0].path);
    return files;
  });
}

export function givenFile(path: string, inputs: Inputs): GivenFile {
  const absolute = resolve(path);
  if (inputs.isFolder(absolute)) throw new InputError(`${path} is a folder, not a file`);
  if (!inputs.isFile(absolute)) throw new InputError(`cannot find ${path}`);
  const realPath = inputs.realPath(absolute);
  if (!isTypeScript(realPath)) throw new InputError(`${path} is not TypeScript (.ts, .tsx, .mts or .cts)`);
  refuseInstalled(path, realPath);
  return { path: join(inputs.realPath(dirname(absolute)), basename(absolute)), realPath };
}

function refuseInstalled(written: string, path: string): void {
  if (isInstalled(path)) throw new InputError(`${written} is inside node_modules, which tstm does not compile`);
}

function filesIn(folder: string, inputs: Inputs, passed: Set<string>): GivenFile[] {
  // Links may lead in a circle.
  if (passed.has(inputs.realPath(folder))) return [];
  passed.add(inputs.realPath(folder));
  const visible = (names: string[]): string[] =>
    names.filter((name) => name !== "node_modules" && !name.startsWith(".")).map((name) => join(folder, name));
  const { files, directories } = inputs.list(folder);
  return [
    ...visible(files).map((path) => ({ path, realPath: inputs.realPath(path) })),
    ...visible(directories).flatMap((path) => filesIn(path, inputs, passed)),
  ];
}
