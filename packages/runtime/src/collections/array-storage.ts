// The memory of a SharedArray. Every function here runs in a transaction, and takes the array's address.
import { compare } from "../barriers/comparing.js";
import { CAPACITY, LENGTH, refElement, STORAGE } from "../barriers/places.js";
import { read, readInteger } from "../barriers/reading.js";
import { admit, initialize } from "../barriers/words.js";
import { copy, copyToFresh, write } from "../barriers/writing.js";
import { GT } from "../engines/facts.js";
import { allocateStorage, freeAtCommit } from "../transaction/allocations.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { invalidateCaches } from "../transaction/epochs.js";

const SMALLEST_CAPACITY = 3;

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
  const items: unknown[] = [];
  for (let index = start; index < end; index++) items.push(read(first + index));
  return items;
}

export function makeEmpty(array: number): void {
  write(array + STORAGE, 0);
  write(array + LENGTH, 0);
  write(array + CAPACITY, 0);
}

export function releaseStorage(array: number): void {
  const storage = readInteger(array + STORAGE);
  if (storage !== 0) freeAtCommit(storage, readInteger(array + CAPACITY));
}

/** Replaces `removed` elements from `start` on by `items`. It fails before it changes anything, or not at all. */
export function replaceRange(array: number, start: number, removed: number, items: readonly unknown[]): void {
  for (const item of items) admit(item);
  const length = lengthAt(array);
  const newLength = length - removed + items.length;
  const shift = items.length - removed;
  const first = readInteger(array + STORAGE) + 1;
  const capacity = readInteger(array + CAPACITY);
  if (newLength > capacity) {
    // A torn length must not decide how much to allocate.
    if (newLength > 1024) ensureConsistent();
    const newCapacity = Math.max(newLength, 2 * capacity + 1, SMALLEST_CAPACITY);
    const storage = allocateStorage(newCapacity);
    for (let index = 0; index < start; index++) copyToFresh(first + index, storage + 1 + index);
    items.forEach((item, offset) => initialize(storage + 1 + start + offset, item));
    for (let index = start + removed; index < length; index++) copyToFresh(first + index, storage + 1 + index + shift);
    releaseStorage(array);
    write(array + STORAGE, storage);
    write(array + CAPACITY, newCapacity);
  } else {
    if (shift > 0)
      for (let index = length - 1; index >= start + removed; index--) copy(first + index, first + index + shift);
    if (shift < 0)
      for (let index = start + removed; index < length; index++) copy(first + index, first + index + shift);
    for (let offset = 0; offset < items.length; offset++) write(first + start + offset, items[offset]);
    // This frees the strings of the slots that fall out of use.
    for (let index = newLength; index < length; index++) write(first + index, 0);
  }
  if (shift === 0) return;
  write(array + LENGTH, newLength);
  invalidateCaches();
}
