import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Flags } from "../options.js";
import type { ImportGraph } from "../project/import-graph.js";
import type { ModuleFormat } from "../project/module-format.js";
import { checksum } from "./checksum.js";

/** All that the loader needs of a compiled program. */
export interface RunnableProgram {
  /** The code of all modules. A run decodes only what it loads. */
  readonly code: Uint8Array;
  readonly modules: Readonly<Record<string, RunnableModule>>;
  readonly graph: ImportGraph;
  /** The tsconfig's `paths` and `baseUrl`, for computed specifiers. The best match comes first. */
  readonly aliases: readonly Alias[];
}

export interface RunnableModule {
  /** Its part of the program's `code`: JavaScript with an inline source map. Empty after an error. */
  readonly range: readonly [start: number, end: number];
  /** Of that part. */
  readonly checksum: string;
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
  readonly isCacheDamaged?: boolean;
}

/**
 * A program as it is cached and passed between threads. The bytes are shared, so that a worker copies nothing,
 * and a thread that loads no source reads nothing.
 */
export interface PackedProgram {
  readonly bytes: Uint8Array;
  /** The files that the program was asked for. */
  readonly roots: readonly string[];
}

/** A packed program's bytes follow it, unless there is a fault. */
export interface CompilerReply {
  readonly fault?: string;
}

export function pack({ code, ...facts }: RunnableProgram): Buffer {
  return encode(facts, code);
}

const unpacked = new WeakMap<PackedProgram, RunnableProgram>();

export function unpack(packed: PackedProgram): RunnableProgram {
  if (!unpacked.has(packed)) {
    const [facts, code] = decode<Omit<RunnableProgram, "code">>(packed.bytes);
    unpacked.set(packed, { ...facts, code });
  }
  return unpacked.get(packed)!;
}

export function codeOf({ code, modules }: RunnableProgram, path: string): string | undefined {
  const range = modules[path]?.range;
  return range && asBuffer(code).toString("utf8", ...range);
}

export function isIntact({ code, modules }: RunnableProgram, path: string): boolean {
  return checksum(code.subarray(...modules[path].range)) === modules[path].checksum;
}

/** JSON, a line end and the rest: the form of a packed program, a cache entry and the compiler's reply. */
export function encode(facts: object, rest: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), rest]);
}

export function decode<Facts>(encoded: Uint8Array): [facts: Facts, rest: Uint8Array] {
  const bytes = asBuffer(encoded);
  const lineEnd = bytes.indexOf("\n");
  return [JSON.parse(bytes.toString("utf8", 0, lineEnd)) as Facts, bytes.subarray(lineEnd + 1)];
}

function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}
