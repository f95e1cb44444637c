// The reads of a loop's scanning copy, which scan-permits.ts has let in. They log nothing and make no calls, so V8 keeps the
// loop in registers. Whatever is unusual gets an ordinary barrier.
import { CONFLICTED, counts, doom, tx, WRITES } from "../engines/state.js";
import { rewrites } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import { headerOf, isReference, NULL, TAGGED } from "../heap/words.js";
import { pollNow } from "../transaction/consistency.js";
import { readPlace, readPlaceAsRef } from "./access.js";
import { element, isIndex, type Place, type View } from "./places.js";
import type { Ref } from "./references.js";
import type { ScanView } from "./scan-permits.js";

export function scan<T = number>(place: Place): NoInfer<T> {
  if (typeof place === "number") {
    const value = heap.f64[place];
    if (value === value) return value as T;
  }
  return readAside(place, readPlace) as T;
}

export function scanRef(place: Place): Ref {
  if (typeof place === "number") {
    const low = heap.i32[place << 1];
    const high = heap.high[place << 1];
    if (isReference(high)) {
      if (heap.high[low << 1] === headerOf(high)) return low;
    } else if (high === TAGGED && low === NULL) {
      return null;
    }
  }
  return readAside(place, readPlaceAsRef);
}

/** A copy of `elementInView`, whose fall-back other loops take. Here V8 can leave that out of the loop. */
export function scanAt({ array, base, length }: View, index: unknown): Place {
  return isIndex(index, length) ? (base + index) | 0 : element(array, index);
}

export function scanElement<T = number>({ array, words }: ScanView, index: unknown): NoInfer<T> {
  const value = typeof index === "number" ? words[index] : undefined;
  return (value !== undefined && value === value ? value : readAside(element(array, index), readPlace)) as T;
}

/** For `===` with a number: a word that is no number reads as NaN, and so differs from it as the value itself would. */
export function scanForEquality<T = number>({ array, words }: ScanView, index: unknown): NoInfer<T> {
  return ((typeof index === "number" ? words[index] : undefined) ?? readAside(element(array, index), readPlace)) as T;
}

/** Keeps a scan from running for ever on a torn view. The caller counts the turns, in a register. */
export function scanTurn(turns: number): void {
  if ((turns & 1023) === 0) pollNow();
}

/** If a type was wrong, the place can be a getter, and that can write what the scan would then overlook. @outOfLine */
function readAside<T>(place: Place, read: (place: Place) => T): T {
  if (typeof place === "number") return read(place);
  const [{ epoch }, writes, { count }] = [tx, counts[WRITES], rewrites];
  const value = read(place);
  return tx.epoch === epoch && counts[WRITES] === writes && rewrites.count === count ? value : doom(CONFLICTED);
}
