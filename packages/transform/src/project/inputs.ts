import { createHash } from "node:crypto";
import { readFileSync, type Stats } from "node:fs";
import { displayPath } from "../diagnostics/format.js";
import { decode } from "./decode.js";
import { causeOf, InputError } from "./input-error.js";
import { kindOf, listingOf, realPathOf, statOf, type Listing } from "./probes.js";

const probes = { kind: kindOf, listing: listingOf, realPath: realPathOf, content: contentOf };
type Probe = keyof typeof probes;

/** One answer that the file system gave. Plain data. */
export interface Observation {
  readonly probe: Probe;
  readonly path: string;
  readonly answer: unknown;
  /** While the file still has this stamp, its content need not be read again. */
  readonly stamp?: string;
}

/** A file changed twice within one tick of the coarsest file system's clock keeps its stamp. */
const STAMP_TICK_MS = 2000;

/**
 * The compiler's only way to the file system. It notes every answer, misses included,
 * so that the cache and `--watch` can tell without the compiler whether a result still holds.
 */
export class Inputs {
  readonly #observations = new Map<string, Observation>();
  readonly #contents = new Map<string, Buffer>();

  get observations(): Observation[] {
    // A file that has been read shows its own disappearance.
    const isImplied = ({ probe, path }: Observation): boolean => probe === "kind" && this.#contents.has(path);
    return [...this.#observations.values()].filter((observation) => !isImplied(observation));
  }

  readonly isFile = (path: string): boolean => this.#ask("kind", path) === "file";
  readonly isFolder = (path: string): boolean => this.#ask("kind", path) === "folder";
  readonly list = (folder: string): Listing => this.#ask("listing", folder);
  readonly realPath = (path: string): string => this.#ask("realPath", path);
  readonly text = (path: string): string => decode(this.bytes(path));

  bytes(path: string): Buffer {
    let bytes = this.#contents.get(path);
    if (bytes) return bytes;
    const stats = statOf(path);
    const stamp = stats && Date.now() - stats.ctimeMs > STAMP_TICK_MS ? stampOf(stats) : undefined;
    try {
      bytes = readFileSync(path);
    } catch (error) {
      throw new InputError(`cannot read ${displayPath(path)}: ${causeOf(error)}`);
    } finally {
      this.#observations.set(`content ${path}`, { probe: "content", path, answer: bytes && digest(bytes), stamp });
    }
    this.#contents.set(path, bytes);
    return bytes;
  }

  #ask<P extends Probe>(probe: P, path: string): ReturnType<(typeof probes)[P]> {
    const key = `${probe} ${path}`;
    if (!this.#observations.has(key)) this.#observations.set(key, { probe, path, answer: probes[probe](path) });
    return this.#observations.get(key)!.answer as ReturnType<(typeof probes)[P]>;
  }
}

/** The first path about which the file system would now answer otherwise. */
export function findChange(observations: readonly Observation[]): string | undefined {
  return observations.find(({ probe, path, answer, stamp }) => {
    if (stamp && stamp === stampOf(statOf(path))) return false;
    return JSON.stringify(probes[probe](path)) !== JSON.stringify(answer);
  })?.path;
}

export function digest(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex").slice(0, 32);
}

export function contentOf(path: string): string | undefined {
  try {
    return digest(readFileSync(path));
  } catch {
    return undefined;
  }
}

function stampOf(stats: Stats | undefined): string | undefined {
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}
