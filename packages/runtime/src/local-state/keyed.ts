// Map, Set, WeakMap and WeakSet under one interface. It calls the built-in methods, and so never a subclass's.

export type Pair = [key: unknown, value: unknown];

export class Kind {
  readonly #has: (key: unknown) => boolean;
  readonly #get: ((key: unknown) => unknown) | undefined;
  readonly #put: (key: unknown, value: unknown) => unknown;
  readonly #delete: (key: unknown) => boolean;
  readonly #size: (() => number) | undefined;
  readonly isOrdered: boolean;
  /** If not, a key is its own value. */
  readonly hasValues: boolean;
  /** A Set's methods are typed as a Map's. */
  readonly prototype: Map<unknown, unknown>;

  constructor(prototype: object) {
    const methods = (this.prototype = prototype as Map<unknown, unknown> & Set<unknown>);
    this.#has = methods.has;
    this.#get = methods.get;
    this.#put = methods.set ?? methods.add;
    this.#delete = methods.delete;
    this.#size = Object.getOwnPropertyDescriptor(prototype, "size")?.get;
    this.isOrdered = this.#size !== undefined;
    this.hasValues = this.#get !== undefined;
  }

  has(collection: object, key: unknown): boolean {
    return this.#has.call(collection, key);
  }

  get(collection: object, key: unknown): unknown {
    return this.#get?.call(collection, key);
  }

  put(collection: object, key: unknown, value: unknown): void {
    this.#put.call(collection, key, value);
  }

  delete(collection: object, key: unknown): boolean {
    return this.#delete.call(collection, key);
  }

  size(collection: object): number {
    return this.#size!.call(collection);
  }

  clear(collection: object): void {
    this.prototype.clear.call(collection);
  }

  keys(collection: object): IterableIterator<unknown> {
    return this.prototype.keys.call(collection);
  }

  values(collection: object): IterableIterator<unknown> {
    return this.prototype.values.call(collection);
  }

  entries(collection: object): IterableIterator<Pair> {
    return this.prototype.entries.call(collection);
  }

  isKindOf(value: object): boolean {
    try {
      this.has(value, value);
      return true;
    } catch {
      return false;
    }
  }
}

export const mapKind = new Kind(Map.prototype);
export const setKind = new Kind(Set.prototype);
export const weakMapKind = new Kind(WeakMap.prototype);
export const weakSetKind = new Kind(WeakSet.prototype);

/** For a collection of this realm. A Proxy around one is none. */
export function kindOf(value: object): Kind | undefined {
  let kind: Kind | undefined;
  if (value instanceof Map) kind = mapKind;
  else if (value instanceof Set) kind = setKind;
  else if (value instanceof WeakMap) kind = weakMapKind;
  else if (value instanceof WeakSet) kind = weakSetKind;
  return kind?.isKindOf(value) ? kind : undefined;
}
