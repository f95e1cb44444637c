// The two kinds of block whose words are values: objects, and the storage of collections. A new one is left in hand.
import { allocate, dropBlock } from "./allocator.js";
import { takeInHand } from "./hand.js";
import { PAGE_SHIFT } from "./layout.js";
import { heap } from "./memory.js";
import { fence } from "./ordering.js";
import { GENERATION_FLOOR, pageRecord } from "./pages.js";
import { blobAddress, GENERATION_MASK, isBlob, LIVE, TAGGED, UNDEFINED } from "./words.js";

/** A live object with every field undefined. */
export function createObject(classNumber: number, fieldCount: number): number {
  const { i32 } = heap;
  let object = allocate(1 + fieldCount);
  // A cell that has used up its generations is never freed, or an old reference would come back to life.
  while (i32[2 * object + 1] === GENERATION_MASK) object = allocate(1 + fieldCount);

  const generation = i32[2 * object + 1] + 1;
  const floor = pageRecord(object >> PAGE_SHIFT) + GENERATION_FLOOR;
  if (generation > i32[floor]) i32[floor] = generation;
  for (let slot = object + 1; slot <= object + fieldCount; slot++) {
    i32[2 * slot] = UNDEFINED;
    i32[2 * slot + 1] = TAGGED;
  }
  i32[2 * object] = classNumber;
  // Whoever sees the object alive must see its class.
  fence();
  i32[2 * object + 1] = LIVE | generation;
  return object;
}

/** Slots 1 to `slotCount`, each the number 0. */
export function createStorage(slotCount: number): number {
  const storage = allocate(1 + slotCount);
  heap.i32[2 * storage] = slotCount;
  if (slotCount > 16) heap.f64.fill(0, storage + 1, storage + 1 + slotCount);
  else for (let slot = 1; slot <= slotCount; slot++) heap.f64[storage + slot] = 0;
  return storage;
}

/** Fixed when the storage is made. */
export function capacityOf(storage: number): number {
  return heap.i32[2 * storage];
}

/**
 * Frees a block, with the strings and bigints in its first `slotCount` slots. Its holder is as for `takeInHand`, and keeps
 * it to the last, so that another thread can begin again.
 */
export function destroy(block: number, slotCount: number, holder: number, emptied: number): void {
  const { i32 } = heap;
  for (let slot = block + 1; slot <= block + slotCount; slot++) {
    if (!isBlob(i32[2 * slot], i32[2 * slot + 1])) continue;
    takeInHand(blobAddress(i32[2 * slot]), 2 * slot + 1, 0);
    dropBlock();
  }
  takeInHand(block, holder, emptied);
  dropBlock();
}
