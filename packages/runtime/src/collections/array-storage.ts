// The memory of a SharedArray. Every function here runs in a transaction, and takes the array's address.
import { compare } from "../barriers/comparing.js";
import { ARRAY_FIELDS, CAPACITY, LENGTH, refElement, STORAGE } from "../barriers/places.js";
import { read, readInteger } from "../barriers/reading.js";
import { copy, copyToFresh, write } from "../barriers/writing.js";
import { GT } from "../engines/facts.js";
import { reserveWrites } from "../engines/write-log.js";
import { TstmError } from "../errors.js";
import { freeAtCommit } from "../transaction/allocations.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { invalidateCaches } from "../transaction/epochs.js";
import { allocateFilled } from "./construction.js";
import { admitItem, initializeItem, writeItem } from "./pointers.js";

const SMALLEST_CAPACITY = 3;
const KEPT_CAPACITY = 15;

export function lengthAt(array: number): number {
  return readInteger(array + LENGTH);
}

/** The address of an element, or 0 past the end. */
export function slotAt(array: number, index: number): number {
  if (!compare(GT, array + LENGTH, index)) return 0;
  const place = refElement(array, index);
  // The cached length is only a lower bound.
  return typeof place === "number" ? place : readInteger(array + STORAGE) + 1 + index;
}

export function itemAt(array: number, index: number): unknown {
  const slot = slotAt(array, index);
  return slot === 0 ? undefined : read(slot);
}

export function itemsAt(array: number, start: number = 0, end: number = lengthAt(array)): unknown[] {
  const first = readInteger(array + STORAGE) + 1;
  // Growing a long array costs more than reading its items.
  const items = new Array<unknown>(trustedCount(Math.max(end - start, 0)));
  for (let index = start; index < end; index++) items[index - start] = read(first + index);
  return items;
}

/** A torn length must not decide how much to allocate. */
export function trustedCount(count: number): number {
  if (count > 1024) ensureConsistent();
  return count;
}

/** Log entries for all that a change writes besides elements: the array's fields, and the freeing of its storage. */
const OVERHEAD_WRITES = ARRAY_FIELDS.length + 1;

export function releaseStorage(array: number): void {
  const storage = readInteger(array + STORAGE);
  reserveWrites(OVERHEAD_WRITES);
  if (storage !== 0) freeAtCommit(storage, readInteger(array + CAPACITY));
}

export function clearArray(array: number): void {
  releaseStorage(array);
  for (const slot of [STORAGE, LENGTH, CAPACITY]) write(array + slot, 0);
  invalidateCaches();
}

/** Returns the new length. */
export function appendOne(array: number, item: unknown): number {
  const length = lengthAt(array);
  if (length < readInteger(array + CAPACITY))
    writeEnd(array, readInteger(array + STORAGE) + 1 + length, item, length + 1);
  else replaceRange(array, length, 0, [item]);
  return length + 1;
}

export function removeLast<T>(array: number, readItem: (slot: number) => T): T | undefined {
  const last = lengthAt(array) - 1;
  if (last < 0) return undefined;
  const slot = readInteger(array + STORAGE) + 1 + last;
  const item = readItem(slot);
  if (isWasteful(readInteger(array + CAPACITY), last)) replaceRange(array, last, 1, []);
  else writeEnd(array, slot, 0, last);
  return item;
}

function writeEnd(array: number, slot: number, item: unknown, length: number): void {
  reserveWrites(2);
  writeItem(slot, item);
  write(array + LENGTH, length);
  invalidateCaches();
}

/** Replaces `removed` elements from `start` on by `items`. It fails before it changes anything, or not at all. @outOfLine */
export function replaceRange(array: number, start: number, removed: number, items: readonly unknown[]): void {
  for (const item of items) admitItem(item);
  const length = lengthAt(array);
  const newLength = length - removed + items.length;
  const capacity = readInteger(array + CAPACITY);
  if (newLength > capacity)
    move(array, start, removed, items, Math.max(newLength, 2 * capacity + 1, SMALLEST_CAPACITY));
  else if (!isWasteful(capacity, newLength) || !tryShrink(array, start, removed, items, newLength))
    replaceInPlace(array, start, removed, items);
  if (newLength !== length) write(array + LENGTH, newLength);
  if (newLength !== length || isWasteful(capacity, newLength)) invalidateCaches();
}

/** A small array keeps its storage, so that a stack which often runs empty does not allocate each time. */
const isWasteful = (capacity: number, length: number): boolean => capacity > KEPT_CAPACITY && 4 * length < capacity;

/** Removing elements has to work in a full heap too. */
function tryShrink(array: number, start: number, removed: number, items: readonly unknown[], length: number): boolean {
  try {
    move(array, start, removed, items, Math.max(2 * length + 1, SMALLEST_CAPACITY));
    return true;
  } catch (error) {
    if (error instanceof TstmError && error.code === "HEAP_FULL") return false;
    throw error;
  }
}

function move(array: number, start: number, removed: number, items: readonly unknown[], capacity: number): void {
  const length = lengthAt(array);
  const shift = items.length - removed;
  // Writes to fresh storage go straight to memory, so a torn view must not lead them past its end.
  if (start < 0 || removed < 0 || start + removed > length || length + shift > capacity) ensureConsistent();
  const first = readInteger(array + STORAGE) + 1;
  reserveWrites(OVERHEAD_WRITES);
  const storage = allocateFilled(trustedCount(capacity), (slots) => {
    for (let index = 0; index < start; index++) copyToFresh(first + index, slots + index);
    items.forEach((item, offset) => initializeItem(slots + start + offset, item));
    for (let index = start + removed; index < length; index++) copyToFresh(first + index, slots + index + shift);
  });
  releaseStorage(array);
  write(array + STORAGE, storage);
  write(array + CAPACITY, capacity);
}

function replaceInPlace(array: number, start: number, removed: number, items: readonly unknown[]): void {
  const length = lengthAt(array);
  const shift = items.length - removed;
  const first = readInteger(array + STORAGE) + 1;
  reserveWrites(trustedCount(shift === 0 ? removed : length - start + Math.max(shift, 0)) + OVERHEAD_WRITES);
  if (shift > 0)
    for (let index = length - 1; index >= start + removed; index--) copy(first + index, first + index + shift);
  if (shift < 0) for (let index = start + removed; index < length; index++) copy(first + index, first + index + shift);
  for (let offset = 0; offset < items.length; offset++) writeItem(first + start + offset, items[offset]);
  // This frees the strings of the slots that fall out of use.
  for (let index = length + shift; index < length; index++) write(first + index, 0);
}
