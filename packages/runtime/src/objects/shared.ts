import { read } from "../barriers/reading.js";
import { layoutAt, open, openUnfreed } from "../barriers/references.js";
import { write } from "../barriers/writing.js";
import { tx } from "../engines/state.js";
import { heap } from "../heap/memory.js";
import { allocateObject, freeObjectAtCommit } from "../transaction/allocations.js";
import { ensureReady } from "../transaction/joining.js";
import { runBlock, transact } from "../transaction/blocks.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { invalidateCaches } from "../transaction/epochs.js";
import { IRREVOCABLE } from "../transaction/options.js";
import { declareClass, layoutOfConstructor, numberOfClass, type SharedClass, SLOTS_PER_CLASS } from "./classes.js";
import { type Anchor, anchorOf, basePhantomsOn, equip, expectAnchor, Handle, NO_ANCHOR } from "./handles.js";
import { type Inspect, INSPECT, type InspectOptions, print } from "./printing.js";
import { addPrivate, defineBrand, definePrivateField, restrictPrivateMethod, slotOfPrivate } from "./private-names.js";

/** What a shared field, element, key or map value can hold. Any union of these is allowed. */
export type Value = number | bigint | string | boolean | null | undefined | Shared;

/**
 * Base of every class whose fields live in the shared heap. A subclass is an ordinary class:
 * initializers, parameter properties, `#private`, readonly, methods, accessors, generics and
 * inheritance all work. In one thread, one object has one handle, so `===` and Map keys work.
 */
export class Shared extends Handle {
  declare private readonly sharedBrand: undefined;

  constructor() {
    const layout = layoutOfConstructor(new.target);
    ensureReady();
    const classNumber = numberOfClass(layout);
    const address = allocateObject(classNumber, layout.slots.size);
    super(address, heap.i32[2 * address + 1], classNumber * SLOTS_PER_CLASS);
    equip(this, layout);
    expectAnchor(this).missingNames = layout.privateNames.length;
  }
}

declareClass(Shared, "tstm#Shared", []);
basePhantomsOn(Shared.prototype);
printAs(Shared, (object) => ({ ...object }));

/** Sets what console.log shows of a class's objects. */
export function printAs<T extends Shared>(sharedClass: { prototype: T }, copy: (object: T) => object): void {
  Object.defineProperty(sharedClass.prototype, INSPECT, {
    configurable: true,
    writable: true,
    value(this: T, depth: number | null, options: InspectOptions, inspect: Inspect): unknown {
      if (anchorOf(this) === undefined) return `${this.constructor.name}.prototype`;
      return print(this, () => (addressOf(this), copy(this)), depth, options, inspect);
    },
  });
}

export function requireAnchor(object: unknown, user: string): Anchor {
  const anchor = expectAnchor(object);
  if (anchor === NO_ANCHOR) throw new TypeError(`${user} needs an instance of a Shared class.`);
  return anchor;
}

/** In a transaction: where the object's slots are. */
export function addressOf(object: Shared): number {
  return open(requireAnchor(object, "This method"));
}

/** For code that the compiler has not seen, which is why the value is validated before it is returned. */
export function readForAnyCode<A, B>(operation: (a: A, b: B) => unknown, a: A, b: B): unknown {
  if (tx.depth <= 0) return transact(operation, a, b);
  const value = operation(a, b);
  ensureConsistent();
  return value;
}

const readSlot = (object: Shared, slot: number): unknown => read(addressOf(object) + slot);
const writeSlot = (object: Shared, slot: number, value: unknown): void => write(addressOf(object) + slot, value);

function accessorsOf(slot: number, enumerable: boolean): PropertyDescriptor {
  return {
    enumerable,
    get(this: Shared) {
      return readForAnyCode(readSlot, this, slot);
    },
    set(this: Shared, value: unknown) {
      transact(writeSlot, this, slot, value);
    },
  };
}

/**
 * Gives a user's class its fields. A string in `hidden` names a field that is not enumerable. The symbols are the keys of
 * `#private` members: the fields, the brand that stands for all, and the methods and accessors.
 */
export function defineClass(
  sharedClass: SharedClass,
  id: string,
  fields: string[],
  hidden: (string | symbol)[] = [],
  brand?: symbol,
  methods: symbol[] = [],
): void {
  const declarations = [...fields, ...hidden].map((name, index) =>
    typeof name === "symbol"
      ? { name: name.description!, key: name }
      : { name, describe: (slot: number) => accessorsOf(slot, index < fields.length) },
  );
  const { privateMembers } = declareClass(sharedClass, id, declarations, undefined, brand);
  for (const [key, { position, slot }] of privateMembers) {
    if (key === brand) defineBrand(sharedClass, key, position);
    else if (hidden.includes(key)) definePrivateField(sharedClass, key, position, accessorsOf(slot, false));
  }
  for (const key of methods) restrictPrivateMethod(sharedClass, key);
}

/** Gives an object under construction its class's brand, or its next private field. */
export function initializePrivate(object: Shared, key: symbol, value?: unknown): void {
  const slot = slotOfPrivate(addPrivate(object, key), key)!;
  if (value !== undefined) transact(writeSlot, object, slot, value);
}

/** Returns an object's memory at commit, with its strings and storage but not the objects it refers to. */
export function free(object: Shared): void {
  transact(freeNow, requireAnchor(object, "free()"));
}

const freeNow = (anchor: Anchor): void => freeAt(openUnfreed(anchor));

/** @outOfLine */
export function freeAt(address: number): void {
  const layout = layoutAt(address);
  layout.release?.(address);
  freeObjectAtCommit(address, layout.slots.size);
  invalidateCaches();
}

type Constructor = new (...args: unknown[]) => object;
const wrappers = { normal: new WeakMap<object, unknown>(), irrevocable: new WeakMap<object, unknown>() };

/** Outside a block, a stand-in for the class whose `new` is one transaction. */
export function constructingAtomically<C>(sharedClass: C, mode: "normal" | "irrevocable" = "normal"): C {
  if (tx.depth > 0 || typeof sharedClass !== "function") return sharedClass;
  let wrapper = wrappers[mode].get(sharedClass);
  if (wrapper === undefined) {
    const options = mode === "irrevocable" ? IRREVOCABLE : undefined;
    wrapper = function (...args: unknown[]): object {
      return runBlock(() => new (sharedClass as Constructor)(...args), options);
    };
    wrappers[mode].set(sharedClass, wrapper);
  }
  return wrapper as C;
}

/** A collection's items at one moment. Anything else is returned as it is. */
export function snapshot<T>(items: Iterable<T>): Iterable<T> {
  return tx.depth <= 0 && items instanceof Shared ? transact(() => [...items]) : items;
}
