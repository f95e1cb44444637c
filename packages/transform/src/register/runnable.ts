import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Flags } from "../options.js";
import type { ImportGraph } from "../project/import-graph.js";
import type { ModuleFormat } from "../project/module-format.js";

/** All that the loader needs of a compiled program. Plain data: it is cached, and handed to workers. */
export interface RunnableProgram {
  readonly modules: Readonly<Record<string, RunnableModule>>;
  readonly graph: ImportGraph;
  /** The tsconfig's `paths` and `baseUrl`, for computed specifiers. The best match comes first. */
  readonly aliases: readonly Alias[];
  /** The files that the program was asked for. */
  readonly roots: readonly string[];
}

export interface RunnableModule {
  /** JavaScript with an inline source map. Empty after an error. */
  readonly code: string;
  readonly format: ModuleFormat;
  /** CommonJS only. */
  readonly exportNames: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  /** Why there is no code, if no diagnostic says so. */
  readonly fault?: string;
}

export interface Alias {
  readonly pattern: string;
  readonly targets: readonly string[];
}

export interface ProgramRequest {
  readonly roots: readonly string[];
  readonly flags: Flags;
  readonly cacheFolder: string | undefined;
}

export type CompilerReply = { readonly program: RunnableProgram } | { readonly fault: string };
