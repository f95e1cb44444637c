// A sentinel stands in the read log for all the reads of a scan. It is a reliance in shared memory, with a version: a
// commit that disturbs the reliance retires the sentinel, and so changes the one word that the scans have logged.
// Sentinels are posted and retired under the sequence lock.
import { CLOCK_INDEX, SENTINEL_COUNT, SENTINELS_ADDRESS, SENTINELS_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { copyReads, forEachAddress, isLogging } from "./read-log.js";
import { isDisturbed, MOST_NAMES, Reliance } from "./reliance.js";
import { freeClock, tryLock } from "./sequence-lock.js";
import { tx } from "./state.js";

// A sentinel's address is that of its version.
/** 1 if a scan has relied on it since the last sweep. */
const IS_USED = 1;
const DESCRIPTION = 2;
const SENTINEL_WORDS = 16;
/** Sentinels cost every commit a check, so after this many ticks of the clock the unused ones go. */
const SWEEP_TICKS = 1 << 13;

const sentinelAt = (slot: number): number => SENTINELS_ADDRESS + SENTINEL_WORDS * slot;

function describe({ array, first, length, pivot, names }: Reliance): number[] {
  return [array, first, length, pivot, ...Array.from({ length: MOST_NAMES }, (_, at) => names[at] ?? 0)];
}

/** This thread's copies of the posted reliances, and the version that each was read at. */
const copies = Array.from({ length: SENTINEL_COUNT }, () => new Reliance());
const copiedAt = new Float64Array(SENTINEL_COUNT);

function relianceAt(slot: number): Reliance {
  if (copiedAt[slot] !== heap.f64[sentinelAt(slot)]) copyReliance(slot);
  return copies[slot];
}

/** @outOfLine */
function copyReliance(slot: number): void {
  const start = sentinelAt(slot) + DESCRIPTION;
  const [array, first, length, pivot, ...names] = heap.f64.subarray(start, start + 4 + MOST_NAMES);
  Object.assign(copies[slot], { array: array | 0, first: first | 0, length: length | 0, pivot });
  copies[slot].names = names.filter((name) => name !== 0).map((name) => name | 0);
  copiedAt[slot] = heap.f64[sentinelAt(slot)];
}

export interface Post {
  readonly sentinel: number;
  readonly version: number;
}

/** Finds or posts the sentinel for `reliance`, unless all are taken. Every later commit looks at it. */
export function postSentinel(reliance: Reliance): Post | undefined {
  const description = describe(reliance);
  let time: number;
  do time = freeClock();
  while (!tryLock(time));
  try {
    const slot = slotFor(description);
    return slot < 0 ? undefined : { sentinel: sentinelAt(slot), version: heap.f64[sentinelAt(slot)] };
  } finally {
    // No word that anybody relies on has changed, so the clock need not move.
    Atomics.store(heap.i32, CLOCK_INDEX, time);
  }
}

function slotFor(description: number[]): number {
  const { f64, i32 } = heap;
  const isPosted = (slot: number): boolean => (i32[SENTINELS_INDEX] & (1 << slot)) !== 0;
  const twin = copies.findIndex(
    (_, slot) => isPosted(slot) && description.every((word, at) => word === f64[sentinelAt(slot) + DESCRIPTION + at]),
  );
  const slot = twin >= 0 ? twin : copies.findIndex((_, slot) => !isPosted(slot));
  if (twin >= 0 || slot < 0) return slot;
  f64.set(description, sentinelAt(slot) + DESCRIPTION);
  f64[sentinelAt(slot) + IS_USED] = 1;
  f64[sentinelAt(slot)]++;
  // Last, in case this thread dies.
  i32[SENTINELS_INDEX] |= 1 << slot;
  return slot;
}

export function noteUse(sentinel: number): void {
  // A store would take the cache line from the other readers.
  if (heap.f64[sentinel + IS_USED] === 0) heap.f64[sentinel + IS_USED] = 1;
}

export function hasSentinels(): boolean {
  return heap.i32[SENTINELS_INDEX] !== 0;
}

/** False in a calm, and if a sentinel stands for some of the reads. */
export function hasLoggedEachRead(): boolean {
  let hasSentinel = false;
  forEachAddress(copyReads(), (address) => {
    hasSentinel ||= address >= SENTINELS_ADDRESS && address < sentinelAt(SENTINEL_COUNT);
  });
  return isLogging() && !hasSentinel;
}

/** Before the write log is published, so that a thread that dies in between has left no change unannounced. @outOfLine */
export function retireDisturbedSentinels(): void {
  const sweeps = (tx.snapshot & (SWEEP_TICKS - 1)) === 0;
  for (let posted = heap.i32[SENTINELS_INDEX]; posted !== 0; posted &= posted - 1) {
    const slot = 31 - Math.clz32(posted & -posted);
    const isUsed = sentinelAt(slot) + IS_USED;
    if ((sweeps && heap.f64[isUsed] === 0) || isDisturbed(relianceAt(slot), 0, true)) retire(slot);
    else if (sweeps) heap.f64[isUsed] = 0;
  }
}

/** For a commit whose writes pass through no log. @outOfLine */
export function retireAllSentinels(): void {
  for (let slot = 0; slot < SENTINEL_COUNT; slot++) if (heap.i32[SENTINELS_INDEX] & (1 << slot)) retire(slot);
}

function retire(slot: number): void {
  // The version first: a sentinel that no commit looks at must not pass for valid.
  heap.f64[sentinelAt(slot)]++;
  heap.i32[SENTINELS_INDEX] &= ~(1 << slot);
}
