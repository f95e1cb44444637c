// tstm follows imports as TypeScript does. An alias or an export condition can send a bundler elsewhere.
import { resolve } from "node:path";
import { ts } from "ts-morph";
import { analyse } from "../analysis/analysis.js";
import { contains } from "../analysis/syntax.js";
import { displayPath } from "../diagnostics/format.js";
import { targetOf, withImports } from "../project/import-graph.js";
import { realPathOf } from "../project/probes.js";
import type { Program } from "../project/program.js";
import type { CompiledModule } from "./module.js";
import { sourceFileOf } from "./source-file.js";

/** The project's own file that tstm takes an import to run. */
export function analysedTarget({ program, file }: CompiledModule, specifier: string): string | undefined {
  return targetOf(program.graph, file, specifier);
}

/** A warning, if the bundler resolved the import to an `id` that stands in for functions which blocks call. */
export function checkLink(importer: CompiledModule, specifier: string, id: string): string | undefined {
  const { program, file } = importer;
  const target = analysedTarget(importer, specifier);
  if (target === undefined || target === (sourceFileOf(id) ?? realPathOf(id))) return undefined;
  const reached = reachedFiles(program);
  if (!withImports(program.graph, [target]).some((source) => reached.has(source))) return undefined;
  return (
    `${displayPath(file)}: the bundler takes ${JSON.stringify(specifier)} for ${displayPath(id)}, but tstm compiled ` +
    `${displayPath(target)} to run in blocks. What the other one does in a block is neither checked nor undone. ` +
    `Make "paths" in tsconfig.json agree with the bundler.`
  );
}

const reachedByProgram = new WeakMap<Program, ReadonlySet<string>>();

/** The files with a function that a block can call. Few builds come to ask. */
function reachedFiles(program: Program): ReadonlySet<string> {
  if (!reachedByProgram.has(program)) {
    const { program: analysed, reach, units } = analyse(program.project, program.options);
    const isReached = (node: ts.Node): boolean =>
      ts.isFunctionLike(node) && reach.isInstrumented(node) && !units.blockWithBody(node);
    const files = analysed.sources.filter((source) => contains(source, isReached, () => true));
    reachedByProgram.set(program, new Set(files.map(({ fileName }) => resolve(fileName))));
  }
  return reachedByProgram.get(program)!;
}
