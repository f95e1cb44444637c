// The memory of a SharedQueue: a list of chunks. Item number n, counted from the queue's birth, is in slot
// n % CHUNK_ITEMS of its chunk. Each end has a count and a chunk of its own, and only compares the other end's count.
import { asOneFact, compare, comparePair } from "../barriers/comparing.js";
import { read, readInteger } from "../barriers/reading.js";
import { initialize } from "../barriers/words.js";
import { write } from "../barriers/writing.js";
import { GT } from "../engines/facts.js";
import { reserveWrites } from "../engines/write-log.js";
import type { Shared } from "../objects/shared.js";
import { allocateStorage, freeAtCommit } from "../transaction/allocations.js";
import { finishOrFree, initializeFields } from "./construction.js";
import { SharedIterator } from "./iterator.js";
import { openCollection } from "./operations.js";
import { admitItem, writeItem } from "./pointers.js";

export const QUEUE_FIELDS = ["#limit", "#taken", "#head", "#put", "#tail"].map((name) => ({ name }));
const CAPACITY = 1;
const TAKEN = 2;
const HEAD = 3;
const PUT = 4;
/** The chunk of the next item. It exists before that item does, so the head never runs off the list. */
const TAIL = 5;

const CHUNK_ITEMS = 30;
const NEXT = CHUNK_ITEMS + 1;

/** The counts outgrow 32 bits. */
function readCount(address: number): number {
  const count = read(address);
  return typeof count === "number" ? count : 0;
}

const slotOf = (chunk: number, count: number): number => (chunk + 1 + (count % CHUNK_ITEMS)) | 0;
const endsChunk = (count: number): boolean => count % CHUNK_ITEMS === CHUNK_ITEMS - 1;

export function createQueue(collection: Shared, capacity: number): void {
  const queue = initializeFields(collection, capacity, 0, 0, 0, 0);
  finishOrFree(collection, () => {
    const chunk = allocateStorage(NEXT);
    initialize(queue + HEAD, chunk);
    initialize(queue + TAIL, chunk);
  });
}

export function capacityAt(queue: number): number {
  return readCount(queue + CAPACITY);
}

export function sizeAt(queue: number): number {
  return readCount(queue + PUT) - readCount(queue + TAKEN);
}

export function hasItem(queue: number): boolean {
  return comparePair(GT, queue + PUT, queue + TAKEN);
}

export function hasRoom(queue: number): boolean {
  const capacity = capacityAt(queue);
  return capacity === Infinity || asOneFact(holdsFewerThan, queue, capacity);
}

function holdsFewerThan(queue: number, capacity: number): boolean {
  return compare(GT, queue + TAKEN, readCount(queue + PUT) - capacity);
}

/** @outOfLine */
export function append(queue: number, item: unknown): void {
  admitItem(item);
  const count = readCount(queue + PUT);
  const tail = readInteger(queue + TAIL);
  reserveWrites(4);
  if (endsChunk(count)) {
    const chunk = allocateStorage(NEXT);
    write(tail + NEXT, chunk);
    write(queue + TAIL, chunk);
  }
  writeItem(slotOf(tail, count), item);
  write(queue + PUT, count + 1);
}

/** The queue has an item. */
export function firstItem(queue: number): unknown {
  return read(slotOf(readInteger(queue + HEAD), readCount(queue + TAKEN)));
}

/** The queue has an item. @outOfLine */
export function removeFirst<T>(queue: number, readItem: (slot: number) => T): T {
  const count = readCount(queue + TAKEN);
  const head = readInteger(queue + HEAD);
  const item = readItem(slotOf(head, count));
  reserveWrites(4);
  if (typeof item === "string" || typeof item === "bigint") write(slotOf(head, count), 0);
  if (endsChunk(count)) {
    write(queue + HEAD, readInteger(head + NEXT));
    freeAtCommit(head, 0);
  }
  write(queue + TAKEN, count + 1);
  return item;
}

function chunksOf(queue: number): number[] {
  const chunks: number[] = [];
  for (let chunk = readInteger(queue + HEAD); chunk !== 0; chunk = readInteger(chunk + NEXT)) chunks.push(chunk);
  return chunks;
}

export function clearQueue(queue: number): void {
  const chunks = chunksOf(queue);
  reserveWrites(chunks.length + CHUNK_ITEMS + 2);
  const tail = chunks.pop() ?? 0;
  for (const chunk of chunks) freeAtCommit(chunk, CHUNK_ITEMS);
  for (let slot = 1; slot <= CHUNK_ITEMS; slot++) write(tail + slot, 0);
  write(queue + HEAD, tail);
  write(queue + TAKEN, readCount(queue + PUT));
}

export function releaseQueue(queue: number): void {
  const chunks = chunksOf(queue);
  // One more entry frees the queue itself.
  reserveWrites(chunks.length + 1);
  for (const chunk of chunks) freeAtCommit(chunk, CHUNK_ITEMS);
}

/** An item's number, and its chunk. The chunk is used only while the item has not been taken, and so still lives. */
interface Position {
  readonly count: number;
  readonly chunk: number;
}

export function iterateQueue<T>(collection: Shared): IterableIterator<T> {
  return new SharedIterator<Position, T>({ count: -1, chunk: 0 }, ({ count, chunk }) => {
    const queue = openCollection(collection);
    if (compare(GT, queue + TAKEN, count)) {
      count = readCount(queue + TAKEN);
      chunk = readInteger(queue + HEAD);
    }
    if (!compare(GT, queue + PUT, count)) return undefined;
    const next = { count: count + 1, chunk: endsChunk(count) ? readInteger(chunk + NEXT) : chunk };
    return { value: read(slotOf(chunk, count)) as T, next };
  });
}
