// Turning values into words.
import { TstmError } from "../errors.js";
import { createBlobIn } from "../heap/blobs.js";
import { heap } from "../heap/memory.js";
import { constantWord, NOT_A_NUMBER, referenceTo, TAGGED } from "../heap/words.js";
import { type Anchor, anchorOf } from "../objects/handles.js";
import { openUnfreed } from "./references.js";

export function storeBits(target: number, low: number, high: number): void {
  heap.i32[2 * target] = low;
  heap.i32[2 * target + 1] = high;
}

export function storeNumber(target: number, value: number): void {
  if (value === value) heap.f64[target] = value;
  else storeBits(target, NOT_A_NUMBER, TAGGED);
}

/** Throws unless `value` can be stored. Returns its anchor if it is an object. */
export function admit(value: unknown): Anchor | undefined {
  const type = typeof value;
  if (value === null || (type !== "object" && type !== "function" && type !== "symbol")) return undefined;
  const anchor = anchorOf(value);
  if (anchor === undefined) {
    const what =
      type === "object" ? `An object of class ${Object.getPrototypeOf(value)?.constructor?.name}` : `A ${type}`;
    throw new TstmError(
      "NOT_SHAREABLE",
      `${what} cannot be put in shared memory, which holds numbers, bigints, strings, booleans, null, undefined ` +
        "and instances of Shared classes.",
    );
  }
  openUnfreed(anchor);
  return anchor;
}

/** `value` has been admitted, with this `anchor`, and is no string or bigint. */
export function storeWord(target: number, value: unknown, anchor: Anchor | undefined): void {
  if (typeof value === "number") storeNumber(target, value);
  else if (anchor !== undefined) storeBits(target, anchor.address, referenceTo(anchor.header));
  else storeBits(target, constantWord(value as undefined | null | boolean), TAGGED);
}

/** Fills a slot of storage that the innermost block has just allocated, and that holds no string yet. */
export function initialize(address: number, value: unknown): void {
  if (typeof value === "string" || typeof value === "bigint") createBlobIn(address, value);
  else storeWord(address, value, admit(value));
}
