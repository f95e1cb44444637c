// Making collections and their storage, so that a failure halfway leaks nothing even if the block goes on.
import { initialize } from "../barriers/words.js";
import { signal } from "../engines/state.js";
import { heap } from "../heap/memory.js";
import { free, requireAnchor, Shared } from "../objects/shared.js";
import { allocateStorage, allocationMark, releaseAllocations } from "../transaction/allocations.js";
import { transactCalling } from "../transaction/blocks.js";
import { KEY, VALUE } from "./entries.js";
import { initializeItem } from "./pointers.js";

/** Gives a collection that has just been allocated its first slots. Returns its address. */
export function initializeFields(collection: Shared, ...values: number[]): number {
  const { address } = requireAnchor(collection, "This constructor");
  for (let index = 0; index < values.length; index++) initialize(address + 1 + index, values[index]);
  return address;
}

/** Runs `finish`, which completes a new collection. If that throws, nobody gets the collection, so it is freed. */
export function finishOrFree(collection: Shared, finish: () => void): void {
  try {
    finish();
  } catch (error) {
    if (error !== signal) free(collection);
    throw error;
  }
}

/** An iterator cannot be rewound, so it is drained before a transaction that may run again begins. */
export function repeatable<T>(items: Iterable<T>): Iterable<T> {
  return items instanceof Shared || Array.isArray(items) ? items : [...items];
}

/** Adds a constructor's items in one transaction. `override` is the subclass's method that `add` calls, if any. */
export function populate<T>(
  collection: Shared,
  items: Iterable<T> | null | undefined,
  add: (item: T) => void,
  override: unknown,
): void {
  if (items === undefined || items === null) return;
  finishOrFree(collection, () => {
    const source = repeatable(items);
    transactCalling(override, () => {
      for (const item of source) add(item);
    });
  });
}

/** New storage, after `fill` has initialized it. `fill` gets the address of the first slot. */
export function allocateFilled(slotCount: number, fill: (slots: number) => void): number {
  const mark = allocationMark();
  try {
    const storage = allocateStorage(slotCount);
    fill(storage + 1);
    return storage;
  } catch (error) {
    releaseAllocations(mark);
    throw error;
  }
}

/** An entry of a hash trie or a node of a tree: a key, a value and three whole numbers. */
export function allocateEntry(key: unknown, value: unknown, first: number, second: number, third: number): number {
  const mark = allocationMark();
  const entry = allocateStorage(VALUE + 3);
  heap.f64[entry + VALUE + 1] = first;
  heap.f64[entry + VALUE + 2] = second;
  heap.f64[entry + VALUE + 3] = third;
  try {
    initialize(entry + KEY, key);
    initializeItem(entry + VALUE, value);
  } catch (error) {
    releaseAllocations(mark);
    throw error;
  }
  return entry;
}
