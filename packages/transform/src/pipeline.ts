import type { EncodedSourceMap } from "@jridgewell/gen-mapping";
import { type Project, ts } from "ts-morph";
import { analyse, type Analysis } from "./analysis/analysis.js";
import { walk } from "./analysis/syntax.js";
import { checkTransactions } from "./checks/blocks.js";
import { checkSharedData } from "./checks/classes.js";
import { catalogue, diagnose, spanAt } from "./diagnostics/catalogue.js";
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import { Emitter, type Pass } from "./emit/emitter.js";
import { print } from "./emit/printer.js";
import { explain } from "./explain.js";
import type { CompilerOptions } from "./options.js";
import { addresses } from "./passes/addresses.js";
import { blocks } from "./passes/blocks.js";
import { boundaries } from "./passes/boundaries.js";
import { classes, privateNames } from "./passes/classes.js";
import { coalesce } from "./passes/coalesce.js";
import { comparisons } from "./passes/comparisons.js";
import { conditions } from "./passes/conditions.js";
import { emitFile, imports } from "./passes/imports.js";
import { ownState } from "./passes/own-state.js";
import { prologues } from "./passes/prologues.js";
import { reads } from "./passes/reads.js";
import { views } from "./passes/redundancy.js";
import { writes } from "./passes/writes.js";
import { checkProfile } from "./profile/guidance.js";
import type { FileReport } from "./report.js";

const CHECKS = [checkSharedData, checkTransactions, checkProfile];

/** An earlier pass gets the first chance to replace a node, and a later one wraps what the earlier ones made. */
const PASSES: readonly Pass[] = [
  imports,
  coalesce,
  classes,
  blocks,
  views,
  conditions,
  comparisons,
  writes,
  reads,
  privateNames,
  ownState,
  boundaries,
  addresses,
  prologues,
];

export interface CompiledFile {
  /** TypeScript. Not to be run if a diagnostic is an error. */
  readonly code: string;
  /** Absent when the file needs no change; `code` is then its text. The map's one source is the file's absolute path. */
  readonly map?: EncodedSourceMap;
  /** Syntax errors and tstm's own findings, located in this file. */
  readonly diagnostics: readonly Diagnostic[];
  readonly report: FileReport;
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

function compileFile(file: ts.SourceFile, analysis: Analysis): CompiledFile {
  const refused = (diagnostics: Diagnostic[]): CompiledFile => ({
    code: file.text,
    diagnostics,
    report: { regions: [], merges: [] },
  });
  const syntaxErrors = syntaxErrorsOf(file, analysis);
  if (syntaxErrors.length > 0) return refused(syntaxErrors);
  try {
    const diagnostics: Diagnostic[] = [];
    walk(file, (node) => void diagnostics.push(...CHECKS.flatMap((check) => check(node, analysis))));
    const emitter = new Emitter(analysis, file, PASSES);
    const fragments = emitFile(emitter);
    const output = fragments === undefined ? { code: file.text } : print(fragments, emitter.layout);
    return { ...output, diagnostics: diagnostics.sort((a, b) => a.start - b.start), report: explain(emitter) };
  } catch (error) {
    if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
    return refused([diagnose(catalogue.tooDeep, spanAt(file, 0, 1))]);
  }
}

function syntaxErrorsOf(file: ts.SourceFile, { program }: Analysis): Diagnostic[] {
  return program.project
    .getProgram()
    .compilerObject.getSyntacticDiagnostics(file)
    .map(({ start, length, messageText }) =>
      diagnose(catalogue.syntax, spanAt(file, start, length), [ts.flattenDiagnosticMessageText(messageText, " ")]),
    );
}
