// `new` and `free` for compiled code, with no handle. A handle costs more than all else that they do.
import { fromRef, type Ref, toRef } from "../barriers/references.js";
import { initializeItem, withoutPointer } from "../collections/pointers.js";
import { tx } from "../engines/state.js";
import { freed } from "../errors.js";
import { allocateObject, allocationMark, isFreedHere, releaseAllocations } from "../transaction/allocations.js";
import { type ClassLayout, layoutOfConstructor, numberOfClass, type SharedClass } from "./classes.js";
import { constructingAtomically, free, freeAt, Shared } from "./shared.js";

/** From a constructor's arguments, the value of each field. It only passes them on, or gives constants. */
type Fields = (...inputs: unknown[]) => unknown[];

const plainClasses = new Map<unknown, { readonly layout: ClassLayout; readonly fields: Fields }>();

/** Vouches that the class's constructor does nothing but fill its fields. */
export function declarePlain(sharedClass: SharedClass, fields: Fields): void {
  if (Object.getPrototypeOf(sharedClass) === Shared)
    plainClasses.set(sharedClass, { layout: layoutOfConstructor(sharedClass), fields });
}

/** @outOfLine */
export function construct(sharedClass: SharedClass, ...inputs: unknown[]): Ref {
  const plain = tx.depth > 0 ? plainClasses.get(sharedClass) : undefined;
  if (plain === undefined) return constructWithHandle(sharedClass, inputs);
  const values = plain.fields(...inputs);
  const mark = allocationMark();
  const object = allocateObject(numberOfClass(plain.layout), plain.layout.slots.size);
  try {
    // No other thread can reach it yet, and an undo frees it whole, so these need no log.
    for (let index = 0; index < plain.layout.slots.size; index++) initializeItem(object + 1 + index, values[index]);
  } catch (error) {
    releaseAllocations(mark);
    throw error;
  }
  return object;
}

function constructWithHandle(sharedClass: SharedClass, inputs: unknown[]): Ref {
  return toRef(Reflect.construct(constructingAtomically(sharedClass), inputs.map(withoutPointer)));
}

export function freeRef(ref: Ref): void {
  if (typeof ref !== "number") return free(fromRef<Shared>(ref));
  if (isFreedHere(ref)) throw freed();
  freeAt(ref);
}
