import { join } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { digest, findChange, type Observation } from "../project/inputs.js";
import { ownManifest } from "../project/own-package.js";
import { findUp } from "../project/paths.js";
import { isFile } from "../project/probes.js";
import type { Tsconfig } from "../project/tsconfig.js";
import { readEntry, writeEntry } from "./cache-files.js";
import { trace } from "./print.js";
import { decode, encode, type ProgramRequest, type RunnableProgram } from "./runnable.js";

/** A program, and everything that the file system told the compiler while it made it. */
interface CacheEntry {
  readonly program: Omit<RunnableProgram, "code">;
  readonly observations: readonly Observation[];
  /** The files that may stand first in a request and get this same program. */
  readonly entries: readonly string[];
}

export function findCached(request: ProgramRequest): RunnableProgram | undefined {
  const { roots, cacheFolder } = request;
  if (cacheFolder === undefined) return undefined;
  for (const owner of [nearestConfig(roots[0]), roots[0]]) {
    const bytes = owner && readEntry(cacheFolder, keyOf(owner, request));
    if (!bytes) continue;
    const [entry, code] = decode<CacheEntry>(bytes);
    if (!entry.entries.includes(roots[0])) continue;
    const changed = findChange(entry.observations);
    trace(changed === undefined ? `cache hit for ${displayPath(roots[0])}` : `${displayPath(changed)} has changed`);
    if (changed === undefined) return { ...entry.program, code, roots };
  }
  return undefined;
}

/** The files that a tsconfig.json lists all make the same program, so they share one entry. */
export function storeCached(
  request: ProgramRequest,
  { code, ...program }: RunnableProgram,
  observations: readonly Observation[],
  config: Tsconfig | undefined,
): void {
  const { roots, cacheFolder } = request;
  if (cacheFolder === undefined) return;
  const shared = config && config.path === nearestConfig(roots[0]) && config.files.has(roots[0]);
  const entries = shared ? [...config.files].filter((file) => nearestConfig(file) === config.path) : [roots[0]];
  const entry: CacheEntry = { program, observations, entries };
  writeEntry(cacheFolder, keyOf(shared ? config.path : roots[0], request), encode(entry, code));
}

/** The same for all requests that may share an entry. */
export function lockName(request: ProgramRequest): string | undefined {
  const { roots, cacheFolder } = request;
  return cacheFolder && join(cacheFolder, `${keyOf(nearestConfig(roots[0]) ?? roots[0], request)}.lock`);
}

function nearestConfig(file: string): string | undefined {
  return findUp("tsconfig.json", file, isFile);
}

/** Change the number with the shape of an entry, which is read before the build that wrote it is checked. */
function keyOf(owner: string, { roots, flags }: ProgramRequest): string {
  return digest(JSON.stringify([2, ownManifest, owner, roots.slice(1), flags]));
}
