// Privatization by quiescence. One transaction marks the array as private and waits until every write in flight has landed
// or been taken back; after that no attempt that can still commit, or write in place, has the array's address.
import { CAPACITY, LENGTH, STORAGE } from "../barriers/places.js";
import { readInteger } from "../barriers/reading.js";
import { storeBits } from "../barriers/words.js";
import { write } from "../barriers/writing.js";
import { SharedArray } from "../collections/array.js";
import { FREES, tx } from "../engines/state.js";
import { appendWrite, WRITE } from "../engines/write-log.js";
import { TstmError } from "../errors.js";
import { raiseCounter } from "../heap/counters.js";
import { REPUBLISHED_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { PRIVATE_ARRAYS, thread } from "../heap/threads.js";
import { NOT_A_NUMBER, privateWord, TAGGED } from "../heap/words.js";
import { addressOf } from "../objects/shared.js";
import { seize } from "../transaction/attempts.js";
import { ensureReady } from "../transaction/joining.js";
import { transact } from "../transaction/blocks.js";

const FIELDS = [STORAGE, LENGTH, CAPACITY];

interface Claim {
  readonly array: number;
  /** The values of FIELDS. */
  readonly fields: number[];
}

/**
 * Takes an array of numbers out of sharing while `work` runs, and gives it the elements themselves. Blocks that touch the
 * array wait meanwhile, as in `retry`. The view must not be used once `work` has returned.
 */
export function privatize<T>(array: SharedArray<number>, work: (elements: Float64Array) => T): T {
  const isAsync = (work as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === "AsyncFunction";
  if (!(array instanceof SharedArray) || typeof work !== "function" || isAsync)
    throw new TypeError("privatize() takes a SharedArray and a synchronous function.");
  if (tx.depth > 0)
    throw new TstmError("NESTED", "privatize() cannot run inside a block, which could not undo its work.");
  ensureReady();
  // If this thread dies meanwhile, those who wait for the array are told.
  heap.i32[2 * thread.record + PRIVATE_ARRAYS]++;
  try {
    return workOn(transact(takeOut, array), work);
  } finally {
    heap.i32[2 * thread.record + PRIVATE_ARRAYS]--;
  }
}

function workOn<T>(claim: Claim, work: (elements: Float64Array) => T): T {
  const [storage, length] = claim.fields;
  try {
    return work(heap.f64.subarray(storage + 1, storage + 1 + length));
  } finally {
    // Some NaNs are other values in this heap.
    for (let word = storage + 1; word <= storage + length; word++)
      if (Number.isNaN(heap.f64[word])) storeBits(word, NOT_A_NUMBER, TAGGED);
    raiseCounter(REPUBLISHED_ADDRESS);
    transact(putBack, claim);
  }
}

function takeOut(shared: SharedArray<number>): Claim {
  const array = addressOf(shared);
  const fields = FIELDS.map((slot) => readInteger(array + slot));
  seize();
  const [storage, length] = fields;
  for (let word = storage + 1; word <= storage + length; word++) {
    if (Number.isNaN(heap.f64[word]) && (heap.i32[2 * word] !== NOT_A_NUMBER || heap.i32[2 * word + 1] !== TAGGED))
      throw new TypeError(`privatize() takes an array of numbers, and element ${word - storage - 1} is none.`);
  }
  for (const slot of FIELDS) storeBits(appendWrite(array + slot, WRITE), privateWord(thread.number), TAGGED);
  // To an attempt that has seen the elements, it is as if they were freed: it has to validate before it trusts them.
  tx.flags |= FREES;
  return { array, fields };
}

function putBack({ array, fields }: Claim): void {
  FIELDS.forEach((slot, position) => write(array + slot, fields[position]));
}
