// Publishing a write log, and freeing what it replaced.
import { deallocate } from "../heap/allocator.js";
import { destroy } from "../heap/blocks.js";
import { RECLAIMS_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";
import { blobAddress, GENERATION_MASK, NOT_A_NUMBER, STRING_TAG, TAG_MASK, TAGGED } from "../heap/words.js";
import { counts, FREES, tx, WRITES } from "./state.js";
import { addressOf, FREE, kindOf, valueOf, WRITE } from "./write-log.js";

const replacedBlobs: number[] = [];

/**
 * Runs under the lock, and calls nothing once it has begun, so that a stack overflow cannot stop it halfway.
 * Returns whether there is anything for `reclaim`.
 */
export function writeBack(): boolean {
  const { i32, high, f64 } = heap;
  let leftGarbage = (tx.flags & FREES) !== 0;
  if (leftGarbage) {
    // Counted first, or a reader could pair an array's old storage with its new length and not be told.
    f64[RECLAIMS_ADDRESS]++;
    fence();
  }
  for (let at = tx.log, end = at + 2 * counts[WRITES]; at < end; at = (at + 2) | 0) {
    const address = i32[at << 1];
    const kind = high[at << 1];
    const old = f64[address];
    const value = kind === WRITE ? f64[at | 1] : old + f64[at | 1];
    // Both are numbers, as is usual.
    if (old + value === old + value && kind !== FREE) {
      f64[address] = value;
      continue;
    }
    if (kind === FREE) {
      i32[2 * address + 1] &= GENERATION_MASK;
      continue;
    }
    if (i32[2 * address + 1] === TAGGED && (i32[2 * address] & TAG_MASK) >= STRING_TAG) {
      replacedBlobs[replacedBlobs.length] = i32[2 * address];
      leftGarbage = true;
    }
    if (value === value) {
      f64[address] = value;
    } else {
      i32[2 * address] = kind === WRITE ? i32[2 * at + 2] : NOT_A_NUMBER;
      i32[2 * address + 1] = kind === WRITE ? i32[2 * at + 3] : TAGGED;
    }
  }
  if (replacedBlobs.length > 0) f64[RECLAIMS_ADDRESS]++;
  return leftGarbage;
}

/** Runs after the lock is released: no transaction that can still commit reaches this memory. @outOfLine */
export function reclaim(): void {
  // A reader that sees reused memory must also see the count of reclaims.
  fence();
  while (replacedBlobs.length > 0) deallocate(blobAddress(replacedBlobs.pop()!));
  for (let entry = 0; entry < counts[WRITES]; entry++) {
    if (kindOf(entry) === FREE) destroy(addressOf(entry), heap.i32[2 * valueOf(entry)]);
  }
}
