// From an object and a name or an index to a place: an address if possible, and otherwise the property itself.
import { BITS, GTE, NUMBER, PINNED } from "../engines/facts.js";
import { REPLAYING, tx } from "../engines/state.js";
import { NOT_WRITTEN } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import { ROW_SHIFT, slotKeys, slotNameNumbers, slotNames, SLOTS_PER_CLASS } from "../objects/classes.js";
import { type Anchor, anchorOf, expectAnchor, expectArrayAnchor, NO_ANCHOR } from "../objects/handles.js";
import { brandError, slotOfPrivate } from "../objects/private-names.js";
import { isFreedHere } from "../transaction/allocations.js";
import { NEVER, onEpochWrap } from "../transaction/epochs.js";
import { inspect, isPlain, logNumber, noteNumber } from "./logging.js";
import { readInteger } from "./reading.js";
import { fromRef, layoutAt, open, type Ref, tryOpen } from "./references.js";

/** A place that JavaScript itself reads and writes: outside a block, out of bounds, or where a type was wrong. */
export class Property {
  constructor(
    readonly target: Record<PropertyKey, unknown>,
    readonly key: PropertyKey,
  ) {}
}

/** An address holds only until the block ends, and an element's only until its array's length changes. */
export type Place = number | Property;

// The slots of a SharedArray.
export const STORAGE = 1;
export const LENGTH = 2;
export const CAPACITY = 3;
export const ARRAY_FIELDS = ["#storage", "#length", "#capacity"];
const ARRAY_MARK = ARRAY_FIELDS[STORAGE - 1];

export function property(target: unknown, key: unknown): Property {
  return new Property(target as Property["target"], key as PropertyKey);
}

/** Throws now what reading the place would throw for a missing object. */
export function existing(place: Place): Place {
  if (typeof place !== "number" && (place.target === null || place.target === undefined)) void place.target[place.key];
  return place;
}

export function field(object: unknown, name: string, slot?: number): Place {
  const anchor = expectAnchor(object);
  const column = slot! & (SLOTS_PER_CLASS - 1);
  const isKnown = slotNames[anchor.row + column] === name;
  if (isKnown && (anchor.epoch === tx.epoch || canOpen(anchor) === true)) return anchor.address + column;
  return likelyAddress(fieldSlowly(object, anchor, name));
}

function canOpen(anchor: Anchor): boolean {
  return tx.depth > 0 && anchor !== NO_ANCHOR && tryOpen(anchor);
}

/** @outOfLine */
function fieldSlowly(object: unknown, anchor: Anchor, name: string): Place {
  return canOpen(anchor) ? fieldByName(anchor.address, name) : property(object, name);
}

export function refField(ref: Ref, name: string, slot: number, nameNumber?: number): Place {
  const column = slot & (SLOTS_PER_CLASS - 1);
  if (typeof ref === "number") {
    const at = (heap.i32[ref << 1] << ROW_SHIFT) | column;
    if (nameNumber === undefined ? slotNames[at] === name : slotNameNumbers[at] === nameNumber)
      return (ref + column) | 0;
  }
  return likelyAddress(refFieldSlowly(ref, name, slot));
}

/** For as long as it has seen only addresses in this thread, the optimizer keeps the caller's result as a bare integer. */
function likelyAddress(place: Place): Place {
  return typeof place === "number" ? place | 0 : unchanged(place);
}

/** A call that has never been made is an exit from the optimized code, and gives it no value. */
export function unchanged<T>(value: T): T {
  return value;
}

/** @outOfLine */
function refFieldSlowly(ref: Ref, name: string, slot: number): Place {
  return typeof ref === "number" ? fieldByName(ref, name) : field(ref, name, slot);
}

function fieldByName(object: number, name: string): Place {
  const slot = layoutAt(object).slots.get(name);
  // The runtime's own fields start with #, and are not for others to reach.
  return slot === undefined || name[0] === "#" ? property(fromRef(object), name) : object + slot;
}

export function privateField(object: unknown, key: symbol, slot: number): Place {
  const anchor = expectAnchor(object);
  const column = slot & (SLOTS_PER_CLASS - 1);
  const isKnown = slotKeys[anchor.row + column] === key && anchor.missingNames === 0;
  if (isKnown && (anchor.epoch === tx.epoch || canOpen(anchor) === true)) return anchor.address + column;
  return likelyAddress(isKnown ? property(object, key) : privateFieldSlowly(object, anchor, key));
}

/** @outOfLine */
function privateFieldSlowly(object: unknown, anchor: Anchor, key: symbol): Place {
  const slot = slotOfPrivate(anchor, key);
  if (slot) return canOpen(anchor) ? anchor.address + slot : property(object, key);
  // It throws when it is used, since an assignment evaluates its right side first.
  return {
    key,
    get target(): never {
      throw brandError(key);
    },
  };
}

export function refPrivateField(ref: Ref, key: symbol, slot: number): Place {
  const column = slot & (SLOTS_PER_CLASS - 1);
  const isKnown = typeof ref === "number" && slotKeys[(heap.i32[ref << 1] << ROW_SHIFT) | column] === key;
  return isKnown ? (ref + column) | 0 : likelyAddress(refPrivateFieldSlowly(ref, key, slot));
}

/** @outOfLine */
function refPrivateFieldSlowly(ref: Ref, key: symbol, hint: number): Place {
  const slot = typeof ref === "number" ? layoutAt(ref).privateMembers.get(key)?.slot : undefined;
  return slot ? (ref as number) + slot : privateField(fromRef(ref), key, hint);
}

