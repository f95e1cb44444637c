import { read } from "../barriers/reading.js";
import { declareClass } from "../objects/classes.js";
import { printAs, readForAnyCode, Shared } from "../objects/shared.js";
import { retry } from "../transaction/attempts.js";
import { transact } from "../transaction/blocks.js";
import { openCollection } from "./operations.js";
import {
  append,
  capacityAt,
  clearQueue,
  createQueue,
  firstItem,
  hasItem,
  hasRoom,
  iterateQueue,
  QUEUE_FIELDS,
  releaseQueue,
  removeFirst,
  sizeAt,
} from "./queue-storage.js";
import type { Untyped } from "./untyped.js";

/**
 * First in, first out. `put` retries while the queue is full, `take` while it is empty, and neither runs again before
 * it can proceed. The two ends do not conflict with each other.
 */
export class SharedQueue<T = Untyped> extends Shared implements Iterable<T> {
  constructor(capacity: number = Infinity) {
    if (capacity !== Infinity && !(Number.isInteger(capacity) && capacity > 0)) {
      throw new RangeError(`A SharedQueue's capacity is a whole number above 0, not ${String(capacity)}.`);
    }
    super();
    createQueue(this, capacity);
  }

  /** O(1). A block that reads it conflicts with both ends. */
  get size(): number {
    return readForAnyCode(measure, this, sizeAt) as number;
  }

  /** Infinity if the queue has no bound. */
  get capacity(): number {
    return readForAnyCode(measure, this, capacityAt) as number;
  }

  /** O(1). Retries while the queue is full. */
  put(item: T): void {
    transact(enqueue, this, item, true);
  }

  /** As `put`, but returns false if the queue is full. */
  offer(item: T): boolean {
    return transact(enqueue, this, item, false);
  }

  /** O(1). Retries while the queue is empty. */
  take(): T {
    return transact(dequeue, this, true) as T;
  }

  /** As `take`, but undefined if the queue is empty. */
  poll(): T | undefined {
    return transact(dequeue, this, false) as T | undefined;
  }

  /** The item that `take` would return. O(1). */
  peek(): T | undefined {
    return transact(look, this) as T | undefined;
  }

  /** O(size). */
  clear(): void {
    transact(() => clearQueue(openCollection(this)));
  }

  /** From the front, taking nothing. Live, at O(1) a step; outside a block, each step is a transaction. */
  [Symbol.iterator](): IterableIterator<T> {
    return iterateQueue(this);
  }

  /** The items at one moment. */
  toJSON(): T[] {
    return transact(() => [...iterateQueue<T>(this)]);
  }
}

const measure = (collection: Shared, numberAt: (queue: number) => number): number =>
  numberAt(openCollection(collection));

function enqueue(collection: Shared, item: unknown, waits: boolean): boolean {
  const queue = openCollection(collection);
  if (!hasRoom(queue)) return waits && retry();
  append(queue, item);
  return true;
}

function dequeue(collection: Shared, waits: boolean): unknown {
  const queue = openCollection(collection);
  if (hasItem(queue)) return removeFirst(queue, read);
  return waits ? retry() : undefined;
}

function look(collection: Shared): unknown {
  const queue = openCollection(collection);
  return hasItem(queue) ? firstItem(queue) : undefined;
}

declareClass(SharedQueue, "tstm#SharedQueue", QUEUE_FIELDS, releaseQueue);
printAs(SharedQueue, (queue) => [...iterateQueue(queue)]);
