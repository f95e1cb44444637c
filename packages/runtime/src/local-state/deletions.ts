// Deleting a property. A key that is put back goes to the end, so the block lists the object's keys first. A large object
// gets a tombstone instead: a property that keeps the key's place until the commit, reads as undefined and is not enumerable.
import { EAGER, tx } from "../engines/state.js";
import { saveElement } from "./arrays.js";
import { insist } from "./failures.js";
import { OncePerBlock } from "./scopes.js";
import { indexOf, restoreDescriptor } from "./properties.js";
import { onUndo, weighCopy } from "./undo-log.js";

const MOST_KEYS_TO_LIST = 64;

const listed = new OncePerBlock();
/** Only listing an object's keys tells how many it has. */
const large = new WeakSet<object>();
/** The keys that may have tombstones. */
const buried = new Map<object, Set<PropertyKey>>();

/** The getter of every tombstone. */
function nothing(): void {}

export function hasTombstone(subject: object, key: PropertyKey): boolean {
  return Object.getOwnPropertyDescriptor(subject, key)?.get === nothing;
}

/** `Reflect.deleteProperty`, for `subject` or a Proxy of it. */
export function deleteProperty(target: object, subject: object, property: PropertyKey): boolean {
  const key = typeof property === "symbol" ? property : String(property);
  const descriptor = Object.getOwnPropertyDescriptor(subject, key);
  if (!descriptor?.configurable) return Reflect.deleteProperty(target, key);
  if (target === subject) {
    if (descriptor.get === nothing) return true;
    if (shouldBury(subject, key)) return bury(subject, key, descriptor);
  }
  saveForDeletion(subject, key, descriptor);
  return Reflect.deleteProperty(target, key);
}

function saveForDeletion(subject: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
  const index = indexOf(key);
  // Indices are in order wherever they are put back.
  if (index < 0) saveKeyOrder(subject);
  else if (Array.isArray(subject) && "value" in descriptor) saveElement(subject, index);
  onUndo(restoreDescriptor, subject, key, descriptor);
}

function shouldBury(subject: object, key: PropertyKey): boolean {
  // Nothing can be put back into it.
  if (!Object.isExtensible(subject)) return !ArrayBuffer.isView(subject) && !isInherited(subject, key);
  // Code that the compiler has not seen does not ask for tombstones to be removed.
  if (!large.has(subject) || (tx.flags & EAGER) !== 0) return false;
  return indexOf(key) < 0 && !listed.isDone(subject) && !isInherited(subject, key);
}

function isInherited(subject: object, key: PropertyKey): boolean {
  const prototype = Reflect.getPrototypeOf(subject);
  return prototype !== null && key in prototype;
}

function bury(subject: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
  onUndo(restoreDescriptor, subject, key, descriptor);
  noteBuried(subject, key);
  return Reflect.defineProperty(subject, key, {
    get: nothing,
    set(value: unknown): void {
      removeTombstone(subject, key);
      if (!Reflect.set(subject, key, value, this))
        throw new TypeError(`Cannot add property ${String(key)}, object is not extensible`);
    },
    enumerable: false,
  });
}

function noteBuried(subject: object, key: PropertyKey): void {
  buried.set(subject, (buried.get(subject) ?? new Set<PropertyKey>()).add(key));
}

/** Undoing a nested block can bring a tombstone back. */
export function noteRestored(subject: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
  if (descriptor.get === nothing) noteBuried(subject, key);
}

export function removeTombstone(subject: object, key: PropertyKey): void {
  if (buried.size === 0 || !hasTombstone(subject, key)) return;
  saveForDeletion(subject, key, Object.getOwnPropertyDescriptor(subject, key)!);
  Reflect.deleteProperty(subject, key);
}

export function removeTombstonesOf(subject: object): void {
  for (const key of buried.get(subject) ?? []) removeTombstone(subject, key);
  buried.delete(subject);
}

export function hasTombstones(): boolean {
  return buried.size > 0;
}

export function removeTombstones(): void {
  if (buried.size > 0) for (const subject of buried.keys()) removeTombstonesOf(subject);
}

/** At the end of the attempt, when nothing is saved any more. */
export function sweepTombstones(): void {
  if (buried.size === 0) return;
  for (const [subject, keys] of buried)
    for (const key of keys) if (hasTombstone(subject, key)) Reflect.deleteProperty(subject, key);
  buried.clear();
}

export function saveKeyOrder(subject: object): void {
  if (listed.isDone(subject)) return;
  const keys = Reflect.ownKeys(subject);
  if (keys.length > MOST_KEYS_TO_LIST) large.add(subject);
  else large.delete(subject);
  weighCopy(keys.length);
  onUndo(restoreKeyOrder, subject, undefined, keys);
  listed.noteDone(subject);
}

/** From the first key that is out of place, all are defined anew. */
export function restoreKeyOrder(subject: object, _: undefined, keys: readonly PropertyKey[]): void {
  listed.noteUndone(subject);
  const wanted = keys.filter((key) => indexOf(key) < 0 && Object.hasOwn(subject, key));
  let inPlace = 0;
  for (const key of Reflect.ownKeys(subject)) if (key === wanted[inPlace]) inPlace++;
  for (const key of wanted.slice(inPlace)) {
    const descriptor = Object.getOwnPropertyDescriptor(subject, key)!;
    insist(Object.isExtensible(subject) && Reflect.deleteProperty(subject, key), key);
    Reflect.defineProperty(subject, key, descriptor);
  }
}
