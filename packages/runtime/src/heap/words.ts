// How a 64-bit word holds a value. A number is itself; everything else hides in the bit patterns of NaN.
//
//   high half             low half
//   0xFFF00000            address << 2 | tag     a constant, a string or a bigint (0 would be -Infinity)
//   0xFFF00000 | gen      address                a reference to an object, gen >= 1
//   0x7FF00000 | gen      class number           the header of a live object, and no other word in the heap
//
// Such a word moves as two halves, because a JavaScript number does not keep a NaN's bits.

export const TAGGED = 0xfff00000 | 0;
export const LIVE = 0x7ff00000;
export const GENERATION_MASK = 0xfffff;

export const TAG_MASK = 7;
const CONSTANT_TAG = 1;
export const STRING_TAG = 2;
export const BIGINT_TAG = 3;

const CONSTANTS = [undefined, null, false, true, NaN] as const;
export const UNDEFINED = (0 << 3) | CONSTANT_TAG;
export const NULL = (1 << 3) | CONSTANT_TAG;
export const FALSE = (2 << 3) | CONSTANT_TAG;
export const TRUE = (3 << 3) | CONSTANT_TAG;
export const NOT_A_NUMBER = (4 << 3) | CONSTANT_TAG;

/** Fills the fields of an array that this thread has taken out of sharing. It is no value: whoever reads it waits. */
export function privateWord(threadNumber: number): number {
  return NOT_A_NUMBER + (threadNumber << 3);
}

export function ownerOfPrivate(low: number): number {
  return (low - NOT_A_NUMBER) >> 3;
}

export function isPrivate(low: number, high: number): boolean {
  return high === TAGGED && low > NOT_A_NUMBER && (low & TAG_MASK) === CONSTANT_TAG;
}

/** Undefined, null, a boolean or NaN. */
export function isConstant(low: number, high: number): boolean {
  return high === TAGGED && (low & TAG_MASK) === CONSTANT_TAG && low >>> 0 <= NOT_A_NUMBER;
}

export function isReference(high: number): boolean {
  return high >>> 0 > TAGGED >>> 0;
}

/** The header that the target of a reference has for as long as it lives. */
export function headerOf(referenceHigh: number): number {
  return referenceHigh & 0x7fffffff;
}

export function referenceTo(header: number): number {
  return header | TAGGED;
}

export function isLive(header: number): boolean {
  return header > LIVE;
}

export function isNumber(low: number, high: number): boolean {
  return (high & LIVE) !== LIVE || (low === 0 && (high & GENERATION_MASK) === 0);
}

export function isBlob(low: number, high: number): boolean {
  return high === TAGGED && (low & TAG_MASK) >= STRING_TAG;
}

export function tagOf(low: number): number {
  return low & TAG_MASK;
}

/** Blocks start at even addresses, which leaves three bits for the tag. */
export function blobWord(address: number, tag: number): number {
  return (address << 2) | tag;
}

export function blobAddress(low: number): number {
  return (low & ~TAG_MASK) >>> 2;
}

export function constantOf(low: number): undefined | null | boolean | number {
  return CONSTANTS[low >> 3];
}

export function constantWord(value: undefined | null | boolean | number): number {
  if (typeof value === "number") return NOT_A_NUMBER;
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  return value === null ? NULL : UNDEFINED;
}

const scratch = new Float64Array(1);
const scratchHalves = new Int32Array(scratch.buffer);

export function numberOf(low: number, high: number): number {
  scratchHalves[0] = low;
  scratchHalves[1] = high;
  return scratch[0];
}
