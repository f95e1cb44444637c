// Which objects a built-in can find by looking inside a value.
import { anchorOf } from "../objects/handles.js";
import { kindOf } from "./keyed.js";
import { isObject, unwrap } from "./subjects.js";

const MOST_PARTS = 4096;
const PLAIN_PROTOTYPES: readonly unknown[] = [
  null,
  ...[Object, Array, Map, Set, Date, RegExp].map((it) => it.prototype),
];

/**
 * Visits each before it looks inside. False means that it gave up: there are many, or code could supply more, as a getter,
 * a function or a method of a class can.
 */
export function visitWithin(value: object, visit: (object: object) => void): boolean {
  const found = new Set([value]);
  let parts = 0;
  const add = (part: unknown): boolean => {
    if (isObject(part)) found.add(part);
    return ++parts <= MOST_PARTS;
  };
  for (const object of found) {
    if (unwrap(object) !== object) return false;
    if (ArrayBuffer.isView(object) || anchorOf(object) !== undefined) continue;
    visit(object);
    if (!PLAIN_PROTOTYPES.includes(Reflect.getPrototypeOf(object))) return false;
    if (Array.isArray(object) && object.length > MOST_PARTS) return false;
    for (const key of Reflect.ownKeys(object)) {
      const descriptor = Object.getOwnPropertyDescriptor(object, key)!;
      if (!("value" in descriptor) || !add(descriptor.value)) return false;
    }
    const kind = kindOf(object);
    if (kind?.isOrdered) for (const [key, item] of kind.entries(object)) if (!add(key) || !add(item)) return false;
  }
  return true;
}
