// Saving all of one of the thread's own objects, for a change whose extent is not known.
import { saveArray } from "./arrays.js";
import { saveBytes } from "./bytes.js";
import { removeTombstonesOf, restoreKeyOrder } from "./deletions.js";
import { saveEntries } from "./entries.js";
import { releaseHold } from "./held-removals.js";
import { kindOf } from "./keyed.js";
import { OncePerBlock } from "./scopes.js";
import { removeProperty, restoreDescriptor } from "./properties.js";
import { subjectOf } from "./subjects.js";
import { onUndo, weighCopy } from "./undo-log.js";

const copied = new OncePerBlock();

export function saveAll<T>(target: T): T {
  const subject = subjectOf(target);
  if (subject === undefined) return target;
  if (Array.isArray(subject)) saveArray(subject);
  else if (ArrayBuffer.isView(subject)) saveView(subject);
  else saveObject(subject);
  return target;
}

function saveView(view: ArrayBufferView): void {
  if (copied.isDone(view)) return;
  saveBytes(view, 0, view.byteLength);
  onUndo(forgetCopy, view, undefined, undefined);
  copied.noteDone(view);
}

export function forgetCopy(view: ArrayBufferView): void {
  copied.noteUndone(view);
}

function saveObject(subject: object): void {
  const kind = kindOf(subject);
  if (kind?.isOrdered) {
    releaseHold(subject);
    saveEntries(subject, kind);
  } else if (subject instanceof Date) {
    saveTime(subject);
  }
  removeTombstonesOf(subject);
  if (copied.isDone(subject)) return;
  const keys = Reflect.ownKeys(subject);
  weighCopy(8 * keys.length);
  const old = new Map(keys.map((key) => [key, Object.getOwnPropertyDescriptor(subject, key)!]));
  onUndo(restoreProperties, subject, undefined, old);
  copied.noteDone(subject);
}

export function restoreProperties(subject: object, _: undefined, old: Map<PropertyKey, PropertyDescriptor>): void {
  copied.noteUndone(subject);
  for (const key of Reflect.ownKeys(subject)) if (!old.has(key)) removeProperty(subject, key);
  for (const [key, descriptor] of old) restoreDescriptor(subject, key, descriptor);
  restoreKeyOrder(subject, undefined, [...old.keys()]);
}

export function saveTime(date: object): void {
  onUndo(restoreTime, date, undefined, Date.prototype.getTime.call(date));
}

export function restoreTime(date: object, _: undefined, old: number): void {
  Date.prototype.setTime.call(date, old);
}
