// A loop that only reads numbers from arrays is compiled twice. Its second copy makes no calls, so V8 keeps it in registers.
// That copy runs in an attempt that keeps no read log and has written nothing; whatever it cannot handle ends the attempt.
import { LONG, UNLOGGED } from "../engines/calm.js";
import { ALWAYS_SLOW, CONFLICTED, counts, FILTER, READS, signal, tx, WRITES } from "../engines/state.js";
import { CLOCK_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { isStronglyOrdered } from "../heap/host.js";
import { isIndex, type View } from "./places.js";

export function canScan(): boolean {
  const isCalm = counts[READS] < 0 && counts[WRITES] === 0 && tx.depth > 0 && tx.flags === 0 && isStronglyOrdered;
  if (!isCalm || heap.i32[CLOCK_INDEX] !== tx.snapshot) return false;
  // Its reads are not counted, and the transaction must still pass for a long one.
  counts[READS] = Math.max(counts[READS], UNLOGGED + LONG);
  return true;
}

/** The clock is read after each element, so the loop sees no torn value and needs no poll. */
export function scan({ base, length }: View, index: number): number {
  if (isIndex(index, length)) {
    const value = heap.f64[(base + index) | 0];
    if (value === value && heap.i32[CLOCK_INDEX] === tx.snapshot) return value;
  }
  tx.flags |= CONFLICTED;
  counts[FILTER] = ALWAYS_SLOW;
  throw signal;
}
