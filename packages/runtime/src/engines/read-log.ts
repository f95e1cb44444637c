// The read log. An entry is 16 bytes: an address, a kind (see facts.ts) and a 64-bit operand.
// New entries go to a hot part whose views never change; a long transaction spills that into a part that grows.
import { TstmError } from "../errors.js";
import { heap } from "../heap/memory.js";
import { firstBucket } from "./buckets.js";
import {
  AN_OBJECT,
  BITS,
  FORM_MASK,
  GROUP,
  isAboutMemory,
  mirrored,
  NOTHING,
  NUMBER,
  PAIR,
  peek,
  PINNED,
  relateNumbers,
  RELATION_MASK,
  SAME,
  secondAddress,
  VALUE,
} from "./facts.js";
import { empty } from "./lists.js";
import { Spare } from "./spare.js";
import { CHECKED, counts, ELABORATE, READS, tx } from "./state.js";

export const HOT_ENTRIES = 1024;
export const hot = new Int32Array(4 * HOT_ENTRIES);
// Shifted views, so that one index serves all four parts of an entry.
export const hotKinds = hot.subarray(1);
export const hotLows = hot.subarray(2);
export const hotHighs = hot.subarray(3);
export const hotNumbers = new Float64Array(hot.buffer);

/** Under `checkEachRead`, the entry of the latest read. */
export const newest = hot.subarray(4 * (HOT_ENTRIES - 1));
export const newestNumbers = hotNumbers.subarray(2 * (HOT_ENTRIES - 1));

/** From this size on the log stays proportional to the memory read, at the price of some lifting. */
export const COMPACT_FROM = 1 << 17;
const MAX_ENTRIES = 1 << 27;
const NO_ENTRIES = new Int32Array(0);

export const spilled = { entries: NO_ENTRIES, numbers: new Float64Array(0), count: 0, times: 0 };
/** By a hash of its address, the latest spilled entry + 1. A collision only leaves a duplicate in the log. */
let latest = NO_ENTRIES;
const [spareEntries, spareLatest] = [new Spare(), new Spare()];

/** The operands that are no numbers, and the conditions of groups. */
export const operands: unknown[] = [];

export function readCount(): number {
  return spilled.count + Math.max(counts[READS], 0);
}

/** False in a calm: see calm.ts. */
export function isLogging(): boolean {
  return counts[READS] >= 0 || (tx.flags & CHECKED) !== 0;
}

/**
 * Call it before the attempt's first read. A count of -1 makes a barrier put its entry in the hot log's last place, and
 * take the log for full. That is the hook, and the barriers have no test for it.
 */
export function checkEachRead(): void {
  tx.flags |= CHECKED;
  counts[READS] = -1;
}

export function keepNewest(): void {
  if (4 * spilled.count === spilled.entries.length) grow();
  if (spilled.count >= COMPACT_FROM) return spillIfNew(HOT_ENTRIES - 1);
  const { entries } = spilled;
  const at = 4 * spilled.count++;
  entries[at] = newest[0];
  entries[at + 1] = newest[1];
  entries[at + 2] = newest[2];
  entries[at + 3] = newest[3];
}

/** Moves the hot part to the end of the other. @outOfLine */
export function spill(): void {
  tx.flags |= ELABORATE;
  spilled.times++;
  if (counts[READS] <= 0) return;
  if (4 * (spilled.count + counts[READS]) > spilled.entries.length) grow();
  if (spilled.count < COMPACT_FROM) {
    spilled.entries.set(hot.subarray(0, 4 * counts[READS]), 4 * spilled.count);
    spilled.count += counts[READS];
  } else {
    for (let entry = 0; entry < counts[READS]; entry++) spillIfNew(entry);
  }
  counts[READS] = 0;
}

/** @outOfLine */
function grow(): void {
  const capacity = Math.max(4 * HOT_ENTRIES, spilled.entries.length / 2);
  if (capacity > MAX_ENTRIES) throw new TstmError("LIMIT", `One transaction can read ${MAX_ENTRIES} places.`);
  const entries = capacity > COMPACT_FROM ? spareEntries.take(4 * capacity) : new Int32Array(4 * capacity);
  if (entries.buffer !== spilled.entries.buffer) entries.set(spilled.entries);
  spilled.entries = entries;
  spilled.numbers = new Float64Array(entries.buffer);
  if (capacity > COMPACT_FROM) latest = spareLatest.take(capacity).fill(0);
}

