import { readInteger } from "../barriers/reading.js";
import { declareClass } from "../objects/classes.js";
import type { Shared } from "../objects/shared.js";
import { transact } from "../transaction/blocks.js";
import { initializeFields } from "./construction.js";
import { KEY, keyAt, pairAt, VALUE, valueAt } from "./entries.js";
import { SharedIterator } from "./iterator.js";
import { compareKeys, isSortable, requireSortable, type SortedKey } from "./key-order.js";
import { ITERATE, populateMap, SharedMapBase } from "./map-base.js";
import { limitSteps, locate, openCollection, operate } from "./operations.js";
import { writeItem } from "./pointers.js";
import { compareShortText } from "./short-text.js";
import {
  clearTree,
  insertAt,
  LEFT,
  opposite,
  pathBy,
  releaseTree,
  removeAt,
  RIGHT,
  ROOT,
  type Side,
  TREE_FIELDS,
} from "./tree.js";
import type { Untyped } from "./untyped.js";

export interface RangeOptions {
  /** The range includes `to`. */
  inclusive?: boolean;
  /** The same entries, from the greatest key down. */
  reverse?: boolean;
}

/**
 * Map's interface, in the order of the keys: numbers and bigints by value, then strings by code unit.
 * A lookup conflicts only with a change to its result. Insertions and deletions conflict with those of nearby keys.
 */
export class SharedSortedMap<K = Untyped, V = Untyped> extends SharedMapBase<K, V> {
  constructor(entries?: Iterable<readonly [K, V]> | null) {
    super();
    initializeFields(this, 0, 0);
    populateMap(this, entries, this.set !== SharedSortedMap.prototype.set);
  }

  /** O(log size). */
  get(key: K): V | undefined {
    return operate(getValue, this, key) as V | undefined;
  }

  /** O(log size). */
  has(key: K): boolean {
    return operate(nodeOf, this, key) !== 0;
  }

  /** O(log size). A key that has no place in the order, such as NaN, is an error. */
  set(key: K, value: V): this {
    operate(setValue, this, requireSortable(key), value);
    return this;
  }

  /** O(log size). An object in the entry is not freed. */
  delete(key: K): boolean {
    return operate(removeKey, this, key);
  }

  /** O(size). */
  clear(): void {
    transact(() => clearTree(openCollection(this)));
  }

  /** The entry with the least key. O(log size), as are the next five. */
  first(): [K, V] | undefined {
    return operate(nearestPair<K, V>, this, undefined, RIGHT);
  }

  /** The entry with the greatest key. */
  last(): [K, V] | undefined {
    return operate(nearestPair<K, V>, this, undefined, LEFT);
  }

  /** The last entry at or before `key`. */
  floor(key: K): [K, V] | undefined {
    return operate(nearestPair<K, V>, this, boundAt(key, true), LEFT);
  }

  /** The first entry at or after `key`. */
  ceiling(key: K): [K, V] | undefined {
    return operate(nearestPair<K, V>, this, boundAt(key, true), RIGHT);
  }

  /** The last entry before `key`. */
  lower(key: K): [K, V] | undefined {
    return operate(nearestPair<K, V>, this, boundAt(key, false), LEFT);
  }

  /** The first entry after `key`. */
  higher(key: K): [K, V] | undefined {
    return operate(nearestPair<K, V>, this, boundAt(key, false), RIGHT);
  }

  /**
   * The entries with `from <= key < to`; undefined leaves an end open. Live, at O(log size) a step.
   * It does not conflict with changes outside the range.
   */
  range(from?: K, to?: K, { inclusive = false, reverse = false }: RangeOptions = {}): IterableIterator<[K, V]> {
    const low = from === undefined ? undefined : boundAt(from, true);
    const high = to === undefined ? undefined : boundAt(to, inclusive);
    return reverse
      ? iterate(this, high, { side: LEFT, end: low }, pairAt<K, V>)
      : iterate(this, low, { side: RIGHT, end: high }, pairAt<K, V>);
  }

