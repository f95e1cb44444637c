// Publishing a write log, and freeing what it replaced. The thread's record keeps a journal of how far that has come: once
// it is open, the transaction has committed, and if the thread dies, another goes on from there.
import { destroy } from "../heap/blocks.js";
import { raiseCounter } from "../heap/counters.js";
import { RECLAIMS_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";
import { JOURNAL_CURSOR, JOURNAL_END, JOURNAL_START, OVERWRITTEN, thread } from "../heap/threads.js";
import { GENERATION_MASK, NOT_A_NUMBER, STRING_TAG, TAG_MASK, TAGGED } from "../heap/words.js";
import { counts, FREES, tx, WRITES } from "./state.js";
import { FREE, STORED, WRITE } from "./write-log.js";

/**
 * Publishes this thread's log under the sequence lock, and returns whether there is anything for `reclaim`.
 * Once it has begun to write it calls nothing, so that a stack overflow cannot stop it halfway.
 */
export function publishAlone(): boolean {
  const frees = (tx.flags & FREES) !== 0;
  if (frees) {
    // Counted first, or a reader could pair an array's old storage with its new length and not be told.
    heap.f64[RECLAIMS_ADDRESS]++;
    fence();
  }
  if (!writeBack(thread.record, tx.log, counts[WRITES])) return frees;
  heap.f64[RECLAIMS_ADDRESS]++;
  return true;
}

/** As `publishAlone`, for any thread's log, in a commit that runs beside others. */
export function publishAmongOthers(record: number, log: number, count: number, frees: boolean): boolean {
  if (frees) countReclaim();
  const replacedBlobs = writeBack(record, log, count);
  if (replacedBlobs) countReclaim();
  return frees || replacedBlobs;
}

function countReclaim(): void {
  raiseCounter(RECLAIMS_ADDRESS);
}

/**
 * Returns whether it has overwritten a string or a bigint. The journal's cursor is the entry that may be half done, or minus
 * the next if none is. An increment cannot be applied twice, so each entry's old word is kept until the next but one begins.
 */
export function writeBack(record: number, log: number, count: number, first: number = log): boolean {
  const { i32, high, f64 } = heap;
  const end = log + 2 * count;
  const cursor = 2 * record + JOURNAL_CURSOR;
  i32[cursor] = -first;
  i32[2 * record + JOURNAL_START] = log;
  i32[2 * record + JOURNAL_END] = end;
  let hasReplaced = false;
  for (let at = first; at < end; at = (at + 2) | 0) {
    const address = i32[at << 1];
    const kind = high[at << 1];
    const old = f64[address];
    const value = kind === WRITE ? f64[at | 1] : old + f64[at | 1];
    const kept = (record + OVERWRITTEN + (at & 2)) | 0;
    // Both are numbers, as is usual.
    if (old + value === old + value && kind < FREE) {
      f64[kept] = old;
      i32[cursor] = at;
      f64[address] = value;
      continue;
    }
    const oldWord = kind === STORED ? at | 1 : address;
    const oldLow = (i32[2 * kept] = i32[2 * oldWord]);
    const oldHigh = (i32[2 * kept + 1] = i32[2 * oldWord + 1]);
    i32[cursor] = at;
    if (kind === FREE) {
      i32[2 * address + 1] &= GENERATION_MASK;
      continue;
    }
    if (kind === WRITE) {
      i32[2 * address] = i32[2 * at + 2];
      i32[2 * address + 1] = i32[2 * at + 3];
    } else if (kind !== STORED && value === value) {
      f64[address] = value;
    } else if (kind !== STORED) {
      i32[2 * address] = NOT_A_NUMBER;
      i32[2 * address + 1] = TAGGED;
    }
    if (oldHigh !== TAGGED || (oldLow & TAG_MASK) < STRING_TAG) continue;
    i32[2 * at + 1] = -((oldLow & ~TAG_MASK) >>> 2);
    hasReplaced = true;
  }
  i32[cursor] = -end;
  return hasReplaced;
}

export function hasJournal(): boolean {
  return heap.i32[2 * thread.record + JOURNAL_END] !== 0;
}

/** Once the attempt's allocations are off its list, and before its log is used again. */
export function closeJournal(): void {
  heap.i32[2 * thread.record + JOURNAL_END] = 0;
}

/** For a dead thread, whose locks are still held if any entry is left. */
export function resumeWriteBack(): void {
  const { i32 } = heap;
  const { record } = thread;
  const log = i32[2 * record + JOURNAL_START];
  const cursor = i32[2 * record + JOURNAL_CURSOR];
  const isHalfDone = cursor > 0 && i32[2 * cursor + 1] >= 0;
  if (isHalfDone) {
    const kept = 2 * (record + OVERWRITTEN + (cursor & 2));
    // A header stays dead, or a reader could find its object alive again.
    if (i32[2 * cursor + 1] !== FREE) i32.copyWithin(2 * i32[2 * cursor], kept, kept + 2);
  }
  countReclaim();
  const first = cursor < 0 ? -cursor : isHalfDone ? cursor : cursor + 2;
  writeBack(record, log, (i32[2 * record + JOURNAL_END] - log) / 2, first);
  countReclaim();
}

/** Runs after the locks are released: no transaction that can still commit reaches this memory. @outOfLine */
export function reclaim(): void {
  const { i32 } = heap;
  // A reader that sees reused memory must also see the count of reclaims.
  fence();
  for (let at = 2 * i32[2 * thread.record + JOURNAL_START]; at < 2 * i32[2 * thread.record + JOURNAL_END]; at += 4) {
    const kind = i32[at + 1];
    if (kind === FREE) destroy(i32[at], i32[at + 2], at + 1, WRITE);
    else if (kind < 0) destroy(-kind, 0, at + 1, WRITE);
  }
}
