import type { EncodedSourceMap } from "@jridgewell/gen-mapping";
import { ts } from "ts-morph";
import { analyse, type Analysis } from "./analysis/analysis.js";
import type { Project } from "./analysis/program.js";
import { lazy, walk } from "./analysis/syntax.js";
import { checkHandovers, checkTransactions } from "./checks/blocks.js";
import { checkSharedData } from "./checks/classes.js";
import { excessOf } from "./checks/limits.js";
import { catalogue, diagnose, spanAt } from "./diagnostics/catalogue.js";
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import type { Code } from "./emit/code.js";
import { Emitter, type Pass } from "./emit/emitter.js";
import { print } from "./emit/printer.js";
import { explain } from "./explain.js";
import type { CompilerOptions } from "./options.js";
import { addresses, handles } from "./passes/addresses.js";
import { blocks } from "./passes/blocks.js";
import { boundaries } from "./passes/boundaries.js";
import { classes } from "./passes/classes.js";
import { coalesce } from "./passes/coalesce.js";
import { comparisons } from "./passes/comparisons.js";
import { conditions } from "./passes/conditions.js";
import { emitFile, imports } from "./passes/imports.js";
import { ownState } from "./passes/own-state/index.js";
import { privateNames } from "./passes/private-names.js";
import { prologues } from "./passes/prologues.js";
import { reads } from "./passes/reads.js";
import { views } from "./passes/redundancy.js";
import { sizes } from "./passes/sizes.js";
import { writes } from "./passes/writes.js";
import { checkProfile } from "./profile/guidance.js";
import { isStackOverflow } from "./project/input-error.js";
import type { FileReport } from "./report.js";

const CHECKS = [checkSharedData, checkTransactions, checkHandovers, checkProfile];

/** An earlier pass gets the first chance to replace a node, and a later one wraps what the earlier ones made. */
const PASSES = {
  coalesce,
  classes,
  blocks,
  imports,
  views,
  conditions,
  comparisons,
  writes,
  reads,
  privateNames,
  handles,
  sizes,
  ownState,
  boundaries,
  addresses,
  prologues,
} satisfies Record<string, Pass>;

/** The others look for tstm's types. A file that can name none may still run in a block, or loop over one. */
const PASSES_FOR_PLAIN_FILES = [coalesce, sizes, ownState, boundaries, prologues];
const CHECKS_FOR_PLAIN_FILES = [checkHandovers, checkProfile];

export type PassName = keyof typeof PASSES;
export const PASS_NAMES = Object.keys(PASSES) as readonly PassName[];

/** What the passes have made of a file, before it is printed. */
export interface Plan {
  readonly emitter: Emitter;
  /** Undefined when the file needs no change. */
  readonly fragments: Code | undefined;
}

export interface Output {
  /** TypeScript. Not to be run if a diagnostic is an error. */
  readonly code: string;
  /** Absent when the file needs no change; `code` is then its text. The map's one source is the file's absolute path. */
  readonly map?: EncodedSourceMap;
  /** Made when first read. */
  readonly report: FileReport;
}

export interface CompiledFile extends Output {
  /** Syntax errors and tstm's own findings, located in this file. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface Compilation {
  /** The project's own TypeScript sources: no declaration files, nothing from node_modules. */
  readonly files: readonly string[];
  compileFile(path: string): CompiledFile;
}

/** Analyses the whole project: a file's output depends on the blocks that call into it, as well as on its imports. */
export function compile(project: Project, options: CompilerOptions): Compilation {
  const analysis = analyse(project, options);
  return {
    files: analysis.program.sources.map(({ fileName }) => fileName),
    compileFile: (path) => compileFile(project.getSourceFileOrThrow(path).compilerNode, analysis),
  };
}

export function compileFile(file: ts.SourceFile, analysis: Analysis): CompiledFile {
  const refused = (diagnostics: Diagnostic[]): CompiledFile => ({
    code: file.text,
    diagnostics,
    report: { regions: [], merges: [] },
  });
  const excess = excessOf(file);
  if (excess) return refused([excess]);
  const syntaxErrors = syntaxErrorsOf(file, analysis);
  if (syntaxErrors.length > 0) return refused(syntaxErrors);
  try {
    const diagnostics = checkFile(file, analysis);
    const passes = analysis.relevance.seesRuntime(file) ? passesUpTo() : PASSES_FOR_PLAIN_FILES;
    return Object.assign(outputOf(runPasses(new Emitter(analysis, file, passes))), { diagnostics });
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    return refused([diagnose(catalogue.tooDeep, spanAt(file, 0, 1))]);
  }
}

export function checkFile(file: ts.SourceFile, analysis: Analysis): Diagnostic[] {
  const excess = excessOf(file);
  if (excess) return [excess];
  const diagnostics: Diagnostic[] = [];
  const checks = analysis.relevance.seesRuntime(file) ? CHECKS : CHECKS_FOR_PLAIN_FILES;
  walk(file, (node) => {
    if (node.parent === file && !analysis.concerns(node)) return false;
    for (const check of checks) diagnostics.push(...check(node, analysis));
  });
  return diagnostics.sort((a, b) => a.start - b.start);
}

/** With `last`, the later passes are left out, and the code is for reading only. */
export function passesUpTo(last?: PassName): Pass[] {
  return Object.values(PASSES).slice(0, last && PASS_NAMES.indexOf(last) + 1);
}

export function runPasses(emitter: Emitter): Plan {
  return { emitter, fragments: emitFile(emitter) };
}

export function outputOf({ emitter, fragments }: Plan): Output {
  const report = lazy(() => explain(emitter));
  return {
    ...(fragments === undefined ? { code: emitter.file.text } : print(fragments, emitter.layout)),
    get report() {
      return report();
    },
  };
}

export function syntaxErrorsOf(file: ts.SourceFile, { program }: Analysis): Diagnostic[] {
  return program.project
    .getProgram()
    .compilerObject.getSyntacticDiagnostics(file)
    .map(({ start, length, messageText }) =>
      diagnose(catalogue.syntax, spanAt(file, start, length), [ts.flattenDiagnosticMessageText(messageText, " ")]),
    );
}
