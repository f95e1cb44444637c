// The steps that SharedArray's methods are made of. Each runs in a transaction.
import { compare } from "../barriers/comparing.js";
import { INDEX_LIMIT, isIndex, LENGTH } from "../barriers/places.js";
import { read } from "../barriers/reading.js";
import { write } from "../barriers/writing.js";
import { GT } from "../engines/facts.js";
import { addressOf, type Shared } from "../objects/shared.js";
import { transact } from "../transaction/blocks.js";
import { appendOne, itemAt, itemsAt, lengthAt, removeLast, replaceRange, slotAt } from "./array-storage.js";
import type { SharedArray } from "./array.js";
import { SharedIterator } from "./iterator.js";

export type Visitor<T, R> = (item: T, index: number, array: SharedArray<T>) => R;
export type Reducer<T, A> = (total: A, item: T, index: number, array: SharedArray<T>) => A;

export const lengthOf = (array: Shared): number => lengthAt(addressOf(array));

export function elementOf<T>(array: SharedArray<T>, index: number): T | undefined {
  const address = addressOf(array);
  return isIndex(index, INDEX_LIMIT) ? (itemAt(address, index) as T) : undefined;
}

export function hasIndex(array: Shared, index: number): boolean {
  return isIndex(index, INDEX_LIMIT) && compare(GT, addressOf(array) + LENGTH, index);
}

export function setElement(array: Shared, index: number, value: unknown): void {
  const slot = isIndex(index, INDEX_LIMIT) ? slotAt(addressOf(array), index) : 0;
  if (slot !== 0) return write(slot, value);
  throw new RangeError(
    `Cannot write element ${index} of a SharedArray of length ${lengthOf(array)}. It grows by push().`,
  );
}

export function append(array: Shared, items: readonly unknown[]): number {
  if (items.length === 1) return appendOne(addressOf(array), items[0]);
  const length = lengthOf(array);
  replaceRange(addressOf(array), length, 0, items);
  return length + items.length;
}

export function rearrange<A extends Shared>(array: A, items: unknown[]): A {
  replaceRange(addressOf(array), 0, Math.min(items.length, lengthOf(array)), items);
  return array;
}

/** A position as Array's methods take it: negative from the end, and never outside. */
export function clamp(position: number | undefined, length: number, fallback: number): number {
  const whole = position === undefined ? fallback : Math.trunc(position) || 0;
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length);
}

export function search<T>(
  array: SharedArray<T>,
  test: Visitor<T, unknown>,
  start: number,
  step = 1,
): [number, T | undefined] {
  for (let index = start, length = lengthOf(array); index >= 0 && index < length; index += step) {
    const item = elementOf(array, index) as T;
    if (test(item, index, array)) return [index, item];
  }
  return [-1, undefined];
}

/** Visits the elements that are still there when their turn comes. Returns whether `stops` said so. */
export function visit<T>(
  array: SharedArray<T>,
  stops: (item: T, index: number) => unknown,
  backwards = false,
): boolean {
  for (let turn = 0, length = lengthOf(array); turn < length; turn++) {
    const index = backwards ? length - 1 - turn : turn;
    const slot = slotAt(addressOf(array), index);
    if (slot !== 0 && stops(read(slot) as T, index)) return true;
  }
  return false;
}

export function fold<T, A>(array: SharedArray<T>, combine: Reducer<T, A>, initial: A[], backwards: boolean): A {
  let hasTotal = initial.length > 0;
  let [total] = initial;
  const add = (item: T, index: number): void => {
    total = hasTotal ? combine(total, item, index, array) : (item as unknown as A);
    hasTotal = true;
  };
  visit(array, add, backwards);
  if (!hasTotal) throw new TypeError("Reduce of empty array with no initial value");
  return total;
}

export function iterate<R>(array: Shared, itemFor: (index: number, slot: number) => R): IterableIterator<R> {
  return new SharedIterator(0, (index: number) => {
    const slot = slotAt(addressOf(array), index);
    return slot === 0 ? undefined : { value: itemFor(index, slot), next: index + 1 };
  });
}

export function itemsOf<T>(array: SharedArray<T>): T[] {
  return itemsAt(addressOf(array)) as T[];
}

export function pop<T>(array: SharedArray<T>): T | undefined {
  return removeLast(addressOf(array), read) as T | undefined;
}

export function shift<T>(array: SharedArray<T>): T | undefined {
  if (lengthOf(array) === 0) return undefined;
  const item = elementOf(array, 0);
  replaceRange(addressOf(array), 0, 1, []);
  return item;
}

/** As `flat`, for which an array is either kind. */
export function flatten(items: Iterable<unknown>, depth: number, isShared: (item: unknown) => boolean): unknown[] {
  const opens = (item: unknown): item is unknown[] => depth >= 1 && (Array.isArray(item) || isShared(item));
  const list = Array.isArray(items) ? items : [...items];
  return list.flatMap((item) => (opens(item) ? flatten(item, depth - 1, isShared) : [item]));
}

const beingJoined = new Set<Shared>();

/** As with an Array, one that contains itself is empty there. It starts a transaction of its own. */
export function textOf<T>(array: SharedArray<T>, join: (items: T[]) => string): string {
  if (beingJoined.has(array)) return "";
  beingJoined.add(array);
  try {
    return join(transact(itemsOf<T>, array));
  } finally {
    beingJoined.delete(array);
  }
}
