import { readFileSync, type Stats } from "node:fs";
import { dirname } from "node:path";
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
  /** While the file still has this stamp, the question need not be asked again. */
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
    const stamp = settledStampOf(path);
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
  const stamps = new Map<string, string | undefined>();
  return observations.find(({ probe, path, answer, stamp }) => {
    if (stamp && !stamps.has(path)) stamps.set(path, stampOf(statOf(path)));
    if (stamp && stamp === stamps.get(path)) return false;
    return JSON.stringify(probes[probe](path)) !== JSON.stringify(answer);
  })?.path;
}

/** The same facts in the form that is quickest to check, for a record that will be checked often. */
export function withStamps(observations: readonly Observation[]): Observation[] {
  const stamps = new Map<string, string>();
  for (const { probe, path, answer, stamp } of observations) {
    if (probe !== "content" || answer === undefined) continue;
    // A file that was too new for a stamp when it was read may be old enough by now.
    const settled = stamp ?? settledStampOf(path);
    if (settled && (stamp || contentOf(path) === answer)) stamps.set(path, settled);
  }
  // A file that is no link keeps its real path for as long as it keeps its stamp, and its folder its real path.
  const folders = new Set<string>();
  const stamped = observations.map((observation) => {
    const { probe, path, answer } = observation;
    const isOwnName = probe === "realPath" && answer === path && stamps.has(path) && realPathOf(path) === path;
    if (isOwnName) folders.add(dirname(path));
    return isOwnName || probe === "content" ? { ...observation, stamp: stamps.get(path) } : observation;
  });
  return [...stamped, ...[...folders].map((path): Observation => ({ probe: "realPath", path, answer: path }))];
}

export function digest(data: string | Uint8Array): string {
  // A cached start has no need of it.
  const { createHash } = process.getBuiltinModule("node:crypto");
  return createHash("sha256").update(data).digest("hex").slice(0, 32);
}

export function contentOf(path: string): string | undefined {
  try {
    return digest(readFileSync(path));
  } catch {
    return undefined;
  }
}

function settledStampOf(path: string): string | undefined {
  const stats = statOf(path);
  return stats && Date.now() - stats.ctimeMs > STAMP_TICK_MS ? stampOf(stats) : undefined;
}

function stampOf(stats: Stats | undefined): string | undefined {
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}
