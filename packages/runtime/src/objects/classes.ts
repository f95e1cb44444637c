// The layout of shared classes. A class is known across threads by its signature: its id, its base and its fields.
import { notCompiled, TstmError } from "../errors.js";
import { MAX_CELL_WORDS } from "../heap/allocator.js";
import { MAX_CLASSES, numberForSignature, signatureForNumber } from "../heap/class-registry.js";

export type SharedClass = abstract new (...args: never[]) => object;

/** The table of names has this many columns; fields past it are looked up by name. */
export const ROW_SHIFT = 6;
export const SLOTS_PER_CLASS = 1 << ROW_SHIFT;
/** A string, so that comparing names compares pointers. No field is called this. */
const NO_FIELD = "#";
/** At `class number * SLOTS_PER_CLASS + slot`, the field's name. Barriers check the compiler's slots against it. */
export const slotNames: string[] = Array.from({ length: SLOTS_PER_CLASS }, () => NO_FIELD);

const NO_KEY = Symbol();
/** The same table, with the key of each private field. Its stored name does not tell two classes apart. */
export const slotKeys: symbol[] = slotNames.map(() => NO_KEY);

/** The same table, with each name as its number from `numberOfName`. Its untouched pages cost nothing. */
export const slotNameNumbers = new Uint16Array((MAX_CLASSES + 1) * SLOTS_PER_CLASS);
const nameNumbers = new Map<string, number>();

/** Good in this thread only. Numbers start at 1; one that the table cannot hold is stored as 0, and so never matches. */
export function numberOfName(name: string): number {
  if (!nameNumbers.has(name)) nameNumbers.set(name, nameNumbers.size + 1);
  return nameNumbers.get(name)!;
}

export interface ClassLayout {
  readonly constructor: SharedClass;
  readonly signature: string;
  /** By name, the slot of each field, inherited ones first. Slots start at 1. */
  readonly slots: ReadonlyMap<string, number>;
  /** The declared name of each slot, from the first. Private fields of different classes can have the same one. */
  readonly names: readonly string[];
  /** The keys of brands and private fields, in the order in which a new object gets them. */
  readonly privateNames: readonly symbol[];
  /** By key, the position among those, and the slot. A brand's is 0. */
  readonly privateMembers: ReadonlyMap<symbol, { readonly position: number; readonly slot: number }>;
  /** The accessors of a handle. */
  readonly properties: readonly (readonly [name: string, descriptor: PropertyDescriptor])[];
  /** Frees, at commit, the storage that an object of the class owns. */
  readonly release: ((object: number) => void) | undefined;
  /** 0 until this thread first meets the class in the heap. */
  number: number;
}

export interface FieldDeclaration {
  readonly name: string;
  /** For a private field. */
  readonly key?: symbol;
  /** Absent for private fields and the runtime's own. */
  describe?(slot: number): PropertyDescriptor;
}

const byConstructor = new Map<unknown, ClassLayout>();
const bySignature = new Map<string, ClassLayout>();
const byNumber: (ClassLayout | undefined)[] = [];

export function declareClass(
  constructor: SharedClass,
  id: string,
  fields: readonly FieldDeclaration[],
  release?: (object: number) => void,
  brand?: symbol,
): ClassLayout {
  const base = byConstructor.get(Object.getPrototypeOf(constructor));
  if (base === undefined && byConstructor.size > 0) {
    throw notCompiled(`The class ${Object.getPrototypeOf(constructor).name}, which ${constructor.name} extends,`);
  }
  const slots = new Map(base?.slots);
  const properties = [...(base?.properties ?? [])];
  const names = [...(base?.names ?? [])];
  const privateMembers = new Map(base?.privateMembers);
  if (brand) privateMembers.set(brand, { position: privateMembers.size, slot: 0 });
  const stored: string[] = [];
  for (const { name, key, describe } of fields) {
    // A public field that is declared again is the inherited one, and a private field never is.
    stored.push(key && slots.has(name) ? `${name} (${slots.size + 1})` : name);
    if (slots.has(stored.at(-1)!)) continue;
    slots.set(stored.at(-1)!, names.push(name));
    if (key) privateMembers.set(key, { position: privateMembers.size, slot: slots.size });
    if (describe) properties.push([name, describe(slots.size)]);
  }
  if (slots.size >= MAX_CELL_WORDS) {
    throw new TstmError(
      "LIMIT",
      `${constructor.name} has ${slots.size} fields; a shared class can have ${MAX_CELL_WORDS - 1}.`,
    );
  }
  // A class inside a function is a new class each time, so threads agree by making them in the same order.
  const layout = `${id} ${JSON.stringify(stored)}${base ? ` < ${base.signature}` : ""}`;
  let signature = layout;
  for (let copy = 2; bySignature.has(signature); copy++) signature = `${layout} (${copy})`;

  const declared = {
    constructor,
    signature,
    slots,
    names,
    privateNames: [...privateMembers.keys()],
    privateMembers,
    properties,
    release: release ?? base?.release,
    number: 0,
  };
  byConstructor.set(constructor, declared);
  bySignature.set(signature, declared);
  return declared;
}

export function layoutOfConstructor(constructor: SharedClass): ClassLayout {
  const layout = byConstructor.get(constructor);
  if (layout === undefined) throw notCompiled(`The class ${constructor.name}`);
  return layout;
}

export function numberOfClass(layout: ClassLayout): number {
  return layout.number || adopt(layout, numberForSignature(layout.signature)).number;
}

export function layoutOfNumber(number: number): ClassLayout {
  const known = byNumber[number];
  if (known !== undefined) return known;
  const signature = signatureForNumber(number) ?? "?";
  const layout = bySignature.get(signature);
  if (layout === undefined) throw unknownClass(signature);
  return adopt(layout, number);
}

/** For a handle, whose class this thread has met. */
export function layoutOfRow(row: number): ClassLayout {
  return byNumber[row >> ROW_SHIFT]!;
}

function adopt(layout: ClassLayout, number: number): ClassLayout {
  // Filled in order, so that both arrays stay free of holes.
  while (byNumber.length <= number) byNumber.push(undefined);
  while (slotNames.length < (number + 1) * SLOTS_PER_CLASS) slotNames.push(NO_FIELD);
  while (slotKeys.length < slotNames.length) slotKeys.push(NO_KEY);
  for (const [key, { slot }] of layout.privateMembers)
    if (slot > 0 && slot < SLOTS_PER_CLASS) slotKeys[number * SLOTS_PER_CLASS + slot] = key;
  for (let slot = 1; slot <= layout.names.length && slot < SLOTS_PER_CLASS; slot++) {
    const name = layout.names[slot - 1];
    slotNames[number * SLOTS_PER_CLASS + slot] = name;
    slotNameNumbers[number * SLOTS_PER_CLASS + slot] = numberOfName(name) <= 0xffff ? numberOfName(name) : 0;
  }
  layout.number = number;
  return (byNumber[number] = layout);
}

function unknownClass(signature: string): TstmError {
  const id = signature.slice(0, signature.indexOf(" ["));
  const namesake = [...bySignature.keys()].find((known) => known.startsWith(`${id} [`));
  return new TstmError(
    "UNKNOWN_CLASS",
    namesake === undefined
      ? `This thread has not loaded the class ${id}. Import its module here; an import of its type alone is dropped.`
      : `The class ${id} has another layout in this thread. In the heap: ${signature}. Here: ${namesake}.`,
  );
}
