// What compiled code calls before something looks at an object in a way that would miss a hold or find a tombstone.
import { tx } from "../engines/state.js";
import { hasTombstones, removeTombstone, removeTombstones, removeTombstonesOf, sweepTombstones } from "./deletions.js";
import { forEachEntry, HeldIterator, type Part } from "./held-iterator.js";
import { applyHolds, hasHolds, refuseHolds, releaseHold, releaseHolds } from "./held-removals.js";
import { type Kind, kindOf, mapKind } from "./keyed.js";
import { addOverlay, canOverlay } from "./overlay.js";
import { visitWithin } from "./reach.js";
import { isObject, unwrap } from "./subjects.js";

/**
 * Lets the removals and deletions so far take effect: those within `value` if that is plain data, and otherwise all.
 * If it is a Map or a Set, its later ones do so at once.
 */
export function settle<T = void>(value?: T): T {
  if (tx.depth <= 0) return value as T;
  if ((hasHolds() || hasTombstones()) && !(isObject(value) && visitWithin(value, settleOne))) {
    releaseHolds();
    removeTombstones();
  }
  if (value instanceof Map || value instanceof Set) refuseHolds(unwrap(value));
  return value as T;
}

function settleOne(object: object): void {
  releaseHold(object);
  removeTombstonesOf(object);
}

export function settleAtEnd(): void {
  applyHolds();
  sweepTombstones();
}

/** Before asking whether the object has the key, or, with no key, which keys it has. */
export function exposed<T>(object: T, key?: unknown): T {
  if (tx.depth <= 0 || !isObject(object)) return object;
  if (key === undefined || isObject(key)) removeTombstonesOf(unwrap(object));
  else removeTombstone(unwrap(object), key as PropertyKey);
  return object;
}

/** What to iterate instead of `value`, so that the loop sees the removals which its own turns make. */
export function iterated<T>(value: T): T {
  if (tx.depth <= 0 || typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const kind = kindOf(value);
  if (kind?.isOrdered) return iterableFor(value, kind) as T;
  const prototype = Object.getPrototypeOf(value);
  const isBuiltIn = prototype === MAP_ITERATOR || prototype === SET_ITERATOR;
  return isBuiltIn ? (settlingIterator(value as unknown as Iterator<unknown>) as T) : value;
}

const MAP_ITERATOR: unknown = Object.getPrototypeOf(new Map().keys());
const SET_ITERATOR: unknown = Object.getPrototypeOf(new Set().keys());

/** Which collection a built-in iterator is over cannot be known. */
function settlingIterator(iterator: Iterator<unknown>): object {
  return Object.create(MAP_ITERATOR as object, { next: { value: () => settle(iterator).next() } });
}

function iterableFor(collection: object, kind: Kind): object {
  if (Object.getPrototypeOf(collection) === kind.prototype) return new Iterated(collection as never, kind);
  if (canOverlay(collection, kind)) addOverlay(collection, kind);
  return collection;
}

/** Stands for a plain Map or Set that has no hold yet. Giving it the overlay would cost far more. */
class Iterated {
  constructor(
    private readonly collection: Map<unknown, unknown>,
    private readonly kind: Kind,
  ) {}

  #iterate(name: Part | typeof Symbol.iterator, part: Part): unknown {
    const { collection, kind } = this;
    return collection[name] === kind.prototype[name] ? new HeldIterator(collection, kind, part) : collection[name]();
  }

  [Symbol.iterator](): unknown {
    return this.#iterate(Symbol.iterator, this.kind === mapKind ? "entries" : "values");
  }

  keys(): unknown {
    return this.#iterate("keys", "keys");
  }

  values(): unknown {
    return this.#iterate("values", "values");
  }

  entries(): unknown {
    return this.#iterate("entries", "entries");
  }

  forEach(callback: () => void, self?: unknown): void {
    const { collection, kind } = this;
    if (collection.forEach === kind.prototype.forEach) forEachEntry(collection, kind, callback, self);
    else collection.forEach(callback, self);
  }
}
