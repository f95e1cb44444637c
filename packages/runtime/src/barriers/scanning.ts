// A small loop that only reads is compiled twice. Its second copy runs in an attempt that keeps no read log and has written
// nothing. It looks at the clock after each read, so it needs no poll; and it makes no calls, so V8 keeps it in registers.
import { LONG, UNLOGGED } from "../engines/calm.js";
import { CONFLICTED, counts, doom, READS, tx, WRITES } from "../engines/state.js";
import { CLOCK_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { isStronglyOrdered } from "../heap/host.js";
import { headerOf, isReference, NULL, TAGGED } from "../heap/words.js";
import { readPlaceAsNumber, readPlaceAsRef } from "./access.js";
import { element, isIndex, type Place, type View } from "./places.js";
import type { Ref } from "./references.js";

export function canScan(): boolean {
  const isCalm = counts[READS] < 0 && counts[WRITES] === 0 && tx.depth > 0 && tx.flags === 0 && isStronglyOrdered;
  if (!isCalm || heap.i32[CLOCK_INDEX] !== tx.snapshot) return false;
  // Its reads are not counted, and the transaction must still pass for a long one.
  counts[READS] = Math.max(counts[READS], UNLOGGED + LONG);
  return true;
}

export function scan<T = number>(place: Place): NoInfer<T> {
  if (typeof place === "number") {
    const value = heap.f64[place];
    if (value === value && heap.i32[CLOCK_INDEX] === tx.snapshot) return value as T;
  }
  return readPlaceAsNumber(unlessOvertaken(place)) as T;
}

/** A copy of `elementInView`, whose fall-back other loops take. Here V8 can leave that out of the loop. */
export function scanAt({ array, base, length }: View, index: unknown): Place {
  return isIndex(index, length) ? (base + index) | 0 : element(array, index);
}

export function scanRef(place: Place): Ref {
  if (typeof place === "number") {
    const low = heap.i32[place << 1];
    const high = heap.high[place << 1];
    if (isReference(high)) {
      if (heap.high[low << 1] === headerOf(high) && heap.i32[CLOCK_INDEX] === tx.snapshot) return low;
    } else if (high === TAGGED && low === NULL && heap.i32[CLOCK_INDEX] === tx.snapshot) {
      return null;
    }
  }
  return readPlaceAsRef(unlessOvertaken(place));
}

/** Without a log, an attempt that a commit has overtaken cannot be saved. */
function unlessOvertaken(place: Place): Place {
  return heap.i32[CLOCK_INDEX] === tx.snapshot ? place : doom(CONFLICTED);
}
