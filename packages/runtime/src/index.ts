// The package's face for users.
import { notCompiled } from "./errors.js";
import type { AsyncAtomicOptions, AtomicOptions } from "./transaction/options.js";

export { SharedArray } from "./collections/array.js";
export { SharedMap } from "./collections/map.js";
export { SharedPriorityQueue } from "./collections/priority-queue.js";
export { SharedQueue } from "./collections/queue.js";
export { type SetLike, SharedSet } from "./collections/set.js";
export { type RangeOptions, SharedSortedMap } from "./collections/sorted-map.js";
export { TstmError, type TstmErrorCode } from "./errors.js";
export { configure } from "./heap/memory.js";
export type { HeapOptions } from "./heap/settings.js";
export { stats } from "./heap/threads.js";
export { root } from "./objects/roots.js";
export { free, Shared, type Value } from "./objects/shared.js";
export { receive, share, type Token } from "./objects/tokens.js";
export { retry } from "./transaction/attempts.js";
export { afterCommit } from "./transaction/hooks.js";
export type { AsyncAtomicOptions, AtomicOptions };

// The compiler replaces every call of these three, so they run only in code that it has not seen.

/** Runs `body` as one transaction. An exception undoes the block and passes on. Blocks nest. */
export function atomic<T>(body: () => T, options?: AtomicOptions): T;
export function atomic(): never {
  throw notCompiled("This call of atomic()");
}

/** As `atomic`, but waits in `retry` without blocking the thread. `body` itself is synchronous. */
export function atomicAsync<T>(body: () => T, options?: AsyncAtomicOptions): Promise<T>;
export function atomicAsync(): Promise<never> {
  return Promise.reject(notCompiled("This call of atomicAsync()"));
}

/** The first alternative that does not retry. One that retries is undone, but its reads are kept. */
export function orElse<T>(...alternatives: Array<() => T>): T;
export function orElse(): never {
  throw notCompiled("This call of orElse()");
}
