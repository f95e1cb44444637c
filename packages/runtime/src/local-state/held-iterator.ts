// An iterator over a Map or a Set that is as live as the built-in one, and also sees removals that are held back.
import { type Hold, holdOf } from "./held-removals.js";
import type { Kind, Pair } from "./keyed.js";

export type Part = "keys" | "values" | "entries";

export class HeldIterator implements IterableIterator<unknown> {
  readonly #collection: object;
  readonly #kind: Kind;
  readonly #part: Part;
  /** Undefined past the end of the table. */
  #table: Iterator<Pair> | undefined;
  /** The hold whose tail it is in. */
  #hold: Hold | undefined = undefined;
  #inTail = 0;

  constructor(collection: object, kind: Kind, part: Part) {
    this.#collection = collection;
    this.#kind = kind;
    this.#part = part;
    this.#table = kind.entries(collection);
  }

  next(): IteratorResult<unknown, undefined> {
    const pair = this.nextPair();
    const value = this.#part === "entries" ? pair : pair?.[this.#part === "keys" ? 0 : 1];
    return { value, done: pair === undefined } as IteratorResult<unknown, undefined>;
  }

  nextPair(): Pair | undefined {
    if (this.#table === undefined || holdOf(this.#collection) !== undefined) return this.#nextUnderHold();
    return this.#table.next().value ?? (this.#table = undefined);
  }

  /** @outOfLine */
  #nextUnderHold(): Pair | undefined {
    holdOf(this.#collection)?.limitWaste();
    const hold = holdOf(this.#collection);
    if (this.#table !== undefined) {
      if (hold === undefined) return this.nextPair();
      const pair = hold.isCleared ? undefined : nextShown(this.#table, hold);
      if (pair !== undefined) return pair;
      this.#table = undefined;
      this.#inTail = 0;
      (this.#hold = hold).addReader(this);
    }
    return this.#hold && this.#nextInTail(this.#hold);
  }

  #nextInTail(hold: Hold): Pair | undefined {
    while (this.#inTail < hold.tail.length) {
      const { key, value, isLive } = hold.tail[this.#inTail++];
      if (isLive) return [key, this.#kind.hasValues ? value : key];
      hold.waste++;
    }
    return (this.#hold = undefined);
  }

  /**
   * When the hold ends. A built-in iterator that has ended stays so, and a new one has to catch up.
   * `liveFrom` counts the live entries from each place in the tail on.
   */
  returnToTable(liveFrom: Int32Array): void {
    if (this.#hold === undefined) return;
    const ahead = liveFrom[this.#inTail] ?? 0;
    const table = this.#kind.entries(this.#collection);
    for (let passed = this.#kind.size(this.#collection) - ahead; passed > 0; passed--) table.next();
    this.#table = table;
    this.#hold = undefined;
  }

  [Symbol.iterator](): this {
    return this;
  }

  get [Symbol.toStringTag](): string {
    return this.#kind.hasValues ? "Map Iterator" : "Set Iterator";
  }
}

// It gets the iterator helpers wherever the host has them.
Object.setPrototypeOf(HeldIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

function nextShown(table: Iterator<Pair>, hold: Hold): Pair | undefined {
  for (let pair: Pair | undefined; (pair = table.next().value) !== undefined; hold.waste++)
    if (!hold.hides(pair[0])) return pair;
  return undefined;
}

export function forEachEntry(collection: object, kind: Kind, callback: unknown, self: unknown): void {
  // The built-in has the right error.
  if (typeof callback !== "function") return kind.prototype.forEach.call(collection, callback as never);
  const iterator = new HeldIterator(collection, kind, "entries");
  for (let pair; (pair = iterator.nextPair()) !== undefined;) callback.call(self, pair[1], pair[0], collection);
}
