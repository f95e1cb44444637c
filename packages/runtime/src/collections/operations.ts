// What the methods of all collections have in common.
import { asOneFact } from "../barriers/comparing.js";
import { read, readInteger } from "../barriers/reading.js";
import { openUnfreed } from "../barriers/references.js";
import { tryIncrement, write } from "../barriers/writing.js";
import { isLogging } from "../engines/read-log.js";
import { REPLAYING, signal, tx } from "../engines/state.js";
import { readForAnyCode, requireAnchor, type Shared } from "../objects/shared.js";
import { transact } from "../transaction/blocks.js";
import { ensureConsistent } from "../transaction/consistency.js";

/** The slot in which a map, a set or a priority queue counts its entries. */
export const SIZE = 1;

/** In a transaction: where the collection's slots are. */
export function openCollection(collection: Shared): number {
  return openUnfreed(requireAnchor(collection, "This method"));
}

const readSize = (collection: Shared): number => readInteger(openCollection(collection) + SIZE);

export function sizeOf(collection: Shared): number {
  return readForAnyCode(readSize, collection, undefined) as number;
}

/** Log entries that `addToSize` can take. */
export const SIZE_WRITES = 2;

/** Does not read the size, so that it is no cause of conflict. */
export function addToSize(collection: number, change: number): void {
  addToCount(collection + SIZE, change);
}

export function addToCount(slot: number, change: number): void {
  if (!tryIncrement(slot, change)) write(slot, Number(read(slot)) + change);
}

/** The transaction is one method and nothing else, so running it again costs less than guarding it with facts. */
let isLone = false;

/** `transact`, for an operation that may call `locate`. */
export function operate<A, B, C, T>(operation: (a: A, b: B, c: C) => T, a: A, b: B, c: C): T;
export function operate<A, B, T>(operation: (a: A, b: B) => T, a: A, b: B): T;
export function operate<A, T>(operation: (a: A) => T, a: A): T;
export function operate<T>(
  operation: (a: unknown, b: unknown, c: unknown) => T,
  a: unknown,
  b?: unknown,
  c?: unknown,
): T {
  if (tx.depth > 0) return operation(a, b, c);
  isLone = true;
  try {
    return transact(operation, a, b, c);
  } finally {
    isLone = false;
  }
}

type Search<A, B> = (start: number, a: A, b: B) => number;

/** Runs a search that only reads. The block then depends on what it found, and not on the way there. */
export function locate<A, B>(search: Search<A, B>, start: number, a: A, b: B): number {
  if (isLone || !isLogging()) return search(start, a, b);
  const first = { found: undefined as number | undefined };
  asOneFact(findsTheSame<A, B>, first, search, start, a, b);
  return first.found!;
}

function findsTheSame<A, B>(first: { found?: number }, search: Search<A, B>, start: number, a: A, b: B): boolean {
  const found = search(start, a, b);
  return found === (first.found ??= found);
}

/** No whole structure has a longer path. */
const LONGEST_PATH = 64;

/** Ends a walk that a torn view has led in a circle. A search that validation runs again has no log to fill. */
export function limitSteps(steps: number): void {
  if (steps <= LONGEST_PATH) return;
  if ((tx.flags & REPLAYING) !== 0) throw signal;
  ensureConsistent();
}
