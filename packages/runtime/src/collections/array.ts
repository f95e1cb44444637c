import { ARRAY_FIELDS, isIndex } from "../barriers/places.js";
import { read } from "../barriers/reading.js";
import { write } from "../barriers/writing.js";
import { declareClass } from "../objects/classes.js";
import { anchorOf } from "../objects/handles.js";
import { addressOf, printAs, readForAnyCode, Shared } from "../objects/shared.js";
import { transact, transactCalling } from "../transaction/blocks.js";
import { itemAt, itemsAt, lengthAt, makeEmpty, releaseStorage, replaceRange, slotAt } from "./array-storage.js";
import { SharedIterator } from "./iterator.js";

type Visitor<T, R> = (item: T, index: number, array: SharedArray<T>) => R;
type Reducer<T, A> = (total: A, item: T, index: number, array: SharedArray<T>) => A;

/**
 * Indexed like an Array, without holes: a read past the end is undefined, a write there a RangeError.
 * An element costs O(1), `push` amortized O(1); blocks that touch different elements do not conflict.
 */
export class SharedArray<T> extends Shared implements Iterable<T> {
  [index: number]: T;

  constructor(...none: []) {
    if (none.length > 0) throw new TypeError("new SharedArray() takes no arguments. Use SharedArray.from().");
    super();
    transact(() => makeEmpty(addressOf(this)));
  }

  static from<T>(items: Iterable<T> | ArrayLike<T>): SharedArray<T>;
  static from<S, T>(items: Iterable<S> | ArrayLike<S>, map: (item: S, index: number) => T): SharedArray<T>;
  static from<S, T>(items: Iterable<S> | ArrayLike<S>, map?: (item: S, index: number) => T): SharedArray<T> {
    // An iterator cannot be rewound, so it is drained before the transaction begins.
    const isStable = items instanceof Shared || Array.isArray(items) || !(Symbol.iterator in Object(items));
    const source = isStable ? items : Array.from(items);
    return transactCalling(map, () => {
      const array = new (typeof this === "function" ? this : SharedArray)<T>();
      const mapped = map === undefined ? Array.from(source) : Array.from(source, map);
      replaceRange(addressOf(array), 0, 0, mapped);
      return array;
    });
  }

  static of<T>(...items: T[]): SharedArray<T> {
    return this.from(items);
  }

  get length(): number {
    return readForAnyCode(lengthOf, this, 0) as number;
  }

  at(index: number): T | undefined {
    const offset = Math.trunc(index) || 0;
    return transact(() => elementOf(this, offset < 0 ? lengthOf(this) + offset : offset));
  }

  push(...items: T[]): number {
    return transact(append, this, items);
  }

  pop(): T | undefined {
    return transact(() => this.splice(-1, 1)[0]);
  }

  /** O(length), as is `unshift`. A SharedQueue does this in O(1). */
  shift(): T | undefined {
    return this.splice(0, 1)[0];
  }

  unshift(...items: T[]): number {
    return transact(() => (replaceRange(addressOf(this), 0, 0, items), lengthOf(this)));
  }

  splice(start: number, ...rest: [deleteCount?: number, ...items: T[]]): T[] {
    return transact(() => {
      const length = lengthOf(this);
      const first = clamp(start, length, 0);
      const count =
        rest.length === 0 ? length - first : Math.min(Math.max(Math.trunc(rest[0]!) || 0, 0), length - first);
      const removed = itemsAt(addressOf(this), first, first + count);
      replaceRange(addressOf(this), first, count, rest.slice(1));
      return removed as T[];
    });
  }

  fill(value: T, start?: number, end?: number): this {
    return transact(() => {
      const length = lengthOf(this);
      const first = clamp(start, length, 0);
      const count = Math.max(clamp(end, length, length) - first, 0);
      replaceRange(addressOf(this), first, count, new Array<T>(count).fill(value));
      return this;
    });
  }

  sort(compare?: (a: T, b: T) => number): this {
    return transactCalling(compare, () => rearrange(this, this.slice().sort(compare)));
  }

