// Each thread has a record in the heap: its counters, its allocator's pages and the start of its write log.
import { TstmError } from "../errors.js";
import { MAX_THREADS, THREAD_HIGH_WATER_INDEX, THREAD_WORDS, THREADS_ADDRESS } from "./layout.js";
import { ensureHeap, hasHeap, heap, inheritsHeap } from "./memory.js";
import { compareAndSet } from "./ordering.js";

// Offsets in words. The counters outlive the thread: the record's next owner adds to them.
export const COMMITS = 0;
export const ABORTS = 1;
export const BYTES_USED = 2;
export const BLOBS_MADE = 3;
/** Four words that no object has, for writes that are to have no effect. */
export const SCRATCH = 4;
/** Turns of batches, which the adaptive engine counts as work. */
export const MERGED_TURNS = 15;
/** One cache line: see engines/remote/requests.ts. */
export const REQUEST = 48;
/** See engines/events.ts. */
export const EVENTS = 56;
export const INLINE_LOG = 64;

// Offsets in indices. The flags that other threads poll are a cache line away from the counters.
const IN_USE = 16;
export const WANTS_GATE = 17;
/** Not 0 while it may hold a lock on an ownership record. */
export const IS_WRITING = 18;
/** Under the adaptive engine, not 0 while it is in a transaction. */
export const IS_ACTIVE = 19;
export const LOSSES = 20;
export const FREE_CELLS = 32;
export const OWNED_PAGES = 64;

/** Both are 0 until the thread joins. Numbers start at 1, so that 0 can mean nobody. */
export const thread = { number: 0, record: 0 };

export function recordOf(threadNumber: number): number {
  return THREADS_ADDRESS + (threadNumber - 1) * THREAD_WORDS;
}

/** The highest thread number ever taken. */
export function threadHighWater(): number {
  return Atomics.load(heap.i32, THREAD_HIGH_WATER_INDEX);
}

export function raiseTo(index: number, value: number): void {
  for (let seen; (seen = Atomics.load(heap.i32, index)) < value;) compareAndSet(index, seen, value);
}

export function claimThreadRecord(): void {
  ensureHeap();
  for (let number = 1; number <= MAX_THREADS; number++) {
    if (!compareAndSet(2 * recordOf(number) + IN_USE, 0, 1)) continue;
    raiseTo(THREAD_HIGH_WATER_INDEX, number);
    thread.number = number;
    thread.record = recordOf(number);
    return;
  }
  throw new TstmError("LIMIT", `${MAX_THREADS} threads are using this heap, which is all that it has room for.`);
}

export function releaseThreadRecord(): void {
  Atomics.store(heap.i32, 2 * thread.record + IN_USE, 0);
  thread.number = thread.record = 0;
}

/** Totals over all threads, those that have ended too. */
export function stats(): { commits: number; aborts: number; heapBytesUsed: number } {
  return { commits: total(COMMITS), aborts: total(ABORTS), heapBytesUsed: total(BYTES_USED) };
}

export function total(counter: number): number {
  if (!hasHeap()) {
    // Asking does not found a heap, which would rule out a later configure().
    if (!inheritsHeap()) return 0;
    ensureHeap();
  }
  let sum = 0;
  for (let number = threadHighWater(); number > 0; number--) sum += heap.f64[recordOf(number) + counter];
  return sum;
}
