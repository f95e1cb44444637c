// What the mutating functions of Object and Reflect change, and the methods of Dates, RegExps, Maps and Sets.
import { clearEntries, deleteEntry, putEntry } from "./entries.js";
import { holdOf, releaseHold } from "./held-removals.js";
import { type Kind, mapKind, setKind, weakMapKind, weakSetKind } from "./keyed.js";
import { overlayOf } from "./overlay.js";
import { saveDefinition, saveProperty, savePrototype, toKey } from "./properties.js";
import { type BuiltIn, type Family, sameSaver, type Saver } from "./saver.js";
import { saveTime } from "./snapshots.js";
import { subjectOf } from "./subjects.js";
import { onUndo } from "./undo-log.js";
import { deleteSaving, saveAssignment } from "./watching.js";

type Bag = Record<PropertyKey, unknown>;

/** For a function that changes its first argument, or a method that changes its receiver. */
function changing(which: "first" | "self", save: (subject: object, args: unknown[]) => void): Saver {
  return (method, self, args) => {
    const subject = subjectOf(which === "self" ? self : args[0]);
    if (subject !== undefined) save(subject, args);
    return method.apply(self, args);
  };
}

/** Calls `visit` as `Object.assign` and `Object.defineProperties` go through an object, with each getter run once. */
function forEachOwn(source: object, visit: (key: PropertyKey, value: unknown) => void): void {
  for (const key of Reflect.ownKeys(source))
    if (Object.prototype.propertyIsEnumerable.call(source, key)) visit(key, (source as Bag)[key]);
}

function assign(method: BuiltIn, self: unknown, args: unknown[]): unknown {
  const [target, ...sources] = args;
  if (subjectOf(target) === undefined) return method.apply(self, args);
  for (const source of sources) {
    forEachOwn(Object(source), (key, value) => {
      saveAssignment(target, key, value);
      (target as Bag)[key] = value;
    });
  }
  return target;
}

function saveDefinitions(subject: object, args: unknown[]): void {
  if (args[1] === undefined || args[1] === null) return;
  const descriptors: Bag = Object.create(null);
  forEachOwn(Object(args[1]), (key, descriptor) => (descriptors[key] = descriptor));
  for (const key of Reflect.ownKeys((args[1] = descriptors))) saveDefinition(subject, key);
}

function reflectSet(method: BuiltIn, self: unknown, args: unknown[]): unknown {
  saveAssignment(args.length > 3 ? args[3] : args[0], (args[1] = toKey(args[1])), args[2]);
  return method.apply(self, args);
}

function reflectDelete(method: BuiltIn, self: unknown, args: unknown[]): unknown {
  return subjectOf(args[0]) === undefined ? method.apply(self, args) : deleteSaving(args[0] as object, toKey(args[1]));
}

function savePattern(pattern: object): void {
  const { source, flags, lastIndex } = pattern as RegExp;
  onUndo(restorePattern, pattern as RegExp, [source, flags], lastIndex);
}

function restorePattern(pattern: RegExp, [source, flags]: string[], lastIndex: number): void {
  RegExp.prototype.compile.call(pattern, source, flags);
  pattern.lastIndex = lastIndex;
}

export function objectFamilies(): Family[] {
  const shared = {
    defineProperty: changing("first", (subject, args) => saveDefinition(subject, (args[1] = toKey(args[1])))),
    setPrototypeOf: changing("first", (subject) => (releaseHold(subject), savePrototype(subject))),
  };
  const defining = changing("self", (subject, args) => saveDefinition(subject, (args[0] = toKey(args[0]))));
  const matching = changing("self", (subject) => saveProperty(subject, "lastIndex"));
  const setters = Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith("set"));
  return [
    [Object, { ...shared, assign, defineProperties: changing("first", saveDefinitions) }],
    [Reflect, { ...shared, set: reflectSet, deleteProperty: reflectDelete }],
    [Object.prototype, sameSaver(["__defineGetter__", "__defineSetter__"], defining)],
    [Date.prototype, sameSaver(setters, changing("self", saveTime))],
    [
      RegExp.prototype,
      {
        ...sameSaver(["exec", "test", Symbol.match, Symbol.replace], matching),
        compile: changing("self", savePattern),
      },
    ],
  ];
}

function keyedSavers(kind: Kind): Record<string, Saver> {
  const put: Saver = (_, self, [key, value]) => (putEntry(self as object, kind, key, value), self);
  const upsert = (self: object, key: unknown, make: () => unknown): unknown => {
    const table = holdOf(self);
    if (table ? table.has(key) : kind.has(self, key)) return table ? table.get(key) : kind.get(self, key);
    const value = make();
    putEntry(self, kind, key, value);
    return value;
  };
  return {
    [kind.hasValues ? "set" : "add"]: put,
    delete: (_, self, [key]) => deleteEntry(self as object, kind, key),
    clear: (_, self) => clearEntries(self as object, kind),
    getOrInsert: (_, self, [key, value]) => upsert(self as object, key, () => value),
    getOrInsertComputed: (method, self, [key, make]) =>
      typeof make === "function"
        ? upsert(self as object, key, () => make(key === 0 ? 0 : key))
        : method.call(self, key, make),
  };
}

export function keyedFamilies(): Family[] {
  return [mapKind, setKind, weakMapKind, weakSetKind].flatMap((kind) =>
    (kind.isOrdered ? [kind.prototype, overlayOf(kind)] : [kind.prototype]).map((holder): Family => [
      holder,
      keyedSavers(kind),
    ]),
  );
}
