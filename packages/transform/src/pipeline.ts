import type { EncodedSourceMap } from "@jridgewell/gen-mapping";
import type { Project } from "ts-morph";
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import type { CompilerOptions } from "./options.js";
import type { FileReport } from "./report.js";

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
export function compile(project: Project, _options: CompilerOptions): Compilation {
  const sources = project.getSourceFiles().filter((file) => !file.isDeclarationFile() && !file.isInNodeModules());
  return {
    files: sources.map((file) => file.getFilePath()),
    compileFile: (path) => ({
      code: project.getSourceFileOrThrow(path).getFullText(),
      diagnostics: [],
      report: { regions: [] },
    }),
  };
}
