import { declareClass } from "../objects/classes.js";
import { printAs, Shared } from "../objects/shared.js";
import { transact, transactCalling } from "../transaction/blocks.js";
import { populate } from "./construction.js";
import { keyAt } from "./entries.js";
import {
  addIfAbsent,
  clearTrie,
  createTrie,
  hasKey,
  iterateTrie,
  releaseTrie,
  removeKey,
  TRIE_FIELDS,
} from "./hash-trie.js";
import { openCollection, operate, sizeOf } from "./operations.js";
import type { Untyped } from "./untyped.js";

/** What Set's methods take as their other set. Sets and maps, shared or plain, are such. */
export interface SetLike<T> {
  readonly size: number;
  has(item: T): boolean;
  keys(): Iterator<T>;
}

/** Set's interface, with the equality, the costs and the conflicts of a SharedMap's keys. */
export class SharedSet<T = Untyped> extends Shared implements Iterable<T> {
  constructor(items?: Iterable<T> | null) {
    super();
    createTrie(this);
    populate(this, items, (item) => this.add(item), this.add === SharedSet.prototype.add ? undefined : this.add);
  }

  /** O(1). A block that reads it conflicts with every insertion and deletion. */
  get size(): number {
    return sizeOf(this);
  }

  /** O(log size). */
  has(item: T): boolean {
    return operate(hasKey, this, item);
  }

  /** O(log size). It writes nothing if the item is there. */
  add(item: T): this {
    operate(addItem, this, item);
    return this;
  }

  /** O(log size). */
  delete(item: T): boolean {
    return operate(removeKey, this, item);
  }

  /** O(size). */
  clear(): void {
    operate(clearTrie, this);
  }

  /** One transaction, of one step of an iterator for each item. */
  forEach(action: (item: T, sameItem: T, set: this) => void, thisArg?: unknown): void {
    transactCalling(action, () => {
      const visit = action.bind(thisArg);
      for (const item of itemsOf(this)) visit(item, item, this);
    });
  }

  /** A plain Set, as are the next three. O(both sizes). */
  union<U>(other: SetLike<U>): Set<T | U> {
    return transactWith(other, () => new Set([...itemsOf(this), ...keysOf(other)]));
  }

  /** O(the smaller size). */
  intersection<U>(other: SetLike<U>): Set<T & U> {
    return transactWith(other, () => new Set(common(this, other) as Iterable<T & U>));
  }

  /** O(size). */
  difference(other: SetLike<unknown>): Set<T> {
    return transactWith(other, () => new Set(select(this, other, false)));
  }

  /** O(both sizes). */
  symmetricDifference<U>(other: SetLike<U>): Set<T | U> {
    return transactWith(other, () => new Set([...select(this, other, false), ...select(other, this, false)]));
  }

  /** O(size). */
  isSubsetOf(other: SetLike<unknown>): boolean {
    return transactWith(other, () => isEmpty(select(this, other, false)));
  }

  /** O(the other's size). */
  isSupersetOf(other: SetLike<unknown>): boolean {
    return transactWith(other, () => isEmpty(select(other, this, false)));
  }

  /** O(the smaller size). */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    return transactWith(other, () => isEmpty(common(this, other)));
  }

  keys(): IterableIterator<T> {
    return itemsOf(this);
  }

  values(): IterableIterator<T> {
    return itemsOf(this);
  }

  entries(): IterableIterator<[T, T]> {
    return iterateTrie(this, (entry) => [keyAt(entry), keyAt(entry)]);
  }

  /** Live, like a Set's. A step costs as `has` does, and outside a block it is a transaction. */
  [Symbol.iterator](): IterableIterator<T> {
    return itemsOf(this);
  }

  /** The items at one moment. */
  toJSON(): T[] {
    return transact(() => [...itemsOf(this)]);
  }

  get [Symbol.toStringTag](): string {
    return "SharedSet";
  }
}

const addItem = (set: Shared, item: unknown): number => addIfAbsent(openCollection(set), item, 0);
const itemsOf = <T>(set: SharedSet<T>): IterableIterator<T> => iterateTrie(set, keyAt<T>);
const keysOf = <T>(set: SetLike<T>): Iterable<T> => ({ [Symbol.iterator]: () => set.keys() });
const isEmpty = (items: Iterator<unknown>): boolean => items.next().done === true;

/** The items of `set` that `other` has, or those that it has not. */
function* select<T>(set: SetLike<T>, other: SetLike<unknown>, isInOther: boolean): Generator<T> {
  for (const item of keysOf(set)) if (Boolean(other.has(item)) === isInOther) yield item;
}

function common(set: SetLike<unknown>, other: SetLike<unknown>): Generator<unknown> {
  return set.size <= other.size ? select(set, other, true) : select(other, set, true);
}

/** The methods of a set that a user wrote are callbacks like any other. */
function transactWith<R>(other: SetLike<unknown>, operation: () => R): R {
  if (typeof other?.has !== "function" || typeof other.keys !== "function") {
    throw new TypeError("The other set needs a size, has() and keys().");
  }
  const isKnown = [SharedSet, Set, Map].some(({ prototype }) => Object.getPrototypeOf(other) === prototype);
  return transactCalling(isKnown ? undefined : other, operation);
}

declareClass(SharedSet, "tstm#SharedSet", TRIE_FIELDS, releaseTrie);
printAs<SharedSet<unknown>>(SharedSet, (set) => new Set(itemsOf(set)));
