// Whether the logs still agree with memory. The caller makes sure that no commit runs meanwhile.
import { heap } from "../heap/memory.js";
import { headerOf } from "../heap/words.js";
import { noteForeignCommit } from "./calm.js";
import {
  BITS,
  FORM_MASK,
  GROUP,
  hasBits,
  masked,
  MASKED,
  NOTHING,
  NUMBER,
  outcomeAgainst,
  outcomeBetween,
  PAIR,
  PINNED,
  REFERENCE,
  relateNumbers,
  RELATION_MASK,
  SAME,
  VALUE,
} from "./facts.js";
import { blame, FAILED_INCREMENT } from "./probe.js";
import { hot, hotNumbers, isLogging, operands, spilled } from "./read-log.js";
import { replayGroup } from "./replay.js";
import { counts, READS, tx, WRITES } from "./state.js";
import { INCREMENT, WHOLE_INCREMENT } from "./write-log.js";

/** Called only when another thread has committed. */
export function logsHold(): boolean {
  noteForeignCommit();
  return (
    isLogging() &&
    (spilled.count === 0 || entriesHold(spilled.entries, spilled.numbers, spilled.count, operands)) &&
    entriesHold(hot, hotNumbers, counts[READS], operands) &&
    incrementsApply(tx.log, counts[WRITES])
  );
}

/** Every number up to this size stays exact when a sum of whole increments is added in any order. */
export function takesWholeIncrements(value: number): boolean {
  return Number.isInteger(value) && Math.abs(value) <= 2 ** 52;
}

/** An increment assumes a number, and merged ones a whole number. */
export function incrementsApply(log: number, count: number): boolean {
  for (let at = 2 * log, end = at + 4 * count; at < end; at += 4) {
    const kind = heap.i32[at + 1];
    if (kind !== INCREMENT && kind !== WHOLE_INCREMENT) continue;
    const value = heap.f64[heap.i32[at]];
    if (kind === INCREMENT ? value !== value : !takesWholeIncrements(value))
      return blame(heap.i32[at], FAILED_INCREMENT);
  }
  return true;
}

/** @outOfLine */
export function entriesHold(entries: Int32Array, numbers: Float64Array, count: number, values: unknown[]): boolean {
  const { i32, f64 } = heap;
  let group = 0;
  let groupEnd = -1;
  let excusedUpTo = -1;
  for (let entry = 0; entry < count; entry++) {
    const address = entries[4 * entry];
    const kind = entries[4 * entry + 1];
    const form = kind & FORM_MASK;
    let holds: boolean;
    if (form === NUMBER) {
      const value = f64[address];
      const outcome =
        value === value
          ? relateNumbers(kind & RELATION_MASK, value, numbers[2 * entry + 1])
          : outcomeAgainst(kind & RELATION_MASK, address, numbers[2 * entry + 1]);
      holds = outcome === ((kind & 1) === 1);
    } else {
      const low = entries[4 * entry + 2];
      const high = entries[4 * entry + 3];
      if (form === BITS) holds = hasBits(address, low, high);
      else if (form === REFERENCE) holds = hasBits(address, low, high) && i32[2 * low + 1] === headerOf(high);
      else if (form === NOTHING) continue;
      else if (form !== GROUP) holds = rareFactHolds(address, kind, low, high, values);
      else {
        group = low;
        groupEnd = entry + address;
        continue;
      }
    }
    if (holds) continue;
    if (entry > groupEnd || (kind & PINNED) !== 0) return blame(address, kind);
    if (entry > excusedUpTo && !replayGroup(values, group)) return blame(address, kind);
    excusedUpTo = groupEnd;
  }
  return true;
}

/** @outOfLine */
function rareFactHolds(address: number, kind: number, low: number, high: number, values: unknown[]): boolean {
  const relation = kind & RELATION_MASK;
  const outcome = (kind & 1) === 1;
  switch (kind & FORM_MASK) {
    case PAIR:
      return outcomeBetween(relation, address, low) === outcome;
    case VALUE:
      return outcomeAgainst(relation, address, values[low]) === outcome;
    case SAME:
      return hasBits(address, low, high) === outcome;
    case MASKED: {
      const value = heap.f64[address];
      return value === value && (masked(relation, value, low) === high) === outcome;
    }
    default:
      return true;
  }
}