  reverse(): this {
    return transact(() => rearrange(this, this.slice().reverse()));
  }

  slice(start?: number, end?: number): T[] {
    return transact(() => {
      const length = lengthOf(this);
      return itemsAt(addressOf(this), clamp(start, length, 0), clamp(end, length, length)) as T[];
    });
  }

  indexOf(value: T, from?: number): number {
    return transact(() => search(this, (item) => item === value, clamp(from, lengthOf(this), 0))[0]);
  }

  lastIndexOf(value: T, ...from: [from?: number]): number {
    return this.slice().lastIndexOf(value, ...(from as [number]));
  }

  includes(value: T, from?: number): boolean {
    const matches = (item: T): boolean => item === value || Object.is(item, value);
    return transact(() => search(this, matches, clamp(from, lengthOf(this), 0))[0] >= 0);
  }

  find<S extends T>(
    test: (item: T, index: number, array: SharedArray<T>) => item is S,
    thisArg?: unknown,
  ): S | undefined;
  find(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined;
  find(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined {
    return transactCalling(test, () => search(this, test.bind(thisArg), 0)[1]);
  }

  findIndex(test: Visitor<T, unknown>, thisArg?: unknown): number {
    return transactCalling(test, () => search(this, test.bind(thisArg), 0)[0]);
  }

  findLast(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined {
    return transactCalling(test, () => search(this, test.bind(thisArg), lengthOf(this) - 1, -1)[1]);
  }

  findLastIndex(test: Visitor<T, unknown>, thisArg?: unknown): number {
    return transactCalling(test, () => search(this, test.bind(thisArg), lengthOf(this) - 1, -1)[0]);
  }

  some(test: Visitor<T, unknown>, thisArg?: unknown): boolean {
    return transactCalling(test, () => visit(this, (item, index) => test.call(thisArg, item, index, this)));
  }

  every(test: Visitor<T, unknown>, thisArg?: unknown): boolean {
    return transactCalling(test, () => !visit(this, (item, index) => !test.call(thisArg, item, index, this)));
  }

  forEach(action: Visitor<T, void>, thisArg?: unknown): void {
    transactCalling(action, () => visit(this, (item, index) => void action.call(thisArg, item, index, this)));
  }

  map<R>(change: Visitor<T, R>, thisArg?: unknown): R[] {
    return transactCalling(change, () => {
      const results: R[] = [];
      visit(this, (item, index) => void results.push(change.call(thisArg, item, index, this)));
      return results;
    });
  }

  filter<S extends T>(test: (item: T, index: number, array: SharedArray<T>) => item is S, thisArg?: unknown): S[];
  filter(test: Visitor<T, unknown>, thisArg?: unknown): T[];
  filter(test: Visitor<T, unknown>, thisArg?: unknown): T[] {
    return transactCalling(test, () => {
      const kept: T[] = [];
      visit(this, (item, index) => void (test.call(thisArg, item, index, this) && kept.push(item)));
      return kept;
    });
  }

  reduce(combine: Reducer<T, T>, initial?: T): T;
  reduce<A>(combine: Reducer<T, A>, initial: A): A;
  reduce<A>(combine: Reducer<T, A>, ...initial: A[]): A {
    return transactCalling(combine, () => fold(this, combine, initial, false));
  }

  reduceRight(combine: Reducer<T, T>, initial?: T): T;
  reduceRight<A>(combine: Reducer<T, A>, initial: A): A;
  reduceRight<A>(combine: Reducer<T, A>, ...initial: A[]): A {
    return transactCalling(combine, () => fold(this, combine, initial, true));
  }

  join(separator?: string): string {
    return this.slice().join(separator);
  }

  override toString(): string {
    return this.join();
  }

  toJSON(): T[] {
    return this.slice();
  }

  keys(): IterableIterator<number> {
    return iterate(this, (index) => index);
  }

  entries(): IterableIterator<[number, T]> {
    return iterate(this, (index, slot) => [index, read(slot) as T]);
  }

  values(): IterableIterator<T> {
    return this[Symbol.iterator]();
  }

  /** Live, like an Array's. Outside a block, each step is a transaction. */
  [Symbol.iterator](): IterableIterator<T> {
    return iterate(this, (_, slot) => read(slot) as T);
  }
}

const lengthOf = (array: Shared): number => lengthAt(addressOf(array));

function elementOf<T>(array: SharedArray<T>, index: number): T | undefined {
  const address = addressOf(array);
  return isIndex(index, Infinity) ? (itemAt(address, index) as T) : undefined;
}

function setElement(array: Shared, index: number, value: unknown): void {
  const slot = isIndex(index, Infinity) ? slotAt(addressOf(array), index) : 0;
  if (slot !== 0) return write(slot, value);
  throw new RangeError(
    `Cannot write element ${index} of a SharedArray of length ${lengthOf(array)}. It grows by push().`,
  );
}

function append(array: Shared, items: unknown[]): number {
  const length = lengthOf(array);
  replaceRange(addressOf(array), length, 0, items);
  return length + items.length;
}

function rearrange<A extends Shared>(array: A, items: unknown[]): A {
  replaceRange(addressOf(array), 0, Math.min(items.length, lengthOf(array)), items);
  return array;
}

/** A position as Array's methods take it: negative from the end, and never outside. */
function clamp(position: number | undefined, length: number, fallback: number): number {
  const whole = position === undefined ? fallback : Math.trunc(position) || 0;
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length);
}

function search<T>(array: SharedArray<T>, test: Visitor<T, unknown>, start: number, step = 1): [number, T | undefined] {
  for (let index = start, length = lengthOf(array); index >= 0 && index < length; index += step) {
    const item = elementOf(array, index) as T;
    if (test(item, index, array)) return [index, item];
  }
  return [-1, undefined];
}

/** Visits the elements that are still there when their turn comes. Returns whether `stops` said so. */
function visit<T>(array: SharedArray<T>, stops: (item: T, index: number) => unknown, backwards = false): boolean {
  for (let turn = 0, length = lengthOf(array); turn < length; turn++) {
    const index = backwards ? length - 1 - turn : turn;
    const slot = slotAt(addressOf(array), index);
    if (slot !== 0 && stops(read(slot) as T, index)) return true;
  }
  return false;
}

function fold<T, A>(array: SharedArray<T>, combine: Reducer<T, A>, initial: A[], backwards: boolean): A {
  let hasTotal = initial.length > 0;
  let [total] = initial;
  const add = (item: T, index: number): void => {
    total = hasTotal ? combine(total, item, index, array) : (item as unknown as A);
    hasTotal = true;
  };
  visit(array, add, backwards);
  if (!hasTotal) throw new TypeError("Reduce of empty array with no initial value");
  return total;
}

function iterate<R>(array: Shared, itemFor: (index: number, slot: number) => R): IterableIterator<R> {
  return new SharedIterator(0, (index: number) => {
    const slot = slotAt(addressOf(array), index);
    return slot === 0 ? undefined : { value: itemFor(index, slot), next: index + 1 };
  });
}

declareClass(
  SharedArray,
  "tstm#SharedArray",
  ARRAY_FIELDS.map((name) => ({ name })),
  releaseStorage,
);
printAs(SharedArray, (array) => array.slice());

/** The number that a property key spells, if it does. */
function numberIn(key: string | symbol): number | undefined {
  return typeof key === "string" && String(Number(key)) === key ? Number(key) : undefined;
}

// Indices that no object has as properties end up here, so a handle itself need not be a proxy.
Object.setPrototypeOf(
  SharedArray.prototype,
  new Proxy(Object.create(Shared.prototype) as object, {
    get(target, key, array) {
      const index = numberIn(key);
      if (index === undefined || anchorOf(array) === undefined) return Reflect.get(target, key, array);
      return readForAnyCode(elementOf, array, index);
    },
    set(target, key, value, array) {
      const index = numberIn(key);
      if (index === undefined || anchorOf(array) === undefined) return Reflect.set(target, key, value, array);
      transact(setElement, array, index, value);
      return true;
    },
  }),
);
