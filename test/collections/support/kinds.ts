// All collections behind one interface, for what holds of each.
import {
  type Shared,
  SharedArray,
  SharedMap,
  SharedPriorityQueue,
  SharedQueue,
  SharedSet,
  SharedSortedMap,
} from "tstm";

export type Collection = Shared & Iterable<unknown> & { clear(): void };

export interface Kind {
  readonly name: string;
  create(): Collection;
  /** `key` is new. A set takes `value` alone. */
  add(collection: Collection, key: number, value: unknown): unknown;
  /** Removes one entry. */
  remove(collection: Collection, key: number, value: unknown): unknown;
}

function kind<C extends Collection>(
  Class: new () => C,
  add: (collection: C, key: number, value: unknown) => unknown,
  remove: (collection: C, key: number, value: unknown) => unknown,
): Kind {
  return { name: Class.name, create: () => new Class(), add, remove };
}

export const kinds: Kind[] = [
  kind(
    SharedArray,
    (array, _, value) => array.push(value),
    (array) => array.pop(),
  ),
  kind(
    SharedMap,
    (map, key, value) => map.set(`key ${key}`, value),
    (map, key) => map.delete(`key ${key}`),
  ),
  kind(
    SharedSet,
    (set, _, value) => set.add(value),
    (set, _, value) => set.delete(value),
  ),
  kind(
    SharedSortedMap,
    (map, key, value) => map.set(`key ${key}`, value),
    (map, key) => map.delete(`key ${key}`),
  ),
  kind(
    SharedQueue,
    (queue, _, value) => queue.put(value),
    (queue) => queue.take(),
  ),
  kind(
    SharedPriorityQueue,
    (queue, key, value) => queue.put(value, key % 7),
    (queue) => queue.take(),
  ),
];

export function sizeOf(collection: Collection): number {
  return collection instanceof SharedArray ? collection.length : (collection as SharedSet<unknown>).size;
}

export function repeat(count: number, action: (index: number) => unknown): void {
  for (let index = 0; index < count; index++) action(index);
}
