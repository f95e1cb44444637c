import { ARRAY_FIELDS } from "../barriers/places.js";
import { read } from "../barriers/reading.js";
import { ensureCouldHold } from "../heap/allocator.js";
import { declareClass } from "../objects/classes.js";
import { addressOf, printAs, readForAnyCode, Shared } from "../objects/shared.js";
import { transact, transactCalling } from "../transaction/blocks.js";
import { numberIn, routeIndices } from "./array-indices.js";
import {
  append,
  clamp,
  elementOf,
  flatten,
  fold,
  hasIndex,
  iterate,
  itemsOf,
  lengthOf,
  pop,
  rearrange,
  type Reducer,
  search,
  shift,
  textOf,
  visit,
  type Visitor,
} from "./array-operations.js";
import { clearArray, itemsAt, releaseStorage, replaceRange, trustedCount } from "./array-storage.js";
import { finishOrFree, initializeFields } from "./construction.js";
import type { Untyped } from "./untyped.js";

/**
 * Indexed like an Array, without holes: a read past the end is undefined, a write there a RangeError.
 * An element costs O(1), `push` and `pop` amortized O(1), and any other method O(the elements that it reads or moves),
 * or O(n log n) to sort. Blocks that touch different elements do not conflict.
 */
export class SharedArray<T = Untyped> extends Shared implements Iterable<T> {
  [index: number]: T;

  constructor(...none: []) {
    if (none.length > 0) throw new TypeError("new SharedArray() takes no arguments. Use SharedArray.from().");
    super();
    initializeFields(this, 0, 0, 0);
  }

