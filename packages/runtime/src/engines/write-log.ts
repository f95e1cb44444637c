// The redo log, in shared memory. An entry is two words: an address and a kind, then a value.
import { TstmError } from "../errors.js";
import { SPAN_STATE } from "../heap/allocator.js";
import { PAGE_SHIFT, PAGE_WORDS, THREAD_WORDS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { claimPages, replaceLogPages } from "../heap/pages.js";
import { INLINE_LOG, LOG_PAGE, thread } from "../heap/threads.js";
import { firstBucket, nextBucket } from "./buckets.js";
import { empty } from "./lists.js";
import { Spare } from "./spare.js";
import { CONFLICTED, counts, doom, ELABORATE, forgetWriteMarks, MARK, MARKS, tx, WRITES } from "./state.js";

/** The value is the word to store. */
export const WRITE = 0;
/** The value is a number to add. */
export const INCREMENT = 1;
/** The value is a sum of whole increments, which is exact only if they are added to a whole number. */
export const WHOLE_INCREMENT = 2;
/** The value's low half is an index into `pendingBlobs`; it becomes a WRITE just before the commit. */
export const PENDING = 3;
/** The address is a block to free; the value's low half is its number of slots. */
export const FREE = 4;
/** Memory has the new word, and the value is the old one: the entry of an undo log. */
export const STORED = 5;
// A commit makes the kind of an entry that overwrote a string or a bigint minus that one's address, for `reclaim`.

export const NOT_WRITTEN = -1;
const INLINE_ENTRIES = (THREAD_WORDS - INLINE_LOG) / 2;
/** A log up to this long is searched from its end; a longer one through an index, built when first needed. */
const SHORT = 40;

/** Rises when an entry that is in the log gets another value. */
export const rewrites = { count: 0 };

export const pendingBlobs: (string | bigint)[] = [];

/** Open addressing, from an address to its latest entry + 1. */
let table = new Int32Array(0);
/** For each indexed entry, the one before it for the same address. */
let previous = new Int32Array(0);
let indexed = 0;
/** An index for more entries than this does not outlast its transaction. */
const KEPT_INDEX = 1 << 16;
const spareIndex = new Spare();

export const addressOf = (entry: number): number => heap.i32[2 * tx.log + 4 * entry];
export const kindOf = (entry: number): number => heap.i32[2 * tx.log + 4 * entry + 1];
/** The address of the entry's value. */
export const valueOf = (entry: number): number => tx.log + 2 * entry + 1;

/** Call `forgetIndex` afterwards. */
export function setAddress(entry: number, address: number): void {
  heap.i32[2 * tx.log + 4 * entry] = address;
}

export function setKind(entry: number, kind: number): void {
  heap.i32[2 * tx.log + 4 * entry + 1] = kind;
}

/** Where the word that an entry writes is now. */
export function newWordOf(entry: number): number {
  return kindOf(entry) === STORED ? addressOf(entry) : valueOf(entry);
}

/** Returns the address of the new entry's value, for the caller to fill. */
export function appendWrite(address: number, kind: number): number {
  const entry = counts[WRITES];
  if (entry >= tx.logLimit) return appendSlowly(address, kind) | 0;
  const at = (tx.log + (entry << 1)) | 0;
  heap.i32[at << 1] = address;
  heap.high[at << 1] = kind;
  counts[WRITES] = entry + 1;
  counts[address & (MARKS - 1)] = counts[MARK];
  // Entries start at even addresses.
  return at | 1;
}

/** Locks what an entry is about to write. False means a conflict. */
type Claim = (address: number, kind: number) => boolean;
let claim: Claim | undefined;

/** For the rest of the attempt, plain writes go to memory. Strings, increments and `free` still wait for the commit. */
export function writeInPlace(lock: Claim): void {
  claim = lock;
  tx.logLimit = 0;
}

/** @outOfLine */
function appendSlowly(address: number, kind: number): number {
  reserveWrites(1);
  if (claim === undefined) {
    tx.logLimit = tx.logCapacity;
    return appendWrite(address, kind);
  }
  if (!claim(address, kind)) doom(CONFLICTED);
  const earlier = findWrite(address);
  // After an entry that waits for the commit, the word's later entries have to wait too.
  const isStored = kind === WRITE && (earlier === NOT_WRITTEN || kindOf(earlier) === STORED);
  const { i32 } = heap;
  const at = 2 * tx.log + 4 * counts[WRITES];
  i32[at] = address;
  i32[at + 1] = isStored ? STORED : kind;
  i32[at + 2] = i32[2 * address];
  i32[at + 3] = i32[2 * address + 1];
  counts[WRITES]++;
  counts[address & (MARKS - 1)] = counts[MARK];
  return isStored ? address : at / 2 + 1;
}

/** Puts back what the entries from `first` on have written in place. Returns whether there was any. */
export function takeBackWrites(first: number): boolean {
  if (claim === undefined) return false;
  const { i32 } = heap;
  for (let entry = counts[WRITES] - 1; entry >= first; entry--) {
    if (kindOf(entry) !== STORED) continue;
    i32[2 * addressOf(entry)] = i32[2 * valueOf(entry)];
    i32[2 * addressOf(entry) + 1] = i32[2 * valueOf(entry) + 1];
  }
  return counts[WRITES] > first;
}

/** Makes room for `count` more entries, so that a change of several words fails before its first write or not at all. */
export function reserveWrites(count: number): void {
  while (counts[WRITES] + count > tx.logCapacity) grow();
}

/** @outOfLine */
function grow(): void {
  const words = Math.max(4 * tx.logCapacity, PAGE_WORDS);
  const page = claimPages(words >> PAGE_SHIFT, SPAN_STATE);
  if (page === 0) {
    throw new TstmError(
      "HEAP_FULL",
      `The heap has no room to log more than ${counts[WRITES]} writes of one transaction. ` +
        "Split the block, or raise heapBytes in configure() or TSTM_HEAP_BYTES.",
    );
  }
  heap.i32.copyWithin(2 * (page << PAGE_SHIFT), 2 * tx.log, 2 * tx.log + 4 * counts[WRITES]);
  useLog(page << PAGE_SHIFT, words / 2);
  tx.flags |= ELABORATE;
}

function useLog(address: number, capacity: number): void {
  if (capacity > INLINE_ENTRIES || tx.logCapacity > INLINE_ENTRIES)
    replaceLogPages(2 * thread.record + LOG_PAGE, capacity > INLINE_ENTRIES ? address >> PAGE_SHIFT : 0);
  tx.log = address;
  tx.logCapacity = capacity;
  tx.logLimit = claim === undefined ? capacity : 0;
}

/** The latest entry for `address`. */
export function findWrite(address: number): number {
  if (counts[address & (MARKS - 1)] !== counts[MARK]) return NOT_WRITTEN;
  return searchLog(address) | 0;
}

/** @outOfLine */
function searchLog(address: number): number {
  if (counts[WRITES] <= SHORT) return scanBack(address, counts[WRITES]);
  if (indexed < counts[WRITES]) catchUp();
  return table[bucketOf(address)] - 1;
}

/** The entry before this one, which `findWrite` led to, for the same address. @outOfLine */
export function previousWrite(entry: number): number {
  return counts[WRITES] <= SHORT ? scanBack(addressOf(entry), entry) : previous[entry];
}

function scanBack(address: number, end: number): number {
  let entry = end - 1;
  while (entry >= 0 && addressOf(entry) !== address) entry--;
  return entry;
}

function bucketOf(address: number): number {
  let bucket = firstBucket(address, table.length);
  while (table[bucket] !== 0 && addressOf(table[bucket] - 1) !== address) bucket = nextBucket(bucket, table.length);
  return bucket;
}

/** @outOfLine */
function catchUp(): void {
  tx.flags |= ELABORATE;
  if (counts[WRITES] > previous.length) {
    const capacity = Math.max(256, 2 ** (33 - Math.clz32(counts[WRITES])));
    const index = capacity > KEPT_INDEX ? spareIndex.take(3 * capacity) : new Int32Array(3 * capacity);
    previous = index.subarray(0, capacity);
    table = index.subarray(capacity).fill(0);
    indexed = 0;
  }
  for (; indexed < counts[WRITES]; indexed++) {
    const bucket = bucketOf(addressOf(indexed));
    previous[indexed] = table[bucket] - 1;
    table[bucket] = indexed + 1;
  }
}

export function forgetIndex(): void {
  table.fill(0);
  indexed = 0;
}

export function truncateWrites(count: number): void {
  // Emptying buckets in the reverse order of their filling breaks no probe sequence.
  for (; indexed > count; indexed--) table[bucketOf(addressOf(indexed - 1))] = previous[indexed - 1] + 1;
  counts[WRITES] = count;
}

/** @outOfLine */
export function clearWrites(): void {
  if (previous.length > KEPT_INDEX) {
    spareIndex.keep(table);
    table = previous = new Int32Array(0);
    indexed = 0;
  }
  truncateWrites(0);
  forgetWriteMarks();
  empty(pendingBlobs);
  claim = undefined;
  useLog(thread.record + INLINE_LOG, INLINE_ENTRIES);
}
