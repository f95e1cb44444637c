import { resolve } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compile, type CompiledFile } from "../pipeline.js";
import { loadProject, type LoadedProject, type LoadRequest } from "./load.js";

export interface Program extends LoadedProject {
  /** Takes a path from `sources`. */
  compiled(file: string): CompiledFile;
  /** Of those of `files` that are sources, in that order. */
  diagnosticsOf(files: readonly string[]): Diagnostic[];
}

/** Loads and analyses a program. Each file is compiled when first asked for. */
export function compileProgram(request: LoadRequest): Program {
  const loaded = loadProject(request);
  const compilation = compile(loaded.project, loaded.options);
  const compilerPaths = new Map(compilation.files.map((path) => [resolve(path), path]));
  const results = new Map<string, CompiledFile>();

  function compiled(file: string): CompiledFile {
    if (!results.has(file)) {
      const path = compilerPaths.get(file);
      // An installed package's TypeScript is left as it is: a block in it throws NOT_COMPILED.
      const untouched = { code: loaded.inputs.text(file), diagnostics: [], report: { regions: [], merges: [] } };
      results.set(file, path === undefined ? untouched : compilation.compileFile(path));
    }
    return results.get(file)!;
  }

  return {
    ...loaded,
    compiled,
    diagnosticsOf: (files) => files.flatMap((file) => (loaded.sources.has(file) ? compiled(file).diagnostics : [])),
  };
}
