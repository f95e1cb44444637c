// Indexing a SharedArray from code that the compiler has not seen.
import { INDEX_LIMIT, isIndex } from "../barriers/places.js";
import { anchorOf } from "../objects/handles.js";
import { readForAnyCode } from "../objects/shared.js";
import { transact } from "../transaction/blocks.js";
import { elementOf, setElement } from "./array-operations.js";

/** The number that a property key spells, if it does. */
export function numberIn(key: string | symbol): number | undefined {
  return typeof key === "string" && String(Number(key)) === key ? Number(key) : undefined;
}

/** Indices that no object has as properties end up behind `prototype`, so a handle itself need not be a proxy. */
export function routeIndices(prototype: object): void {
  Object.setPrototypeOf(prototype, new Proxy(Object.create(Object.getPrototypeOf(prototype)) as object, INDEXING));
}

const INDEXING: ProxyHandler<object> = {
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

  // This trap is not told which array is meant. Array's own functions ask only below the length, and would skip an
  // index that is denied as a hole. Compiled code asks `hasProperty`.
  has: (target, key) => isIndex(numberIn(key), INDEX_LIMIT) || Reflect.has(target, key),
};