  static from<T>(items: Iterable<T> | ArrayLike<T>): SharedArray<T>;
  static from<S, T>(items: Iterable<S> | ArrayLike<S>, map: (item: S, index: number) => T): SharedArray<T>;
  static from<S, T>(items: Iterable<S> | ArrayLike<S>, map?: (item: S, index: number) => T): SharedArray<T> {
    // An iterator cannot be rewound, so it is drained before the transaction begins.
    const isStable = items instanceof Shared || Array.isArray(items) || !(Symbol.iterator in Object(items));
    const source = isStable ? items : Array.from(items);
    return transactCalling(map, () => {
      if (!(Symbol.iterator in Object(source))) ensureCouldHold(trustedCount((source as ArrayLike<S>)?.length));
      const array = new (typeof this === "function" ? this : SharedArray)<T>();
      finishOrFree(array, () => append(array, map === undefined ? Array.from(source) : Array.from(source, map)));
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
    return transact(pop<T>, this);
  }

  /** O(length), as is `unshift`. A SharedQueue does this in O(1). */
  shift(): T | undefined {
    return transact(shift<T>, this);
  }

  unshift(...items: T[]): number {
    return transact(() => (replaceRange(addressOf(this), 0, 0, items), lengthOf(this)));
  }

  /** O(the elements from `start` on). */
  splice(...inputs: [start: number, deleteCount?: number, ...items: T[]]): T[] {
    const [start, deleteCount, ...items] = inputs;
    return transact(() => {
      const length = lengthOf(this);
      const first = clamp(start, length, 0);
      const count =
        inputs.length === 1 ? length - first : Math.min(Math.max(Math.trunc(deleteCount!) || 0, 0), length - first);
      const removed = itemsAt(addressOf(this), first, first + count);
      replaceRange(addressOf(this), first, count, items);
      return removed as T[];
    });
  }

  /** Removes every element, and gives the storage back. O(1). */
  clear(): void {
    transact(() => clearArray(addressOf(this)));
  }

  copyWithin(target: number, start: number, end?: number): this {
    return transact(() => {
      const length = lengthOf(this);
      const [to, from] = [clamp(target, length, 0), clamp(start, length, 0)];
      const items = itemsAt(addressOf(this), from, Math.min(clamp(end, length, length), from + length - to));
      replaceRange(addressOf(this), to, items.length, items);
      return this;
    });
  }

  fill(value: T, start?: number, end?: number): this {
    return transact(() => {
      const length = lengthOf(this);
      const first = clamp(start, length, 0);
      const count = Math.max(clamp(end, length, length) - first, 0);
      replaceRange(addressOf(this), first, count, new Array<T>(trustedCount(count)).fill(value));
      return this;
    });
  }

  sort(compare?: (a: T, b: T) => number): this {
    return transactCalling(compare, () => rearrange(this, itemsOf(this).sort(compare)));
  }

  reverse(): this {
    return transact(() => rearrange(this, itemsOf(this).reverse()));
  }

  slice(start?: number, end?: number): T[] {
    return transact(() => {
      const length = lengthOf(this);
      return itemsAt(addressOf(this), clamp(start, length, 0), clamp(end, length, length)) as T[];
    });
  }

  /** A plain array, as from every method that makes a new one. */
  concat(...others: (T | readonly T[] | SharedArray<T>)[]): T[] {
    return transact(() => itemsOf(this).concat(...(others as T[])));
  }

  /** Opens the SharedArrays among the elements. */
  flat<D extends number = 1>(depth?: D): FlatArray<Nested<T>[], D>[] {
    return transact(() => flatten(this, depth === undefined ? 1 : depth, isSharedArray) as never);
  }

  flatMap<R>(change: Visitor<T, R | readonly R[] | SharedArray<R>>, thisArg?: unknown): R[] {
    return transactCalling(change, () => {
      const parts: unknown[][] = [];
      visit(
        this,
        (item, index) => void parts.push(flatten([change.call(thisArg, item, index, this)], 1, isSharedArray)),
      );
      return parts.flat() as R[];
    });
  }

  toSorted(compare?: (a: T, b: T) => number): T[] {
    return transactCalling(compare, () => itemsOf(this).sort(compare));
  }

  toReversed(): T[] {
    return transact(itemsOf<T>, this).reverse();
  }

  toSpliced(...inputs: [start: number, deleteCount?: number, ...items: T[]]): T[] {
    return transact(itemsOf<T>, this).toSpliced(...(inputs as [number]));
  }

  with(index: number, value: T): T[] {
    return transact(itemsOf<T>, this).with(index, value);
  }

  indexOf(value: T, from?: number): number {
    return transact(() => search(this, (item) => item === value, clamp(from, lengthOf(this), 0))[0]);
  }

  lastIndexOf(value: T, ...from: [from?: number]): number {
    return transact(itemsOf<T>, this).lastIndexOf(value, ...(from as [number]));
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
      const length = lengthOf(this);
      visit(this, (item, index) => void (results[index] = change.call(thisArg, item, index, this)));
      // As with an Array, the elements that `change` removed leave holes.
      if (results.length < length) results.length = trustedCount(length);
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
    return textOf(this, (items) => items.join(separator));
  }

  override toString(): string {
    return this.join();
  }

  override toLocaleString(...format: [locales?: Intl.LocalesArgument, options?: object]): string {
    return textOf(this, (items) => items.toLocaleString(...(format as [string])));
  }

  toJSON(): T[] {
    return transact(itemsOf<T>, this);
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

  /** So that an Array's `concat` takes the elements. */
  get [Symbol.isConcatSpreadable](): boolean {
    return true;
  }
}

/** A type with plain arrays in the place of SharedArrays. */
type Nested<T> = T extends SharedArray<infer Item> ? Nested<Item>[] : T;

const isSharedArray = (value: unknown): value is SharedArray<unknown> => value instanceof SharedArray;

/** The `in` operator, which for an index depends on the array's length. */
export function hasProperty(key: PropertyKey, object: object): boolean {
  const index = isSharedArray(object) ? numberIn(typeof key === "symbol" ? key : String(key)) : undefined;
  return index === undefined ? key in object : transact(hasIndex, object as Shared, index);
}

declareClass(
  SharedArray,
  "tstm#SharedArray",
  ARRAY_FIELDS.map((name) => ({ name })),
  releaseStorage,
);
printAs(SharedArray, itemsOf);

routeIndices(SharedArray.prototype);
