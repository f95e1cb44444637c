// The collections' commonest methods for compiled code, with addresses in the place of handles.
// A subclass may have replaced a method, and outside a block there are no addresses: both get the method itself.
import { readRef } from "../barriers/reading.js";
import { fromRef, type Ref, toRef } from "../barriers/references.js";
import { freed } from "../errors.js";
import { heap } from "../heap/memory.js";
import { type ClassLayout, layoutOfConstructor } from "../objects/classes.js";
import { isFreedHere } from "../transaction/allocations.js";
import { retry } from "../transaction/attempts.js";
import { appendOne, removeLast, slotAt } from "./array-storage.js";
import { SharedArray } from "./array.js";
import { VALUE } from "./entries.js";
import { entryAt, setInTrie } from "./hash-trie.js";
import { requireSortable } from "./key-order.js";
import { SharedMap } from "./map.js";
import { pointerTo } from "./pointers.js";
import { append, hasItem, hasRoom, removeFirst } from "./queue-storage.js";
import { SharedQueue } from "./queue.js";
import { nodeIn, setInTree, SharedSortedMap } from "./sorted-map.js";

const ARRAY = layoutOfConstructor(SharedArray);
const MAP = layoutOfConstructor(SharedMap);
const SORTED_MAP = layoutOfConstructor(SharedSortedMap);
const QUEUE = layoutOfConstructor(SharedQueue);

function isExactly(layout: ClassLayout, collection: Ref): collection is number {
  if (typeof collection !== "number" || heap.i32[2 * collection] !== layout.number) return false;
  if (isFreedHere(collection)) throw freed();
  return true;
}

const valueIn = (entry: number): Ref => (entry === 0 ? undefined : readRef(entry + VALUE));

/** Never outlives the expression or the loop that it is made for. */
export class ByAddress implements Iterable<Ref> {
  constructor(private readonly collection: Ref) {}

  get(key: unknown): Ref {
    const { collection } = this;
    if (isExactly(MAP, collection)) return valueIn(entryAt(collection, key));
    if (isExactly(SORTED_MAP, collection)) return valueIn(nodeIn(collection, key));
    return toRef(fromRef<SharedMap<unknown, unknown>>(collection).get(key));
  }

  set(key: unknown, value: Ref): void {
    const { collection } = this;
    if (isExactly(MAP, collection)) setInTrie(collection, key, pointerTo(value));
    else if (isExactly(SORTED_MAP, collection)) setInTree(collection, requireSortable(key), pointerTo(value));
    else fromRef<SharedMap<unknown, unknown>>(collection).set(key, fromRef(value));
  }

  put(item: Ref): void {
    const { collection } = this;
    if (!isExactly(QUEUE, collection)) fromRef<SharedQueue<unknown>>(collection).put(fromRef(item));
    else if (hasRoom(collection)) append(collection, pointerTo(item));
    else retry();
  }

  take(): Ref {
    const { collection } = this;
    if (!isExactly(QUEUE, collection)) return toRef(fromRef<SharedQueue<unknown>>(collection).take());
    return hasItem(collection) ? removeFirst(collection, readRef) : retry();
  }

  poll(): Ref {
    const { collection } = this;
    if (!isExactly(QUEUE, collection)) return toRef(fromRef<SharedQueue<unknown>>(collection).poll());
    return hasItem(collection) ? removeFirst(collection, readRef) : undefined;
  }

  push(item: Ref): void {
    const { collection } = this;
    if (isExactly(ARRAY, collection)) appendOne(collection, pointerTo(item));
    else fromRef<SharedArray<unknown>>(collection).push(fromRef(item));
  }

  pop(): Ref {
    const { collection } = this;
    if (isExactly(ARRAY, collection)) return removeLast(collection, readRef);
    return toRef(fromRef<SharedArray<unknown>>(collection).pop());
  }

  [Symbol.iterator](): Iterator<Ref> {
    const { collection } = this;
    return isExactly(ARRAY, collection) ? new Elements(collection) : asRefs(fromRef<Iterable<unknown>>(collection));
  }
}

/** No block can reach the iterator of a loop around it, so its position needs no undo. */
class Elements implements Iterator<Ref> {
  private index: number = 0;

  constructor(private readonly array: number) {}

  next(): IteratorResult<Ref> {
    const slot = slotAt(this.array, this.index++);
    // One literal for both outcomes, which V8 then need not allocate.
    return { done: slot === 0, value: slot === 0 ? undefined : readRef(slot) } as IteratorResult<Ref>;
  }
}

function* asRefs(items: Iterable<unknown>): Generator<Ref> {
  for (const item of items) yield toRef(item);
}

/** A missing collection throws now, before the arguments of its method are evaluated. */
export function byAddress(collection: Ref): ByAddress {
  if (collection === null || collection === undefined)
    throw new TypeError(`Found ${collection} where the type says a collection.`);
  return new ByAddress(collection);
}
