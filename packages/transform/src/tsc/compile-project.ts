// Runs the pipeline over all that tsc emits.
import type { SourceMapInput } from "@jridgewell/remapping";
import MagicString from "magic-string";
import { posix } from "node:path";
import { ts } from "ts-morph";
import { analyse } from "../analysis/analysis.js";
import { summarize } from "../analysis/library/summarize.js";
import { commentFor } from "../analysis/library/summary.js";
import { callTaking } from "../analysis/syntax.js";
import { catalogue, diagnose, spanAt, spanOf } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/format.js";
import type { CompilerOptions } from "../options.js";
import { type CompiledFile, compileFile } from "../pipeline.js";
import { bindAbiAsConstants } from "../project/abi-binding.js";
import type { ImportGraph } from "../project/import-graph.js";
import type { Inputs } from "../project/inputs.js";
import { parseModule, scanModule } from "../project/module-syntax.js";
import { isSource, javaScriptName } from "../project/paths.js";
import { analysedProject } from "./analysed-project.js";
import { importsOf, nameOf } from "./flat-program.js";
import type { Compiler, TscProgram } from "./internals.js";

/** The TypeScript from which a file's JavaScript is emitted. */
export interface Rewritten {
  readonly code: string;
  /** From `code` back to the original, the last step first. */
  maps(): SourceMapInput[];
}

/** By absolute file name. */
export interface CompiledProject {
  /** Without the files that need no change. Empty after an error. */
  readonly rewritten: ReadonlyMap<string, Rewritten>;
  /** In a library, the comment that ends a file's declarations. */
  readonly summaries: ReadonlyMap<string, string>;
  readonly diagnostics: readonly Diagnostic[];
}

type Output = Omit<CompiledFile, "report">;

export function compileProject(
  program: TscProgram,
  compiler: Compiler,
  options: CompilerOptions,
  inputs: Inputs,
): CompiledProject {
  const analysis = analyse(analysedProject(program, compiler, inputs), options);
  const { sources } = analysis.program;
  const outputOf = (file: ts.SourceFile): Output =>
    analysis.concerns(file) ? compileFile(file, analysis) : { code: file.text, diagnostics: [] };
  const compiled = new Map(sources.map((file) => [file, outputOf(file)]));
  const names = new Set(sources.map(({ fileName }) => fileName));
  const diagnostics = [...compiled].flatMap(([file, { diagnostics }]) => [
    ...diagnostics,
    ...unbuiltWorkers(file, names),
  ]);
  const changed = sources.find((file) => compiled.get(file)!.map);
  const obstacle = changed && obstacleIn(program.getCompilerOptions(), compiler);
  if (obstacle) diagnostics.push(diagnose(catalogue.outputSetting, spanAt(changed, 0, 1), [obstacle]));

  const rewritten = new Map<string, Rewritten>();
  if (diagnostics.some(isError)) return { rewritten, summaries: new Map(), diagnostics };
  const graph = graphOf(program);
  const keepsJsx = program.getCompilerOptions().jsx === ts.JsxEmit.Preserve;
  for (const [file, result] of compiled) {
    const linked = link(file.fileName, result, graph, (url) => {
      if (!names.has(targetOf(url, file))) return url;
      return keepsJsx && url.endsWith(".tsx") ? `${javaScriptName(url)}x` : javaScriptName(url);
    });
    if (linked) rewritten.set(file.fileName, linked);
  }
  const summaries = new Map([...summarize(analysis)].map(([{ fileName }, summary]) => [fileName, commentFor(summary)]));
  return { rewritten, summaries, diagnostics };
}

function obstacleIn(options: ts.CompilerOptions, compiler: Compiler): string | undefined {
  if (options.noEmit || options.emitDeclarationOnly) return undefined;
  if (options.outFile) return '"outFile"';
  return compiler.getEmitScriptTarget(options) < ts.ScriptTarget.ES2015 ? 'a "target" below ES2015' : undefined;
}

function graphOf(program: TscProgram): ImportGraph {
  const files = program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile);
  return Object.fromEntries(
    files.map((file) => [
      nameOf(file, program),
      [...importsOf(file, program)].map(([specifier, target]) => [specifier, nameOf(target, program)]),
    ]),
  );
}

/** Binds the ABI's names, and points the URLs of sources at their output. Undefined if the file stays as it is. */
function link(
  file: string,
  { code, map }: Output,
  graph: ImportGraph,
  outputUrl: (url: string) => string,
): Rewritten | undefined {
  if (!map && !mayHaveUrls(code)) return undefined;
  const tree = parseModule(file, code);
  const edited = new MagicString(code);
  if (map) bindAbiAsConstants(tree, edited, graph, file);
  for (const literal of sourceUrlsIn(tree)) {
    const url = outputUrl(literal.text);
    if (url !== literal.text) edited.update(literal.getStart(), literal.end, JSON.stringify(url));
  }
  if (!map && !edited.hasChanged()) return undefined;
  return {
    code: edited.toString(),
    maps: () =>
      [edited.generateDecodedMap({ hires: "boundary", source: file }), ...(map ? [map] : [])] as SourceMapInput[],
  };
}

function mayHaveUrls(code: string): boolean {
  return /\bURL\b/.test(code);
}

function sourceUrlsIn(tree: ts.SourceFile): ts.StringLiteralLike[] {
  return mayHaveUrls(tree.text) ? scanModule(tree).sourceUrls.filter(({ text }) => isSource(text)) : [];
}

function targetOf(url: string, { fileName }: ts.SourceFile): string {
  return posix.join(posix.dirname(fileName), url);
}

/** tsc follows imports, but not URLs. */
function unbuiltWorkers(file: ts.SourceFile, built: ReadonlySet<string>): Diagnostic[] {
  const startsWorker = ({ parent }: ts.Node): boolean => /Worker$/.test(callTaking(parent)?.expression.getText() ?? "");
  return sourceUrlsIn(file)
    .filter((url) => startsWorker(url) && !built.has(targetOf(url.text, file)))
    .map((url) => diagnose(catalogue.unbuiltWorker, spanOf(url), [url.text]));
}
