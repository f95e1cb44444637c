// Making collections and their storage, so that a failure halfway leaks nothing even if the block goes on.
import { initialize } from "../barriers/words.js";
import { signal } from "../engines/state.js";
import { free, requireAnchor, Shared } from "../objects/shared.js";
import { allocateStorage, allocationMark, releaseAllocations } from "../transaction/allocations.js";
import { transactCalling } from "../transaction/blocks.js";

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

export function allocateHolding(...values: unknown[]): number {
  return allocateFilled(values.length, (slots) => {
    for (let index = 0; index < values.length; index++) initialize(slots + index, values[index]);
  });
}
