// Saving one property. It goes by descriptors, so that no getter or setter runs: a setter saves what it changes by itself.
import { tx } from "../engines/state.js";
import { anchorOf } from "../objects/handles.js";
import { saveArray, saveElement, saveLength } from "./arrays.js";
import { isTypedArray, saveViewElement } from "./bytes.js";
import { noteRestored, removeTombstone, removeTombstonesOf } from "./deletions.js";
import { insist } from "./failures.js";
import { isObject, unwrap } from "./subjects.js";
import { onUndo, onUndoOnce } from "./undo-log.js";

const LARGEST_INDEX = 2 ** 32 - 2;

/** Before an assignment. */
export function saveProperty<T>(target: T, key: PropertyKey): T {
  if (tx.depth <= 0 || !isObject(target)) return target;
  const subject = unwrap(target);
  const isArray = Array.isArray(subject);
  const index = isArray || isTypedArray(subject) ? indexOf(key) : -1;
  // Neither kind of list can be shared, which spares them the costliest check.
  if (index >= 0 && isArray) saveElement(subject, index);
  else if (index >= 0) saveViewElement(subject as Uint8Array, index);
  else if (anchorOf(subject) === undefined) saveNamed(subject, key);
  return target;
}

/** The key as an index, or -1. */
export function indexOf(key: unknown): number {
  const index = typeof key === "number" ? key : typeof key === "symbol" ? -1 : parseIndex(String(key));
  return index >>> 0 === index && index <= LARGEST_INDEX ? index >>> 0 : -1;
}

function parseIndex(key: string): number {
  return String(Number(key)) === key ? Number(key) : -1;
}

export function toKey(key: unknown): PropertyKey {
  const isConverted = (typeof key === "object" && key !== null) || typeof key === "function";
  return isConverted ? Reflect.ownKeys({ [key as never]: 0 })[0] : (key as PropertyKey);
}

function saveNamed(subject: object, key: PropertyKey): void {
  // The new length is not known, and so neither is what it cuts off.
  if (key === "length" && Array.isArray(subject)) return saveArray(subject);
  const descriptor = Object.getOwnPropertyDescriptor(subject, key);
  if (descriptor !== undefined) {
    if (descriptor.writable === true) onUndoOnce(restoreValue, subject, key, descriptor.value);
    return;
  }
  if (key === "__proto__") savePrototype(subject);
  onUndo(removeProperty, subject, key, undefined);
}

export function restoreValue(subject: object, key: PropertyKey, old: unknown): void {
  const now = Object.getOwnPropertyDescriptor(subject, key);
  if (now === undefined) {
    const plain = { value: old, writable: true, enumerable: true, configurable: true };
    insist(Reflect.defineProperty(subject, key, plain), key);
  } else if ("value" in now && !Object.is(now.value, old)) {
    // Compaction may have dropped the record of its being made read-only, if an earlier one covers that.
    insist(Reflect.set(subject, key, old) || Reflect.defineProperty(subject, key, { value: old }), key);
  }
}

export function removeProperty(subject: object, key: PropertyKey): void {
  insist(Reflect.deleteProperty(subject, key), key);
}

/** Before a definition, which can change more than the value. */
export function saveDefinition(subject: object, key: PropertyKey): void {
  const index = indexOf(key);
  if (index >= 0 && isTypedArray(subject)) return saveViewElement(subject, index);
  if (Array.isArray(subject)) {
    if (key === "length") saveArray(subject);
    else if (index >= subject.length) saveLength(subject);
  }
  removeTombstone(subject, key);
  const descriptor = Object.getOwnPropertyDescriptor(subject, key);
  if (descriptor === undefined) onUndo(removeProperty, subject, key, undefined);
  else onUndo(restoreDescriptor, subject, key, descriptor);
}

export function restoreDescriptor(subject: object, key: PropertyKey, old: PropertyDescriptor): void {
  insist(Reflect.defineProperty(subject, key, old), key);
  noteRestored(subject, key, old);
}

export function savePrototype(subject: object): void {
  // A tombstone would hide what the new prototype has under its key.
  removeTombstonesOf(subject);
  onUndo(restorePrototype, subject, undefined, Reflect.getPrototypeOf(subject));
}

export function restorePrototype(subject: object, _: undefined, old: object | null): void {
  insist(Reflect.setPrototypeOf(subject, old), "__proto__");
}
