// Each thread has a record in the heap: its counters, its allocator's pages, the start of its logs, and all that
// another thread needs to finish its work if it dies.
import { TstmError } from "../errors.js";
import { claimThread } from "./copies.js";
import { lineage, ownSystemThread } from "./identity.js";
import { MAX_THREADS, THREAD_HIGH_WATER_INDEX, THREAD_WORDS, THREADS_ADDRESS, TICKETS_INDEX } from "./layout.js";
import { ensureHeap, hasHeap, heap, inheritsHeap } from "./memory.js";
import { compareAndSet, useBarrierWord } from "./ordering.js";

// Offsets in words. The counters outlive the thread: the record's next owner adds to them.
export const COMMITS = 0;
export const ABORTS = 1;
export const BYTES_USED = 2;
export const BLOBS_MADE = 3;
/** Four words that no object has, for writes that are to have no effect. */
export const SCRATCH = 4;
/** Turns of batches, which count as work in the trials of a rota and of the adaptive engine. */
export const MERGED_TURNS = 15;
/** One cache line: see engines/remote/requests.ts. */
export const REQUEST = 48;
/** See engines/events.ts. */
export const EVENTS = 56;
/** Two words, two apart: see engines/write-back.ts. */
export const OVERWRITTEN = 68;
export const INLINE_TAKEN = 72;
export const INLINE_LOG = 192;

// Offsets in indices. The flags that other threads poll are a cache line away from the counters.
/** 0 while the record is free. */
const TICKET = 16;
/** Its ticket, while it queues for the gate. */
export const WANTS_GATE = 17;
/** Not 0 while it may hold a lock on an ownership record. */
export const IS_WRITING = 18;
/** Under the adaptive engine, not 0 while it is in a transaction. */
export const IS_ACTIVE = 19;
export const LOSSES = 20;
export const DEAD_TICKET = 21;
export const RECOVERER = 22;
/** Its number in the system or, in a browser, in the name of its Web Lock. */
export const SYSTEM_THREAD = 23;
export const LINEAGE = 24;
export const LINEAGE_KEPT = 4;
/** Its share of the count of sleepers. */
export const SLEEPS = 28;
export const PRIVATE_ARRAYS = 29;
export const FREE_CELLS = 32;
export const OWNED_PAGES = 64;
/** The pages in its hand: the first, how many, and how many it has counted against heapBytes. */
export const PAGE_IN_HAND = 92;
export const PAGES_IN_HAND = 93;
export const BUDGET_IN_HAND = 94;
export const JOURNAL_START = 128;
export const JOURNAL_END = 129;
export const JOURNAL_CURSOR = 130;
export const TAKEN_COUNT = 131;
export const TAKEN_PAGE = 132;
export const LOG_PAGE = 133;
/** See hand.ts. */
export const BLOCK_IN_HAND = 134;
/** How many of the taken blocks are those of the blocks around an open one that is committing. */
export const OUTER_TAKEN = 135;
/** See ordering.ts. It lies between the two OVERWRITTEN words. */
const BARRIER = 138;

/**
 * All are 0 until the thread joins. Numbers start at 1, so that 0 can mean nobody. A number is used again once its thread
 * has ended; a ticket, which holds the number, is not for at least the next 131,072 threads.
 */
export const thread = { number: 0, record: 0, ticket: 0 };

const NUMBER_BITS = 11;
const TICKET_MASK = 2 ** 29 - 1;

export function numberOfTicket(ticket: number): number {
  return ticket & ((1 << NUMBER_BITS) - 1);
}

export function ticketOf(threadNumber: number): number {
  return Atomics.load(heap.i32, 2 * recordOf(threadNumber) + TICKET);
}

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

/** `makeRoom` is called if all records are in use. */
export function claimThreadRecord(makeRoom: () => void): void {
  claimThread();
  ensureHeap();
  const systemThread = ownSystemThread();
  const serial = Atomics.add(heap.i32, TICKETS_INDEX, 1);
  if (!claimFreeRecord(serial, systemThread) && (makeRoom(), !claimFreeRecord(serial, systemThread)))
    throw new TstmError("LIMIT", `${MAX_THREADS} threads are using this heap, which is all that it has room for.`);
}

function claimFreeRecord(serial: number, systemThread: number): boolean {
  for (let number = 1; number <= MAX_THREADS; number++) {
    const record = recordOf(number);
    let ticket = ((serial << NUMBER_BITS) | number) & TICKET_MASK;
    // The record still names the last of its owners that died, and the serials may have gone round since.
    if (ticket === Atomics.load(heap.i32, 2 * record + DEAD_TICKET)) ticket ^= (TICKET_MASK + 1) / 2;
    raiseTo(THREAD_HIGH_WATER_INDEX, number);
    // By the rule in hand.ts: a thread that was stopped between the swap and these stores would never be known to be dead.
    if (Atomics.compareExchange(heap.i32, 2 * record + TICKET, 0, ticket) !== 0) continue;
    Atomics.store(heap.i32, 2 * record + SYSTEM_THREAD, systemThread);
    heap.i32.set(lineage.slice(0, LINEAGE_KEPT), 2 * record + LINEAGE);
    Object.assign(thread, { number, ticket, record });
    useBarrierWord(2 * record + BARRIER);
    return true;
  }
  return false;
}

export function releaseThreadRecord(): void {
  const record = 2 * thread.record;
  // Until its next owner has filled these in, nobody can take that one for dead.
  heap.i32.fill(0, record + SYSTEM_THREAD, record + LINEAGE + LINEAGE_KEPT);
  Atomics.store(heap.i32, record + TICKET, 0);
  thread.number = thread.record = thread.ticket = 0;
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
