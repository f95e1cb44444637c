import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Flags } from "../options.js";
import type { ImportGraph } from "../project/import-graph.js";
import type { ModuleFormat } from "../project/module-format.js";

/** All that the loader needs of a compiled program. Plain data: it is cached, and handed to workers. */
export interface RunnableProgram {
  /** The code of all modules, in shared memory: a run decodes only what it loads, and a worker copies nothing. */
  readonly code: Uint8Array;
  readonly modules: Readonly<Record<string, RunnableModule>>;
  readonly graph: ImportGraph;
  /** The tsconfig's `paths` and `baseUrl`, for computed specifiers. The best match comes first. */
  readonly aliases: readonly Alias[];
  /** The files that the program was asked for. */
  readonly roots: readonly string[];
}

export interface RunnableModule {
  /** Its part of the program's `code`: JavaScript with an inline source map. Empty after an error. */
  readonly range: readonly [start: number, end: number];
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

export type CompilerReply = Omit<RunnableProgram, "code"> | { readonly fault: string };

export function codeOf({ code, modules }: RunnableProgram, path: string): string | undefined {
  const range = modules[path]?.range;
  return range && Buffer.from(code.buffer, code.byteOffset, code.length).toString("utf8", ...range);
}

/** JSON, a line end and the code: the form of a cache entry and of the compiler's reply. */
export function encode(facts: object, code: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), code]);
}

export function decode<Facts>(bytes: Buffer): [facts: Facts, code: Uint8Array] {
  const lineEnd = bytes.indexOf("\n");
  return [JSON.parse(bytes.toString("utf8", 0, lineEnd)) as Facts, bytes.subarray(lineEnd + 1)];
}
