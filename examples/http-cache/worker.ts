// What the pool's workers run.
import { workerData } from "piscina";
import { receive, type Token } from "tstm";
import type { LruCache } from "./cache.js";
// `receive` needs the classes themselves, and an import of types is dropped.
import "./cache.js";
import { digest } from "./digest.js";

export interface Answer {
  readonly value: string;
  readonly wasCached: boolean;
}

const cache = receive(workerData as Token<LruCache>);

/** The slow work happens between two transactions. Two workers may both do it for one key, which is harmless. */
export default function answer(key: string): Answer {
  const cached = cache.get(key);
  if (cached !== undefined) return { value: cached, wasCached: true };
  const value = digest(key);
  cache.set(key, value);
  return { value, wasCached: false };
}
