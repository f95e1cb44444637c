// The simplest forms of the collections that the language lacks.
import type { RangeOptions } from "tstm";

type Pair = readonly [key: unknown, value: unknown];

function check(key: unknown): void {
  if (Number.isNaN(key)) throw new RangeError();
  if (!["number", "bigint", "string"].includes(typeof key)) throw new TypeError();
}

function order(a: unknown, b: unknown): number {
  const byText = Number(typeof a === "string") - Number(typeof b === "string");
  const byValue = Number((a as number) > (b as number)) - Number((a as number) < (b as number));
  return byText || byValue || Number(typeof a === "bigint") - Number(typeof b === "bigint");
}

export class PlainSortedMap {
  constructor(public pairs: readonly Pair[] = []) {}

  get size(): number {
    return this.pairs.length;
  }

  get = (key: unknown) => this.pairs.find(([stored]) => stored === key)?.[1];
  has = (key: unknown) => this.pairs.some(([stored]) => stored === key);
  clear = () => void (this.pairs = []);
  first = () => this.pairs.at(0);
  last = () => this.pairs.at(-1);
  floor = (key: unknown) => this.#where(key, (sign) => sign <= 0).at(-1);
  lower = (key: unknown) => this.#where(key, (sign) => sign < 0).at(-1);
  ceiling = (key: unknown) => this.#where(key, (sign) => sign >= 0).at(0);
  higher = (key: unknown) => this.#where(key, (sign) => sign > 0).at(0);

  set(key: unknown, value: unknown): this {
    check(key);
    this.delete(key);
    this.pairs = [...this.pairs, [key === 0 ? 0 : key, value] as const].sort(([a], [b]) => order(a, b));
    return this;
  }

  delete(key: unknown): boolean {
    const had = this.has(key);
    this.pairs = this.pairs.filter(([stored]) => stored !== key);
    return had;
  }

  range(from: unknown, to: unknown, { inclusive, reverse }: RangeOptions): Pair[] {
    const above = from === undefined ? this.pairs : this.#where(from, (sign) => sign >= 0);
    const below = to === undefined ? this.pairs : this.#where(to, (sign) => (inclusive ? sign <= 0 : sign < 0));
    const both = above.filter((pair) => below.includes(pair));
    return reverse ? both.reverse() : both;
  }

  #where(key: unknown, test: (sign: number) => boolean): Pair[] {
    check(key);
    return this.pairs.filter(([stored]) => test(order(stored, key)));
  }
}

export class PlainQueue {
  items: unknown[];

  constructor(
    readonly capacity: number,
    items: unknown[] = [],
  ) {
    this.items = [...items];
  }

  get size(): number {
    return this.items.length;
  }

  offer = (item: unknown) => this.size < this.capacity && this.items.push(item) > 0;
  poll = () => this.items.shift();
  peek = () => this.items[0];
  clear = () => void (this.items = []);
}

export class PlainPriorityQueue {
  pairs: [item: unknown, priority: number][];

  constructor(pairs: [unknown, number][] = []) {
    this.pairs = [...pairs];
  }

  get size(): number {
    return this.pairs.length;
  }

  poll = () => this.pairs.shift()?.[0];
  peek = () => this.pairs[0]?.[0];
  peekPriority = () => this.pairs[0]?.[1];
  clear = () => void (this.pairs = []);

  put(item: unknown, priority: number): void {
    this.pairs.push([item, priority]);
    this.pairs.sort(([, a], [, b]) => order(a, b));
  }
}
