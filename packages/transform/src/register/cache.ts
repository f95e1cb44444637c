import { join } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { findChange, type Observation, withStamps } from "../project/inputs.js";
import { ownManifest } from "../project/own-package.js";
import { findUp } from "../project/paths.js";
import { isFile } from "../project/probes.js";
import type { Tsconfig } from "../project/tsconfig.js";
import { readEntry, writeEntry } from "./cache-files.js";
import { checksum } from "./checksum.js";
import { trace } from "./print.js";
import { decode, encode, type PackedProgram, type ProgramRequest } from "./runnable.js";

/** A packed program's bytes follow it. */
interface CacheEntry {
  /** Two keys may have one checksum, and so one file. */
  readonly key: string;
  /** Everything that the file system told the compiler while it made the program. */
  readonly observations: readonly Observation[];
  /** The files that may stand first in a request and get this same program. */
  readonly entries: readonly string[];
}

export function findCached(request: ProgramRequest): PackedProgram | undefined {
  const { roots, cacheFolder } = request;
  if (cacheFolder === undefined || request.isCacheDamaged) return undefined;
  for (const owner of [nearestConfig(roots[0]), roots[0]]) {
    const key = owner && keyOf(owner, request);
    const body = key && readEntry(cacheFolder, checksum(key));
    if (!body) continue;
    const [entry, bytes] = decode<CacheEntry>(body);
    if (entry.key !== key || !entry.entries.includes(roots[0])) continue;
    const changed = findChange(entry.observations);
    trace(changed === undefined ? `cache hit for ${displayPath(roots[0])}` : `${displayPath(changed)} has changed`);
    if (changed === undefined) return { bytes, roots };
  }
  return undefined;
}

/** The files that a tsconfig.json lists all make the same program, so they share one entry. */
export function storeCached(
  request: ProgramRequest,
  program: Uint8Array,
  observations: readonly Observation[],
  config: Tsconfig | undefined,
): void {
  const { roots, cacheFolder } = request;
  if (cacheFolder === undefined) return;
  const shared = config && config.path === nearestConfig(roots[0]) && config.files.has(roots[0]);
  const entries = shared ? [...config.files].filter((file) => nearestConfig(file) === config.path) : [roots[0]];
  const key = keyOf(shared ? config.path : roots[0], request);
  const entry: CacheEntry = { key, observations: withStamps(observations), entries };
  const body = encode(entry, program);
  // Each module's code is checked when it is loaded, so that a start does not pay for the rest.
  writeEntry(cacheFolder, checksum(key), body, body.length - decode(program)[1].length);
}

/** The same for all requests that may share an entry. */
export function lockName(request: ProgramRequest): string | undefined {
  const { roots, cacheFolder } = request;
  return cacheFolder && join(cacheFolder, `${checksum(keyOf(nearestConfig(roots[0]) ?? roots[0], request))}.lock`);
}

function nearestConfig(file: string): string | undefined {
  return findUp("tsconfig.json", file, isFile);
}

/** Change the number with the shape of an entry, which is read before the build that wrote it is checked. */
function keyOf(owner: string, { roots, flags }: ProgramRequest): string {
  return JSON.stringify([3, ownManifest, owner, roots.slice(1), flags]);
}
