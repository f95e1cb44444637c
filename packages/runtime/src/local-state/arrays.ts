// Saving parts of an array: elements, ranges, the length, and the moves of `shift`, `unshift` and `splice`.
import { insist } from "./failures.js";
import { log, OncePerBlock } from "./scopes.js";
import { indexOf, restoreValue } from "./properties.js";
import { onUndo, onUndoOnce, RECORD_SIZE, records, weighCopy } from "./undo-log.js";

/** Copying this many elements costs about as much as a record. */
const ELEMENTS_PER_RECORD = 16;
/** From this many records of a block on, an array that is cheaper to copy than those were is saved whole. */
const MANY_RECORDS = 1024;
/** The undo of a move passes this many arguments at most. */
const WIDEST_GAP = 1024;
/** From this length on, a range with a hole in its middle is taken for sparse. */
const LONG_RANGE = 1 << 20;

const copied = new OncePerBlock();

/** Whether the block has a copy of the whole array, which it takes now if that is cheap beside its log. */
function isCovered(array: unknown[]): boolean {
  if (copied.isDone(array)) return true;
  if (array.length * RECORD_SIZE > ELEMENTS_PER_RECORD * (log.end - log.scope.start)) return false;
  saveArray(array);
  return true;
}

function isCoveredInLongLog(array: unknown[]): boolean {
  const isLong = log.end - log.scope.start >= MANY_RECORDS * RECORD_SIZE;
  return isLong && array.length > ELEMENTS_PER_RECORD && isCovered(array);
}

/** Before an assignment. */
export function saveElement(array: unknown[], index: number): void {
  if (isCoveredInLongLog(array)) return;
  if (index >= array.length) onUndoOnce(cutBack, array, undefined, array.length);
  else if (index in array) onUndoOnce(restoreElement, array, index, array[index]);
  else onUndo(removeElement, array, index, undefined);
}

/** Before the array grows. */
export function saveLength(array: unknown[]): void {
  onUndoOnce(restoreLength, array, undefined, array.length);
}

/** Before a built-in writes to these elements, or cuts them off. */
export function saveRange(array: unknown[], start: number, end: number): void {
  if (start >= end || isCovered(array)) return;
  if (end - start > LONG_RANGE && !(Math.floor((start + end) / 2) in array)) return saveSparse(array, start, end);
  weighCopy(end - start);
  onUndo(restoreRange, array, start, copyOf(array, start, end));
}

function saveSparse(array: unknown[], start: number, end: number): void {
  for (const index of Object.keys(array).map(indexOf))
    if (index >= start && index < end) onUndo(restoreElement, array, index, array[index]);
}

/** Before the length is set to `length`. */
export function saveResize(array: unknown[], length: number): void {
  if (length === array.length) return;
  if (length !== array.length - 1 || !(length in array)) saveRange(array, length, array.length);
  else if (!isCoveredInLongLog(array)) onUndo(restoreElement, array, length, array[length]);
  saveLength(array);
}

/** Runs `change`, which puts `count` elements in the place of those from `start` to `end`. */
export function replaceRange<T>(array: unknown[], start: number, end: number, count: number, change: () => T): T {
  const growth = count - (end - start);
  const movesRest = growth !== 0 && end < array.length;
  if (movesRest && (isCovered(array) || !canMoveBack(array, growth))) {
    saveArray(array);
    return change();
  }
  saveRange(array, start, end);
  if (!movesRest) saveLength(array);
  const result = change();
  if (movesRest) onUndo(closeGap, array, start, growth);
  return result;
}

/**
 * An element is saved before the right side of its assignment runs. If that moves the elements, the assignment falls on
 * one that has not been saved. So an array that has been assigned to is copied instead.
 */
function canMoveBack(array: unknown[], growth: number): boolean {
  if (growth < -WIDEST_GAP || !isPlainArray(array) || !Object.isExtensible(array)) return false;
  if (log.end > array.length) return false;
  for (let at = 0; at < log.end; at += RECORD_SIZE) {
    const undo = records[at];
    if (records[at + 1] === array && undo !== restoreLength && undo !== restoreRange && undo !== closeGap) return false;
  }
  return true;
}

/** For any other, `slice` and `splice` would call a constructor of the user's. */
function isPlainArray(array: unknown[]): boolean {
  return Object.getPrototypeOf(array) === Array.prototype && array.constructor === Array;
}

function copyOf(array: unknown[], start: number, end: number): unknown[] {
  if (isPlainArray(array)) return Array.prototype.slice.call(array, start, end);
  const copy = new Array<unknown>(end - start);
  for (let index = start; index < end; index++) if (index in array) copy[index - start] = array[index];
  return copy;
}

export function saveArray(array: unknown[]): void {
  if (copied.isDone(array)) return;
  weighCopy(array.length);
  onUndo(restoreArray, array, undefined, copyOf(array, 0, array.length));
  copied.noteDone(array);
}

export function restoreArray(array: unknown[], _: undefined, old: unknown[]): void {
  copied.noteUndone(array);
  restoreLength(array, undefined, old.length);
  restoreRange(array, 0, old);
}

export function restoreRange(array: unknown[], start: number, old: unknown[]): void {
  for (let offset = 0, index = start; offset < old.length; offset++, index++) {
    if (!(offset in old)) removeElement(array, index);
    else if (!(index in array) || !Object.is(array[index], old[offset])) array[index] = old[offset];
  }
}

export function restoreElement(array: unknown[], index: number, old: unknown): void {
  restoreValue(array, index, old);
}

export function removeElement(array: unknown[], index: number): void {
  if (index in array) insist(Reflect.deleteProperty(array, index), index);
}

export function restoreLength(array: unknown[], _: undefined, old: number): void {
  if (array.length !== old) array.length = old;
}

/** `restoreLength` under a name that tells `canMoveBack` of an assignment. */
export function cutBack(array: unknown[], _: undefined, old: number): void {
  restoreLength(array, undefined, old);
}

/** Moves the later elements back. An earlier record has the values of the range itself. */
export function closeGap(array: unknown[], start: number, growth: number): void {
  Array.prototype.splice.call(array, start, Math.max(growth, 0), ...new Array<unknown>(Math.max(-growth, 0)));
}
