// Gives each class one number in all threads. The list only grows, outside any transaction:
// a number must not be taken back when the block that first used the class is undone.
import { TstmError } from "../errors.js";
import { blobSpells, createBlobIn, decodeBlob } from "./blobs.js";
import { createStorage } from "./blocks.js";
import { CLASS_LIST_INDEX } from "./layout.js";
import { heap } from "./memory.js";
import { loadAcquire } from "./ordering.js";
import { destroyTaken, pushTaken, reserveTaken, takenCount } from "./taken.js";
import { TAKEN_COUNT, thread } from "./threads.js";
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
    const known = findEntry(newest, (entry) => blobSpells(blobAddress(signatureWord(entry)), signature));
    if (known !== 0) return f64[known + NUMBER];

    const number = newest === 0 ? 1 : f64[newest + NUMBER] + 1;
    if (number > MAX_CLASSES) throw new TstmError("LIMIT", `A heap has room for ${MAX_CLASSES} shared classes.`);
    if (tryToRegister(signature, number, newest)) return number;
  }
}

/** Until it is in the list, the entry is among the thread's taken blocks, so that a death does not lose it. */
function tryToRegister(signature: string, number: number, newest: number): boolean {
  const { i32, f64 } = heap;
  const mark = takenCount();
  try {
    reserveTaken();
    const entry = createStorage(SIGNATURE);
    pushTaken(entry, SIGNATURE);
    createBlobIn(entry + SIGNATURE, signature);
    f64[entry + NEXT] = newest;
    f64[entry + NUMBER] = number;
    i32[2 * thread.record + TAKEN_COUNT] = mark;
    if (Atomics.compareExchange(i32, CLASS_LIST_INDEX, newest, entry) === newest) return true;
    i32[2 * thread.record + TAKEN_COUNT] = mark + 1;
    return false;
  } finally {
    destroyTaken(mark);
  }
}

const signatureWord = (entry: number): number => heap.i32[2 * (entry + SIGNATURE)];

export function signatureForNumber(number: number): string | undefined {
  const entry = findEntry(loadAcquire(CLASS_LIST_INDEX), (candidate) => heap.f64[candidate + NUMBER] === number);
  return entry === 0 ? undefined : (decodeBlob(signatureWord(entry)) as string);
}
