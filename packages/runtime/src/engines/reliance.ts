// What a scanning loop relies on, said in a few words instead of a log, and whether a write touches that.
import { cellAround } from "../heap/allocator.js";
import { heap } from "../heap/memory.js";
import { isLive } from "../heap/words.js";
import { ROW_SHIFT, slotNames, SLOTS_PER_CLASS, slotNameNumbers } from "../objects/classes.js";
import { counts, WRITES } from "./state.js";
import { addressOf, FREE, kindOf, PENDING, valueOf, WRITE } from "./write-log.js";

/** A small integer, as pivots mostly are. A loop with this very pivot is merely disturbed more often. */
export const NO_PIVOT = -(2 ** 30);
export const MOST_NAMES = 8;
/** A longer write log counts as touching everything, since checking it would cost more than scans gain. */
const LONGEST_LOG = 128;
/** An array's header, and its storage, length and capacity. */
const ARRAY_WORDS = 4;

/** Either an array and its elements, or all fields with certain names together with the lives of all objects. */
export class Reliance {
  /** 0 for fields. */
  array = 0;
  first = 0;
  length = 0;
  /** The loop only learns whether an element is below, at or above this. */
  pivot = NO_PIVOT;
  /** By `hashOfName`. */
  names: number[] = [];

  covers(address: number): boolean {
    return (address - this.first) >>> 0 < this.length;
  }
}

/** The same in every thread. A collision only makes a write seem to matter. */
export function hashOfName(name: string): number {
  let hash = 0;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x9e3779b1);
  return (hash >>> 2) | 1;
}

/** By the number of a name; 0 until needed. */
const hashes = new Int32Array(1 << 16);

/**
 * Whether any entry of the write log, from `firstEntry` on, could change what the loop does. Only under the lock is it known
 * what number an increment starts from.
 * @outOfLine
 */
export function isDisturbed(reliance: Reliance, firstEntry: number, hasLock: boolean): boolean {
  if (counts[WRITES] > LONGEST_LOG) return true;
  for (let entry = firstEntry; entry < counts[WRITES]; entry++) {
    if (reliance.array === 0 ? touchesFields(reliance, entry) : touchesArray(reliance, entry, hasLock)) return true;
  }
  return false;
}

function touchesFields({ names }: Reliance, entry: number): boolean {
  const address = addressOf(entry);
  const object = cellAround(address);
  if (object === 0 || !isLive(heap.i32[2 * object + 1])) return false;
  if (kindOf(entry) === FREE || address - object >= SLOTS_PER_CLASS) return true;
  const slot = (heap.i32[2 * object] << ROW_SHIFT) | (address - object);
  const name = slotNameNumbers[slot];
  return !(name > 0) || names.includes((hashes[name] ||= hashOfName(slotNames[slot])));
}

/** Each entry is judged by itself, because a scan can see the word between two of them. */
function touchesArray(reliance: Reliance, entry: number, hasLock: boolean): boolean {
  const address = addressOf(entry);
  if (!reliance.covers(address)) return (address - reliance.array) >>> 0 < ARRAY_WORDS;
  const { pivot } = reliance;
  if (pivot === NO_PIVOT || kindOf(entry) >= PENDING) return true;
  const old = heap.f64[address];
  const operand = heap.f64[valueOf(entry)];
  if (kindOf(entry) === WRITE) return !areOnOneSide(old, operand, pivot);
  const leadsAway = old > pivot ? operand >= 0 : old < pivot && operand <= 0;
  return !leadsAway && !(hasLock && areOnOneSide(old, valueAfter(entry), pivot));
}

/** A word that is no number reads as NaN, which is on no side. */
function areOnOneSide(first: number, second: number, pivot: number): boolean {
  return first > pivot ? second > pivot : first < pivot ? second < pivot : first === pivot && second === pivot;
}

function valueAfter(last: number): number {
  const address = addressOf(last);
  let value = heap.f64[address];
  for (let entry = 0; entry <= last; entry++) {
    if (addressOf(entry) !== address) continue;
    const operand = heap.f64[valueOf(entry)];
    value = kindOf(entry) === WRITE ? operand : value + operand;
  }
  return value;
}
