// Gives each class one number in all threads. The list only grows, outside any transaction:
// a number must not be taken back when the block that first used the class is undone.
import { TstmError } from "../errors.js";
import { deallocate } from "./allocator.js";
import { blobSpells, createBlob, decodeBlob } from "./blobs.js";
import { createStorage } from "./blocks.js";
import { CLASS_LIST_INDEX } from "./layout.js";
import { heap } from "./memory.js";
import { compareAndSet, loadAcquire } from "./ordering.js";
import { blobAddress } from "./words.js";

const [NEXT, NUMBER, SIGNATURE] = [1, 2, 3];
export const MAX_CLASSES = 65535;

function findEntry(newest: number, matches: (entry: number) => boolean): number {
  let entry = newest;
  while (entry !== 0 && !matches(entry)) entry = heap.f64[entry + NEXT];
  return entry;
}

/** Numbers start at 1. */
export function numberForSignature(signature: string): number {
  const { f64 } = heap;
  for (;;) {
    const newest = loadAcquire(CLASS_LIST_INDEX);
    const known = findEntry(newest, (entry) => blobSpells(blobAddress(f64[entry + SIGNATURE]), signature));
    if (known !== 0) return f64[known + NUMBER];

    const number = newest === 0 ? 1 : f64[newest + NUMBER] + 1;
    if (number > MAX_CLASSES) throw new TstmError("LIMIT", `A heap has room for ${MAX_CLASSES} shared classes.`);
    const entry = createStorage(3);
    try {
      f64[entry + SIGNATURE] = createBlob(signature);
    } catch (error) {
      deallocate(entry);
      throw error;
    }
    f64[entry + NEXT] = newest;
    f64[entry + NUMBER] = number;
    if (compareAndSet(CLASS_LIST_INDEX, newest, entry)) return number;
    deallocate(blobAddress(f64[entry + SIGNATURE]));
    deallocate(entry);
  }
}

export function signatureForNumber(number: number): string | undefined {
  const entry = findEntry(loadAcquire(CLASS_LIST_INDEX), (candidate) => heap.f64[candidate + NUMBER] === number);
  return entry === 0 ? undefined : (decodeBlob(heap.f64[entry + SIGNATURE]) as string);
}
