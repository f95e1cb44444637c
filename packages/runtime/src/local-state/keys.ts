// Asking an object for its keys while it has tombstones. Removing one would cost a list of all the keys.
import { tx } from "../engines/state.js";
import { hasTombstone, hasTombstones } from "./deletions.js";
import { isObject } from "./subjects.js";

interface Viewed {
  readonly object: object;
}

/** Its target is not the object, which could not be shown to lack a key if it were not extensible. */
const WITHOUT_TOMBSTONES: ProxyHandler<Viewed> = {
  get: ({ object }, key) => Reflect.get(object, key),
  ownKeys: ({ object }) => Reflect.ownKeys(object).filter((key) => !hasTombstone(object, key)),
  has({ object }, key) {
    let owner: object | null = object;
    while (owner !== null && !Object.hasOwn(owner, key)) owner = Reflect.getPrototypeOf(owner);
    // No key gets a tombstone if it is inherited too.
    return owner !== null && !hasTombstone(owner, key);
  },
  getOwnPropertyDescriptor({ object }, key) {
    const descriptor = hasTombstone(object, key) ? undefined : Reflect.getOwnPropertyDescriptor(object, key);
    return descriptor && { ...descriptor, configurable: true };
  },
};

/** A stand-in for `object`, good only for asking whether it has a key, or which. The object must be no proxy. */
export function keysOf<T>(object: T): T {
  return tx.depth > 0 && hasTombstones() && isObject(object)
    ? (new Proxy({ object }, WITHOUT_TOMBSTONES) as T)
    : object;
}