  [ITERATE]<T>(itemAt: (entry: number) => T): IterableIterator<T> {
    return iterate(this, undefined, { side: RIGHT, end: undefined }, itemAt);
  }

  get [Symbol.toStringTag](): string {
    return "SharedSortedMap";
  }
}

function search(tree: number, key: SortedKey): number {
  let node = readInteger(tree + ROOT);
  for (let steps = 0, side; node !== 0 && (side = sideOf(key, node)); node = readInteger(node + side))
    limitSteps(++steps);
  return node;
}

/** Undefined if the node holds `key`. */
function sideOf(key: SortedKey, node: number): Side | undefined {
  const quickly = typeof key === "string" ? compareShortText(key, node + KEY) : undefined;
  const order = quickly ?? compareKeys(key, keyAt(node));
  return order === 0 ? undefined : order < 0 ? LEFT : RIGHT;
}

const nodeOf = (map: Shared, key: unknown): number => nodeIn(openCollection(map), key);

/** @outOfLine */
export function nodeIn(tree: number, key: unknown): number {
  return isSortable(key) ? locate(search, tree, key, undefined) : 0;
}

function getValue(map: Shared, key: unknown): unknown {
  const node = nodeOf(map, key);
  return node === 0 ? undefined : valueAt(node);
}

function setValue(map: Shared, key: SortedKey, value: unknown): void {
  setInTree(openCollection(map), key, value);
}

/** @outOfLine */
export function setInTree(tree: number, key: SortedKey, value: unknown): void {
  const found = nodeIn(tree, key);
  if (found !== 0) writeItem(found + VALUE, value);
  else insertAt(tree, pathTo(tree, key), key, value);
}

/** @outOfLine */
function removeKey(map: Shared, key: unknown): boolean {
  if (nodeOf(map, key) === 0) return false;
  const tree = openCollection(map);
  removeAt(tree, pathTo(tree, key as SortedKey));
  return true;
}

const pathTo = (tree: number, key: SortedKey): number[] => pathBy(tree, (node) => sideOf(key, node));

/** One end of a range; undefined if it is open. */
type Bound = { readonly key: SortedKey; readonly isIncluded: boolean } | undefined;

/** The side towards which a scan moves, and where it stops. */
interface Course {
  readonly side: Side;
  readonly end: Bound;
}

const boundAt = (key: unknown, isIncluded: boolean): Bound => ({ key: requireSortable(key), isIncluded });

/** Whether the node lies on this side of the bound. */
function liesTo(side: Side, bound: Bound, node: number): boolean {
  if (bound === undefined) return true;
  const boundSide = sideOf(bound.key, node);
  return boundSide === undefined ? bound.isIncluded : boundSide !== side;
}

/** The first node that a scan from `start` meets, or 0. */
function nearest(tree: number, start: Bound, { side, end }: Course): number {
  const back = opposite(side);
  let best = 0;
  for (let node = readInteger(tree + ROOT), steps = 0; node !== 0; limitSteps(++steps)) {
    const isAhead = liesTo(side, start, node);
    if (isAhead) best = node;
    node = readInteger(node + (isAhead ? back : side));
  }
  return best !== 0 && liesTo(back, end, best) ? best : 0;
}

function nearestPair<K, V>(map: Shared, start: Bound, side: Side): [K, V] | undefined {
  const node = locate(nearest, openCollection(map), start, { side, end: undefined });
  return node === 0 ? undefined : pairAt(node);
}

function iterate<T>(map: Shared, first: Bound, course: Course, itemAt: (node: number) => T): IterableIterator<T> {
  return new SharedIterator<Bound, T>(first, (start) => {
    const node = locate(nearest, openCollection(map), start, course);
    return node === 0 ? undefined : { value: itemAt(node), next: { key: keyAt(node), isIncluded: false } };
  });
}

declareClass(SharedSortedMap, "tstm#SharedSortedMap", TREE_FIELDS, releaseTree);
