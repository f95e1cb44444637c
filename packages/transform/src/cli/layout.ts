import { dirname, join, relative, resolve } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { withImports, type ImportGraph } from "../project/import-graph.js";
import { InputError } from "../project/input-error.js";
import { isDeclaration, isWithin, javaScriptName } from "../project/paths.js";
import type { Program } from "../project/program.js";
import type { GivenFile } from "./given-files.js";

/** From the path of each output to the real path of the file that it is made from. */
export type Placements = ReadonlyMap<string, string>;

/** Places the given files, and the project's own files that they need, as they lie below their common folder. */
export function layOut(
  program: Program,
  paths: readonly string[],
  given: readonly GivenFile[],
  outFolder: string,
  js: boolean,
): Placements {
  const { inputs } = program;
  const named = new Set(given.map(({ realPath }) => realPath));
  const needed = withImports(localLinks(program), named).filter((path) => !named.has(path));
  const overlap = needed.find((path) => isWithin(outFolder, path));
  if (overlap) throw new InputError(`--out is on top of the sources: it holds ${displayPath(overlap)}`);

  const files = [...given, ...needed.map((path) => ({ path, realPath: path }))];
  const folders = paths.map((path) => inputs.realPath(resolve(path))).filter(inputs.isFolder);
  const base = commonFolder([...folders, ...files.map(({ path }) => dirname(path))]);

  const placements = new Map<string, string>();
  for (const { path, realPath } of files) {
    if (js && isDeclaration(path)) continue;
    const output = join(outFolder, relative(base, js ? javaScriptName(path) : path));
    const rival = placements.get(output) ?? realPath;
    if (rival !== realPath) {
      throw new InputError(
        `${displayPath(rival)} and ${displayPath(realPath)} would both become ${displayPath(output)}`,
      );
    }
    placements.set(output, realPath);
  }
  return placements;
}

/** Imports and workers' entries, but not the sources of other packages in a workspace, which have their own builds. */
function localLinks({ graph, urlTargets, packageImports }: Program): ImportGraph {
  return Object.fromEntries(
    Object.entries(graph).map(([file, imports]) => [
      file,
      [...imports.filter(([specifier]) => !packageImports.has(specifier)), ...urlTargets[file]],
    ]),
  );
}

function commonFolder(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    while (!isWithin(common, folder) && common !== dirname(common)) common = dirname(common);
    return common;
  });
}
