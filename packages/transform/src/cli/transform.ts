import type { Flags } from "../options.js";
import { withImports } from "../project/import-graph.js";
import { InputError } from "../project/input-error.js";
import { Inputs } from "../project/inputs.js";
import { compileProgram } from "../project/program.js";
import { withRecord } from "./earlier-output.js";
import { givenFile, givenFiles } from "./given-files.js";
import { layOut } from "./layout.js";
import { refuseMissingImports } from "./missing-imports.js";
import { checkedOutFolder, refuseOverwriting } from "./out-folder.js";
import { outputFiles, outputText } from "./output.js";
import { printDiagnostics } from "./print.js";
import { watch } from "./watch.js";
import { writeAll } from "./write-all.js";

export interface TransformSettings {
  readonly out?: string;
  readonly js?: boolean;
  readonly watch?: boolean;
}

export async function transform(paths: readonly string[], settings: TransformSettings, flags: Flags): Promise<number> {
  const js = settings.js ?? false;
  if (settings.out === undefined) {
    if (settings.watch) throw new InputError("--watch needs --out DIR");
    return toStandardOutput(paths, js, flags);
  }
  const outFolder = checkedOutFolder(settings.out, paths);
  const build = (inputs: Inputs): string[] | undefined => toFolder(paths, outFolder, js, flags, inputs);
  if (settings.watch) return watch(build);
  return build(new Inputs()) ? 0 : 1;
}

function toStandardOutput(paths: readonly string[], js: boolean, flags: Flags): number {
  const inputs = new Inputs();
  if (paths.length > 1 || inputs.isFolder(paths[0])) throw new InputError("a folder or several files need --out DIR");
  const { realPath } = givenFile(paths[0], inputs);
  const program = compileProgram({ roots: [realPath], flags, inputs });
  const sources = withImports(program.graph, [realPath]);
  refuseMissingImports(program, sources);
  if (!printDiagnostics(program, sources, process.stderr)) return 1;
  process.stdout.write(outputText(program, realPath, js));
  return 0;
}

/** Returns the paths of the output. After a compile error it writes nothing, and returns undefined. */
function toFolder(
  paths: readonly string[],
  outFolder: string,
  js: boolean,
  flags: Flags,
  inputs: Inputs,
): string[] | undefined {
  const given = givenFiles(paths, inputs, outFolder);
  const program = compileProgram({ roots: given.map(({ realPath }) => realPath), flags, inputs, outFolder });
  const placements = layOut(program, paths, given, outFolder, js);
  const sources = [...new Set(placements.values())];
  refuseMissingImports(program, sources);
  if (!printDiagnostics(program, sources, process.stderr)) return undefined;
  const files = outputFiles(program, placements, js);
  refuseOverwriting(program, files.keys());
  writeAll(withRecord(outFolder, files));
  return [...files.keys()];
}
