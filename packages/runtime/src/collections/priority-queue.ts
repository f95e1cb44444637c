import { compare } from "../barriers/comparing.js";
import { EQ } from "../engines/facts.js";
import { declareClass } from "../objects/classes.js";
import { printAs, Shared } from "../objects/shared.js";
import { retry } from "../transaction/attempts.js";
import { transact } from "../transaction/blocks.js";
import { initializeFields } from "./construction.js";
import { keyAt, valueAt } from "./entries.js";
import { SharedIterator } from "./iterator.js";
import { compareKeys } from "./key-order.js";
import { locate, openCollection, operate, sizeOf } from "./operations.js";
import {
  clearTree,
  extendToFirst,
  insertAt,
  LEFT,
  nodeAt,
  nodesInOrder,
  outermost,
  pathBy,
  releaseTree,
  removeAt,
  RIGHT,
  ROOT,
  TREE_FIELDS,
} from "./tree.js";
import type { Untyped } from "./untyped.js";

/**
 * The item with the least priority leaves first; among equals, the one that came first.
 * A `put` conflicts with those of nearby priorities, and with a `take` only near the front.
 */
export class SharedPriorityQueue<T = Untyped> extends Shared implements Iterable<T> {
  constructor() {
    super();
    initializeFields(this, 0, 0);
  }

  /** O(1). A block that reads it conflicts with every `put` and `take`. */
  get size(): number {
    return sizeOf(this);
  }

  /** O(log size). */
  put(item: T, priority: number): void {
    if (typeof priority !== "number") throw new TypeError(`A priority is a number, not ${typeof priority}.`);
    if (priority !== priority) throw new RangeError("A priority cannot be NaN.");
    transact(insert, this, item, priority);
  }

  /** O(log size). Retries while the queue is empty. */
  take(): T {
    return transact(removeFirst, this, true) as T;
  }

  /** As `take`, but undefined if the queue is empty. */
  poll(): T | undefined {
    return transact(removeFirst, this, false) as T | undefined;
  }

  /** The item that `take` would return. O(log size). */
  peek(): T | undefined {
    return operate(readFirst, this, valueAt<T>);
  }

  /** The priority of that item. O(log size). */
  peekPriority(): number | undefined {
    return operate(readFirst, this, keyAt<number>);
  }

  /** O(size). */
  clear(): void {
    transact(() => clearTree(openCollection(this)));
  }

  /** The items at the time of the call, in the order in which they would leave. O(size). */
  [Symbol.iterator](): IterableIterator<T> {
    const items = itemsOf(this);
    return new SharedIterator(0, (index) =>
      index < items.length ? { value: items[index], next: index + 1 } : undefined,
    );
  }

  toJSON(): T[] {
    return itemsOf(this);
  }
}

function insert(queue: Shared, item: unknown, priority: number): void {
  const tree = openCollection(queue);
  // Passing equals on the right keeps them in their order of arrival, with no counter for all puts to fight over.
  const path = pathBy(tree, (node) => (compareKeys(priority, keyAt(node)) < 0 ? LEFT : RIGHT));
  insertAt(tree, path, priority, item);
}

function removeFirst(queue: Shared, waits: boolean): unknown {
  const tree = openCollection(queue);
  if (compare(EQ, tree + ROOT, 0)) return waits ? retry() : undefined;
  const path = extendToFirst([tree + ROOT]);
  const item = valueAt(nodeAt(path));
  removeAt(tree, path);
  return item;
}

function readFirst<R>(queue: Shared, partAt: (node: number) => R): R | undefined {
  const node = locate(outermost, openCollection(queue), LEFT, undefined);
  return node === 0 ? undefined : partAt(node);
}

function itemsOf<T>(queue: SharedPriorityQueue<T>): T[] {
  return transact(() => nodesInOrder(openCollection(queue)).map(valueAt<T>));
}

declareClass(SharedPriorityQueue, "tstm#SharedPriorityQueue", TREE_FIELDS, releaseTree);
printAs<SharedPriorityQueue<unknown>>(SharedPriorityQueue, itemsOf);
