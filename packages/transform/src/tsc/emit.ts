// tsc still decides what to write and where. The JavaScript of a rewritten file is exchanged on its way out.
import type { ts } from "ts-morph";
import { memoize } from "../analysis/syntax.js";
import { isDeclaration } from "../project/paths.js";
import type { CompiledProject } from "./compile-project.js";
import { nameOf } from "./flat-program.js";
import type { Compiler, TscProgram, WriteData } from "./internals.js";
import { javaScriptEmitter } from "./javascript.js";

export function exchangingEmit(
  emit: ts.Program["emit"],
  program: TscProgram,
  compiler: Compiler,
  { rewritten, summaries }: CompiledProject,
  runsPlugins: boolean,
): ts.Program["emit"] {
  const emitJavaScript = javaScriptEmitter(program, compiler, rewritten, runsPlugins);
  const isRewritten = (file: ts.SourceFile): boolean => rewritten.has(nameOf(file, program));
  // What is going to be exchanged need not be printed.
  const empty: ts.TransformerFactory<ts.SourceFile> = (context) => (file) =>
    isRewritten(file) ? context.factory.updateSourceFile(file, []) : file;

  return (target, writeFile = program.writeFile, cancellation, onlyDeclarations, transformers, ...internal) => {
    const javaScriptOf = memoize((file: ts.SourceFile) => emitJavaScript(file, transformers));
    const write: ts.WriteFileCallback = (path, text, hasMark, onError, files, data) => {
      const file = files?.[0];
      if (file && isRewritten(file) && !isDeclaration(path.replace(/\.map$/, ""))) {
        const exchanged = javaScriptOf(file)[path.endsWith(".map") ? "map" : "code"];
        if (exchanged === undefined) throw new Error(`tstm: TypeScript emitted nothing for ${path}`);
        text = exchanged;
      }
      const summary = file && isDeclaration(path) ? summaries.get(nameOf(file, program)) : undefined;
      if (summary) text = withSummary(text, summary, data as WriteData);
      writeFile(path, text, hasMark, onError, files, data);
    };
    const before = [empty, ...(transformers?.before ?? [])];
    return emit(target, write, cancellation, onlyDeclarations, { ...transformers, before }, ...internal);
  };
}

/** Behind the declarations, where it moves nothing that their map describes, and within what a builder compares. */
function withSummary(text: string, summary: string, data: WriteData): string {
  const line = summary + (text.includes("\r\n") ? "\r\n" : "\n");
  const at = data.sourceMapUrlPos ?? text.length;
  if (data.sourceMapUrlPos !== undefined) data.sourceMapUrlPos += line.length;
  return text.slice(0, at) + line + text.slice(at);
}
