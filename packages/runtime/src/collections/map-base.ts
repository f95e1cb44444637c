import { declareClass } from "../objects/classes.js";
import { printAs, Shared } from "../objects/shared.js";
import { transact, transactCalling } from "../transaction/blocks.js";
import { populate } from "./construction.js";
import { keyAt, pairAt, valueAt } from "./entries.js";
import { sizeOf } from "./operations.js";

/** A symbol, so that no member of a user's subclass can clash with it. */
export const ITERATE: unique symbol = Symbol("iterate");

/** The part of Map's interface that is the same for SharedMap and SharedSortedMap. */
export abstract class SharedMapBase<K, V> extends Shared implements Iterable<[K, V]> {
  abstract get(key: K): V | undefined;
  abstract has(key: K): boolean;
  abstract set(key: K, value: V): this;
  abstract [ITERATE]<T>(itemAt: (entry: number) => T): IterableIterator<T>;

  /** O(1). A block that reads it conflicts with every insertion and deletion. */
  get size(): number {
    return sizeOf(this);
  }

  /** The value of `key`, which is set to `value` first if it is absent. Costs as `set` does. */
  getOrInsert(key: K, value: V): V {
    return transact(getOrSet<K, V>, this, key, () => value);
  }

  /** As `getOrInsert`, but calls `compute` for the value, and only if it is needed. */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    return transactCalling(compute, () => getOrSet(this, key, compute));
  }

  /** One transaction, of one step of an iterator for each entry. */
  forEach(action: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    transactCalling(action, () => {
      const visit = action.bind(thisArg);
      for (const [key, value] of this[ITERATE](pairAt<K, V>)) visit(value, key, this);
    });
  }

  /** Reads no value, so it does not conflict with a change of one. */
  keys(): IterableIterator<K> {
    return this[ITERATE](keyAt<K>);
  }

  values(): IterableIterator<V> {
    return this[ITERATE](valueAt<V>);
  }

  entries(): IterableIterator<[K, V]> {
    return this[ITERATE](pairAt<K, V>);
  }

  /** Live, like a Map's. A step costs as `get` does, and outside a block it is a transaction. */
  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this[ITERATE](pairAt<K, V>);
  }

  /** The entries at one moment, as the constructor takes them. */
  toJSON(): [K, V][] {
    return transact(() => [...this[ITERATE](pairAt<K, V>)]);
  }
}

function getOrSet<K, V>(map: SharedMapBase<K, V>, key: K, compute: (key: K) => V): V {
  if (map.has(key)) return map.get(key) as V;
  const value = compute(key === 0 ? (0 as K) : key);
  map.set(key, value);
  return value;
}

/** As Map's constructor does, this goes through `set`, which a subclass may have replaced. */
export function populateMap<K, V>(
  map: SharedMapBase<K, V>,
  entries: Iterable<readonly [K, V]> | null | undefined,
  isSetReplaced: boolean,
): void {
  const add = (entry: readonly [K, V]): void => {
    if (Object(entry) !== entry) throw new TypeError(`An entry is a [key, value] pair, not ${String(entry)}.`);
    map.set(entry[0], entry[1]);
  };
  populate(map, entries, add, isSetReplaced ? map.set : undefined);
}

declareClass(SharedMapBase, "tstm#SharedMapBase", []);
printAs<SharedMapBase<unknown, unknown>>(SharedMapBase, (map) => new Map(map[ITERATE](pairAt)));
