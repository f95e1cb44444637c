// Assignments and deletions whose key, or new length, is known only as they happen.
import { saveResize } from "./arrays.js";
import { deleteProperty } from "./deletions.js";
import { saveProperty } from "./properties.js";
import { subjectOf } from "./subjects.js";

/** Before `target[key] = value`. */
export function saveAssignment(target: unknown, key: PropertyKey, value: unknown): void {
  const array = key === "length" && typeof value === "number" ? subjectOf(target) : undefined;
  if (!Array.isArray(array)) saveProperty(target, key);
  else if ((value as number) >>> 0 === value) saveResize(array, (value as number) >>> 0);
}

export function deleteSaving(target: object, key: PropertyKey): boolean {
  const subject = subjectOf(target);
  return subject === undefined ? Reflect.deleteProperty(target, key) : deleteProperty(target, subject, key);
}

type Bag = Record<PropertyKey, unknown>;

/** A stand-in for `target` that saves each property before it is assigned or deleted. */
export function watched<T>(target: T): T {
  return subjectOf(target) === undefined ? target : (new Proxy({ target: target as Bag }, WATCHING) as T);
}

const WATCHING: ProxyHandler<{ target: Bag }> = {
  get: ({ target }, key) => target[key],
  has: ({ target }, key) => key in target,
  deleteProperty: ({ target }, key) => deleteSaving(target, key),
  set({ target }, key, value) {
    saveAssignment(target, key, value);
    target[key] = value;
    return true;
  },
};
