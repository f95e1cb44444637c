import { declareClass } from "../objects/classes.js";
import type { Shared } from "../objects/shared.js";
import { valueAt } from "./entries.js";
import {
  clearTrie,
  createTrie,
  entryOf,
  hasKey,
  iterateTrie,
  releaseTrie,
  removeKey,
  setInTrie,
  TRIE_FIELDS,
} from "./hash-trie.js";
import { ITERATE, populateMap, SharedMapBase } from "./map-base.js";
import { openCollection, operate } from "./operations.js";
import type { Untyped } from "./untyped.js";

/**
 * Map's interface, with its key equality. Iteration order is unspecified.
 * An operation on a key hashes it and follows about log16(size) links, whichever keys the map holds.
 */
export class SharedMap<K = Untyped, V = Untyped> extends SharedMapBase<K, V> {
  constructor(entries?: Iterable<readonly [K, V]> | null) {
    super();
    createTrie(this);
    populateMap(this, entries, this.set !== SharedMap.prototype.set);
  }

  /** O(log size). Conflicts only with a change to this key. */
  get(key: K): V | undefined {
    return operate(getValue, this, key) as V | undefined;
  }

  /** O(log size). Conflicts only with the insertion or deletion of this key. */
  has(key: K): boolean {
    return operate(hasKey, this, key);
  }

  /** O(log size). An insertion also conflicts with the insertion or deletion of a key with a neighbouring hash. */
  set(key: K, value: V): this {
    operate(setValue, this, key, value);
    return this;
  }

  /** O(log size). Conflicts as an insertion does. An object in the entry is not freed. */
  delete(key: K): boolean {
    return operate(removeKey, this, key);
  }

  /** O(size). */
  clear(): void {
    operate(clearTrie, this);
  }

  [ITERATE]<T>(itemAt: (entry: number) => T): IterableIterator<T> {
    return iterateTrie(this, itemAt);
  }

  get [Symbol.toStringTag](): string {
    return "SharedMap";
  }
}

function getValue(map: Shared, key: unknown): unknown {
  const entry = entryOf(map, key);
  return entry === 0 ? undefined : valueAt(entry);
}

function setValue(map: Shared, key: unknown, value: unknown): void {
  setInTrie(openCollection(map), key, value);
}

declareClass(SharedMap, "tstm#SharedMap", TRIE_FIELDS, releaseTrie);
