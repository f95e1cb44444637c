// What an entry of the read log can assert about memory, and how that is evaluated.
import { blobSpells, decodeBlob } from "../heap/blobs.js";
import { blockWords } from "../heap/allocator.js";
import { heap } from "../heap/memory.js";
import {
  blobAddress,
  constantOf,
  isBlob,
  isNumber,
  isPrivate,
  numberOf,
  STRING_TAG,
  TAGGED,
  tagOf,
} from "../heap/words.js";

// An entry's kind is form | relation | outcome. The outcome is logged, not the inverse relation, because of NaN.

/** The word has these bits. */
export const BITS = 0;
/** The word has these bits, and the object that they refer to lives. */
export const REFERENCE = 16;
/** The word stands in a relation to a number. */
export const NUMBER = 32;
/** The word stands in a relation to the word at another address. */
export const PAIR = 48;
/** The word stands in a relation to a value kept beside the log. */
export const VALUE = 64;
/** The word has, or has not, these bits. */
export const SAME = 80;
/** The word, combined with a mask, equals or differs from a result. */
export const MASKED = 96;
/** The entries that follow are the parts of one condition. */
export const GROUP = 112;
export const NOTHING = 128;
export const FORM_MASK = 240;
/** Later code relies on this entry, so the group that it lies in cannot stand in for it. */
export const PINNED = 256;

export function isAboutMemory(kind: number): boolean {
  return (kind & FORM_MASK) < GROUP;
}

/** Whether the program has the word's value, and not just an outcome or the runtime's assurance that an object lives. */
export function isPlainRead(kind: number): boolean {
  return kind === BITS || kind === REFERENCE;
}

/** The other word that an entry is about, or 0. */
export function secondAddress(kind: number, low: number): number {
  const form = kind & FORM_MASK;
  return form === PAIR || form === REFERENCE ? low : 0;
}

export const GT = 0;
export const GTE = 2;
export const LT = 4;
export const LTE = 6;
export const EQ = 8;
export const LOOSE_EQ = 10;
export const TRUTHY = 12;
export const RELATION_MASK = 14;

/** The relation with its sides exchanged. */
export function mirrored(relation: number): number {
  return relation < EQ ? relation ^ LT : relation;
}

// The relations of MASKED.
export const AND = 0;
export const OR = 2;

/** JavaScript's own operators, on values of any type. */
export function relate(relation: number, left: unknown, right: unknown): boolean {
  switch (relation) {
    case GT:
      return (left as number) > (right as number);
    case GTE:
      return (left as number) >= (right as number);
    case LT:
      return (left as number) < (right as number);
    case LTE:
      return (left as number) <= (right as number);
    case EQ:
      return left === right;
    case LOOSE_EQ:
      return left == right;
    default:
      return Boolean(left);
  }
}

/** As `relate`, kept apart so that the optimizer sees only numbers here. */
export function relateNumbers(relation: number, left: number, right: number): boolean {
  if (relation === GT) return left > right;
  if (relation === GTE) return left >= right;
  if (relation === LT) return left < right;
  if (relation === LTE) return left <= right;
  return relation === TRUTHY ? left !== 0 : left === right;
}

/** Stands for any object: comparing one by more than identity would run its `valueOf`. */
export const AN_OBJECT = {};

/** A racing commit can make this nonsense, which is harmless: the outcome is logged, and evaluated again. */
export function peek(address: number): unknown {
  const low = heap.i32[2 * address];
  const high = heap.i32[2 * address + 1];
  if (isNumber(low, high)) return numberOf(low, high);
  if (high !== TAGGED || isPrivate(low, high)) return AN_OBJECT;
  return isBlob(low, high) ? decodeBlob(low) : constantOf(low);
}

/** `operand` is a primitive. Undefined if the word's value alone does not decide. */
export function outcomeAgainst(relation: number, address: number, operand: unknown): boolean | undefined {
  const low = heap.i32[2 * address];
  if (isBlob(low, heap.i32[2 * address + 1]) && tagOf(low) === STRING_TAG && relation === EQ) {
    const blob = blobAddress(low);
    return typeof operand === "string" && blockWords(blob) > 0 && blobSpells(blob, operand);
  }
  const value = peek(address);
  const needsValueOf = relation < EQ || (relation === LOOSE_EQ && operand !== null && operand !== undefined);
  return value === AN_OBJECT && (needsValueOf || isPrivateAt(address)) ? undefined : relate(relation, value, operand);
}

export function outcomeBetween(relation: number, left: number, right: number): boolean | undefined {
  const operand = peek(right);
  if (operand !== AN_OBJECT) return outcomeAgainst(relation, left, operand);
  if (relation !== EQ || isPrivateAt(left) || isPrivateAt(right)) return undefined;
  return hasBits(left, heap.i32[2 * right], heap.i32[2 * right + 1]);
}

function isPrivateAt(address: number): boolean {
  return isPrivate(heap.i32[2 * address], heap.i32[2 * address + 1]);
}

export function hasBits(address: number, low: number, high: number): boolean {
  return heap.i32[2 * address] === low && heap.i32[2 * address + 1] === high;
}

export function masked(relation: number, value: number, mask: number): number {
  return relation === AND ? value & mask : value | mask;
}