export function element(array: unknown, index: unknown): Place {
  const anchor = expectArrayAnchor(array);
  if (anchor.arrayEpoch !== tx.epoch) openArray(anchor);
  return isIndex(index, anchor.length) ? (anchor.base + index) | 0 : property(array, index);
}

/** No array is this long. A negative index is above it, once unsigned. */
export const INDEX_LIMIT = 2 ** 31;

export function isIndex(index: unknown, length: number): index is number {
  return typeof index === "number" && (index | 0) === index && index >>> 0 < length >>> 0;
}

/** Where `locateElements` leaves its results. */
const located = { base: 0, length: 0 };

/** What is no live array, or is used outside a transaction, gets the length 0. @outOfLine */
export function openArray(anchor: Anchor): void {
  const isOpen = slotNames[anchor.row + STORAGE] === ARRAY_MARK && (anchor.epoch === tx.epoch || canOpen(anchor));
  if (!isOpen || isFreedHere(anchor.address)) {
    anchor.length = 0;
    return;
  }
  locateElements(anchor.address);
  anchor.base = located.base;
  anchor.length = located.length;
  anchor.arrayEpoch = (tx.flags & REPLAYING) === 0 ? tx.epoch : NEVER;
}

/** An array's elements, for a loop in which no array can grow, shrink or be freed. Making one never fails. */
export interface View {
  readonly array: unknown;
  readonly base: number;
  readonly length: number;
}

const unpacked = new Int32Array(2);

export function view(array: unknown): View {
  const anchor = expectArrayAnchor(array);
  if (anchor.arrayEpoch !== tx.epoch) openArray(anchor);
  // They pass through memory, because the optimizer would otherwise unpack them anew at each use.
  unpacked[0] = anchor.base;
  unpacked[1] = anchor.length;
  return { array, base: unpacked[0], length: unpacked[1] };
}

export function elementInView({ array, base, length }: View, index: unknown): Place {
  return isIndex(index, length) ? (base + index) | 0 : likelyAddress(elementSlowly(array, index));
}

/** @outOfLine */
function elementSlowly(array: unknown, index: unknown): Place {
  return element(array, index);
}

/** Logs the length only as a lower bound, so that a push by another thread is no conflict. */
function locateElements(array: number): void {
  const storage = heap.f64[array + STORAGE];
  const length = heap.f64[array + LENGTH];
  if (storage + length !== storage + length) {
    // It has been privatized. Each access then takes the slow path, and waits there.
    located.length = 0;
  } else if (isPlain(array + STORAGE) && isPlain(array + LENGTH)) {
    logNumber(array + STORAGE, BITS | PINNED, storage);
    logNumber(array + LENGTH, NUMBER | GTE | 1 | PINNED, length);
    located.base = (storage + 1) | 0;
    located.length = length | 0;
  } else {
    const base = readPinned(array + STORAGE, BITS) + 1;
    located.length = readPinned(array + LENGTH, NUMBER | GTE | 1);
    located.base = base;
  }
}

function readPinned(address: number, kind: number): number {
  if (inspect(address) !== NOT_WRITTEN) return readInteger(address);
  const value = heap.f64[address];
  noteNumber(address, kind | PINNED, value);
  return value | 0;
}

/** For arrays known by address: sixteen lines of an address, an epoch, a base and a length. */
const arrayCache = new Int32Array(64);
onEpochWrap(() => arrayCache.fill(NEVER));

export function refElement(ref: Ref, index: unknown): Place {
  if (typeof ref !== "number") return element(ref, index);
  const line = ref & 60;
  const isOpen = (arrayCache[line] === ref && arrayCache[line + 1] === tx.epoch) || openArrayAt(ref, line);
  return isOpen && isIndex(index, arrayCache[line + 3])
    ? (arrayCache[line + 2] + index) | 0
    : property(fromRef(ref), index);
}

/** @outOfLine */
function openArrayAt(array: number, line: number): boolean {
  if (!isArrayAt(array)) return false;
  locateElements(array);
  arrayCache[line] = array;
  arrayCache[line + 1] = (tx.flags & REPLAYING) === 0 ? tx.epoch : NEVER;
  arrayCache[line + 2] = located.base;
  arrayCache[line + 3] = located.length;
  return true;
}

function isArrayAt(object: number): boolean {
  return (
    slotNames[(heap.i32[object << 1] << ROW_SHIFT) | STORAGE] === ARRAY_MARK || layoutAt(object).slots.has(ARRAY_MARK)
  );
}

/** For reading only. */
export function lengthOf(array: Ref): Place {
  if (typeof array === "number") return isArrayAt(array) ? array + LENGTH : property(fromRef(array), "length");
  const anchor = expectArrayAnchor(array);
  const isArray = tx.depth > 0 && slotNames[anchor.row + STORAGE] === ARRAY_MARK;
  return isArray ? open(anchor) + LENGTH : property(array, "length");
}

/** Looks a property up again, now that a transaction is open or the array's length is settled. */
export function resolve(place: Property): Place {
  const { target, key } = place;
  const anchor = anchorOf(target);
  if (anchor === undefined) return place;
  if (typeof key === "symbol") {
    const slot = anchor.row === 0 ? undefined : slotOfPrivate(anchor, key);
    return slot && canOpen(anchor) ? anchor.address + slot : place;
  }
  return typeof key === "string" ? field(target, key) : element(target, key);
}
