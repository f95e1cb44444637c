// A prototype, just above the built-in one, whose methods see the removals that are held back. A plain Map or Set has it
// for as long as its hold lasts. A subclass gets it beneath its own methods, and for good: each change there would
// discard the optimized code of all its instances. Where there is no hold, the methods are the built-in ones.
import { tx } from "../engines/state.js";
import { clearEntries, deleteEntry, putEntry } from "./entries.js";
import { forEachEntry, HeldIterator, type Part } from "./held-iterator.js";
import { holdOf, releaseHold } from "./held-removals.js";
import { type Kind, mapKind, setKind } from "./keyed.js";

export type Method = (this: object, ...args: unknown[]) => unknown;

const overlays = new Map<Kind, object>();

export function overlayOf(kind: Kind): object {
  let overlay = overlays.get(kind);
  if (overlay === undefined) overlays.set(kind, (overlay = makeOverlay(kind)));
  return overlay;
}

function makeOverlay(kind: Kind): object {
  const overlay: object = Object.create(kind.prototype);
  const methods = heldMethods(kind);
  for (const name of Reflect.ownKeys(kind.prototype)) {
    const descriptor = Object.getOwnPropertyDescriptor(kind.prototype, name)!;
    if (name === "constructor" || typeof descriptor.value !== "function") continue;
    const value = Object.hasOwn(methods, name) ? methods[name] : releasing(descriptor.value, kind);
    Object.defineProperty(overlay, name, { ...descriptor, value });
  }
  return Object.defineProperty(overlay, "size", {
    get(this: object): number {
      return holdOf(this)?.size ?? kind.size(this);
    },
    configurable: true,
  });
}

function heldMethods(kind: Kind): Record<PropertyKey, Method> {
  const iterating = (part: Part): Method =>
    function () {
      return tx.depth > 0 ? new HeldIterator(this, kind, part) : kind[part](this);
    };
  const put: Method = function (key, value) {
    if (holdOf(this)) putEntry(this, kind, key, value);
    else kind.put(this, key, value);
    return this;
  };
  return {
    has(key) {
      return holdOf(this)?.has(key) ?? kind.has(this, key);
    },
    get(key) {
      const hold = holdOf(this);
      return hold ? hold.get(key) : kind.get(this, key);
    },
    set: put,
    add: put,
    delete(key) {
      return holdOf(this) ? deleteEntry(this, kind, key) : kind.delete(this, key);
    },
    clear() {
      return holdOf(this) ? clearEntries(this, kind) : kind.clear(this);
    },
    forEach(callback, self) {
      forEachEntry(this, kind, callback, self);
    },
    keys: iterating("keys"),
    values: iterating("values"),
    entries: iterating("entries"),
    [Symbol.iterator]: iterating(kind === mapKind ? "entries" : "values"),
  };
}

/** Any other method reads the table itself. A Set's, such as `union`, change nothing, so a copy will do. */
function releasing(method: Method, kind: Kind): Method {
  return function (...args) {
    if (kind === setKind && holdOf(this)) return method.apply(new Set(new HeldIterator(this, kind, "keys")), args);
    releaseHold(this);
    return method.apply(this, args);
  };
}

/** The link of the chain that is to get the overlay as its prototype, or has it. Undefined for another realm's. */
function lastOwnLink(collection: object, kind: Kind): object | undefined {
  const overlay = overlayOf(kind);
  for (let link: object | null = collection, next; link !== null; link = next)
    if ((next = Reflect.getPrototypeOf(link)) === kind.prototype || next === overlay) return link;
  return undefined;
}

export function canOverlay(collection: object, kind: Kind): boolean {
  const link = lastOwnLink(collection, kind);
  return link !== undefined && Object.isExtensible(link);
}

export function addOverlay(collection: object, kind: Kind): void {
  Reflect.setPrototypeOf(lastOwnLink(collection, kind)!, overlayOf(kind));
}

export function removeOverlay(collection: object, kind: Kind): void {
  if (Reflect.getPrototypeOf(collection) === overlayOf(kind)) Reflect.setPrototypeOf(collection, kind.prototype);
}
