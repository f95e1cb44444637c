// Publishing a write log, and freeing what it replaced.
import { deallocate } from "../heap/allocator.js";
import { destroy } from "../heap/blocks.js";
import { raiseCounter } from "../heap/counters.js";
import { RECLAIMS_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";
import { blobAddress, GENERATION_MASK, NOT_A_NUMBER, STRING_TAG, TAG_MASK, TAGGED } from "../heap/words.js";
import { counts, FREES, tx, WRITES } from "./state.js";
import { addressOf, FREE, kindOf, REPLACED, STORED, valueOf, WRITE } from "./write-log.js";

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
  if (!writeBack(tx.log, counts[WRITES])) return frees;
  heap.f64[RECLAIMS_ADDRESS]++;
  return true;
}

/** For a commit that runs beside others. */
export function countReclaim(): void {
  raiseCounter(RECLAIMS_ADDRESS);
}

/** Returns whether it has overwritten a string or a bigint. */
export function writeBack(log: number, count: number): boolean {
  const { i32, high, f64 } = heap;
  let hasReplaced = false;
  for (let at = log, end = at + 2 * count; at < end; at = (at + 2) | 0) {
    const address = i32[at << 1];
    const kind = high[at << 1];
    const old = f64[address];
    const value = kind === WRITE ? f64[at | 1] : old + f64[at | 1];
    // Both are numbers, as is usual.
    if (old + value === old + value && kind < FREE) {
      f64[address] = value;
      continue;
    }
    if (kind === FREE) {
      i32[2 * address + 1] &= GENERATION_MASK;
      continue;
    }
    const oldWord = kind === STORED ? at | 1 : address;
    const oldLow = i32[2 * oldWord];
    const wasBlob = i32[2 * oldWord + 1] === TAGGED && (oldLow & TAG_MASK) >= STRING_TAG;
    if (kind === WRITE) {
      i32[2 * address] = i32[2 * at + 2];
      i32[2 * address + 1] = i32[2 * at + 3];
    } else if (kind !== STORED && value === value) {
      f64[address] = value;
    } else if (kind !== STORED) {
      i32[2 * address] = NOT_A_NUMBER;
      i32[2 * address + 1] = TAGGED;
    }
    if (!wasBlob) continue;
    i32[2 * at + 1] = REPLACED;
    i32[2 * at + 2] = oldLow;
    hasReplaced = true;
  }
  return hasReplaced;
}

/** Runs after the locks are released: no transaction that can still commit reaches this memory. @outOfLine */
export function reclaim(): void {
  // A reader that sees reused memory must also see the count of reclaims.
  fence();
  for (let entry = 0; entry < counts[WRITES]; entry++) {
    const low = heap.i32[2 * valueOf(entry)];
    if (kindOf(entry) === REPLACED) deallocate(blobAddress(low));
    else if (kindOf(entry) === FREE) destroy(addressOf(entry), low);
  }
}
