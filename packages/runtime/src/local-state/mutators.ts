// Finds the saver for a function, if that is a built-in which changes an object.
import { arrayFamily } from "./array-mutators.js";
import { byteFamilies, hostFamilies } from "./byte-mutators.js";
import { isTypedArray } from "./bytes.js";
import { keyedFamilies, objectFamilies } from "./object-mutators.js";
import type { BuiltIn, Family, Saver } from "./saver.js";

/** Null for any other function. */
const savers = new WeakMap<object, Saver | null>();
let families: Family[] | undefined;

export function allFamilies(): Family[] {
  if (families === undefined) {
    families = [arrayFamily(), ...keyedFamilies(), ...byteFamilies(), ...objectFamilies()];
    families.forEach(register);
  }
  return families;
}

function register([holder, byName]: Family): void {
  for (const name of Reflect.ownKeys(byName)) {
    const method: unknown = Reflect.get(holder, name);
    if (typeof method === "function") savers.set(method, byName[name]);
  }
}

export function saverOf(method: BuiltIn): Saver | null {
  const saver = savers.get(method);
  return saver === undefined ? identify(method) : saver;
}

/** @outOfLine */
function identify(method: BuiltIn): Saver | null {
  const name: unknown = Object.getOwnPropertyDescriptor(method, "name")?.value;
  const mayBeNamesake = typeof name === "string" && allFamilies().some(([, byName]) => Object.hasOwn(byName, name));
  if (typeof name === "string") hostFamilies(name).forEach(register);
  if (!savers.has(method)) savers.set(method, mayBeNamesake && isOfOtherRealm(method) ? byReceiver(name) : null);
  return savers.get(method)!;
}

/** As the host's own objects have them, under a test runner that gives each file a realm. */
function isOfOtherRealm(method: BuiltIn): boolean {
  return !(method instanceof Function) && /\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(method));
}

function byReceiver(name: string): Saver {
  return (method, self, args) => {
    const counterpart = counterpartOf(self)?.[name];
    return (counterpart && savers.get(counterpart) ? savers.get(counterpart)! : callPlainly)(method, self, args);
  };
}

function callPlainly(method: BuiltIn, self: unknown, args: unknown[]): unknown {
  return method.apply(self, args);
}

/** This realm's prototype for such an object. */
function counterpartOf(object: unknown): Partial<Record<string, BuiltIn>> | undefined {
  const tag = Array.isArray(object) ? "Array" : Object.prototype.toString.call(object).slice("[object ".length, -1);
  const kinds = [Array, Map, Set, WeakMap, WeakSet, DataView, Date, RegExp];
  return (isTypedArray(object) ? Uint8Array : kinds.find(({ name }) => name === tag))?.prototype as never;
}