function spillIfNew(entry: number): void {
  const at = 4 * entry;
  const address = hot[at];
  const form = hot[at + 1] & FORM_MASK;
  if (form === GROUP || form === NOTHING) return;
  if (form === NUMBER) strengthen(entry);

  const { entries } = spilled;
  const bucket = firstBucket(address, latest.length);
  const twin = 4 * (latest[bucket] - 1);
  const isKnown =
    twin >= 0 &&
    twin < 4 * spilled.count &&
    entries[twin] === address &&
    entries[twin + 1] === (hot[at + 1] | PINNED) &&
    entries[twin + 2] === hot[at + 2] &&
    entries[twin + 3] === hot[at + 3];
  if (isKnown) return;
  const to = 4 * spilled.count;
  entries[to] = address;
  entries[to + 1] = hot[at + 1] | PINNED;
  entries[to + 2] = hot[at + 2];
  entries[to + 3] = hot[at + 3];
  latest[bucket] = ++spilled.count;
}

/** Replaces a comparison by a value that implies it, so that comparisons with many operands become one entry. */
function strengthen(entry: number): void {
  const kind = hot[4 * entry + 1];
  const value = heap.f64[hot[4 * entry]];
  if (value !== value || relateNumbers(kind & RELATION_MASK, value, hotNumbers[2 * entry + 1]) !== ((kind & 1) === 1))
    return;
  hot[4 * entry + 1] = BITS;
  hotNumbers[2 * entry + 1] = value;
}

/** Drops what was read, since `firstSpilled`, from memory that this thread has given back. */
export function forgetReads(firstSpilled: number, isGone: (address: number) => boolean): void {
  forgetIn(spilled.entries, firstSpilled, spilled.count, isGone);
  forgetIn(hot, 0, counts[READS], isGone);
}

function forgetIn(entries: Int32Array, first: number, end: number, isGone: (address: number) => boolean): void {
  for (let at = 4 * first; at < 4 * end; at += 4) {
    const form = entries[at + 1] & FORM_MASK;
    if (form === GROUP || form === NOTHING) continue;
    const isLeftGone = isGone(entries[at]);
    if (form === PAIR && isLeftGone !== isGone(entries[at + 2])) freezeSide(entries, at, isLeftGone);
    else if (isLeftGone) entries[at + 1] = NOTHING;
  }
}

/** Turns a comparison of two words into one of the word that stays with the value of the word that goes. */
function freezeSide(entries: Int32Array, at: number, isLeftGone: boolean): void {
  const gone = entries[isLeftGone ? at : at + 2];
  const relation = entries[at + 1] & RELATION_MASK;
  const flags = entries[at + 1] & (PINNED | 1);
  const value = peek(gone);
  if (isLeftGone) entries[at] = entries[at + 2];
  if (value === AN_OBJECT) {
    entries[at + 1] = SAME | flags;
    entries.set(heap.i32.subarray(2 * gone, 2 * gone + 2), at + 2);
  } else {
    entries[at + 1] = VALUE | (isLeftGone ? mirrored(relation) : relation) | flags;
    entries[at + 2] = operands.push(value) - 1;
  }
}

/** All entries, for a transaction that waits while others use the log. */
export function copyReads(): Int32Array {
  const copy = new Int32Array(4 * readCount());
  copy.set(spilled.entries.subarray(0, 4 * spilled.count));
  copy.set(hot.subarray(0, copy.length - 4 * spilled.count), 4 * spilled.count);
  return copy;
}

export function forEachAddress(entries: Int32Array, visit: (address: number) => void): void {
  for (let at = 0; at < entries.length; at += 4) {
    if (!isAboutMemory(entries[at + 1])) continue;
    visit(entries[at]);
    if (secondAddress(entries[at + 1], entries[at + 2]) !== 0) visit(entries[at + 2]);
  }
}

export function clearReads(): void {
  counts[READS] = spilled.count = 0;
  empty(operands);
  if (spilled.entries.length <= 4 * COMPACT_FROM) return;
  spareEntries.keep(spilled.entries);
  spareLatest.keep(latest);
  spilled.entries = latest = NO_ENTRIES;
  spilled.numbers = new Float64Array(0);
}
