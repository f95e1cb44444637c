// Inside a transaction, compiled code keeps a shared object as its address for as long as no handle is needed.
import { REPLAYING, tx } from "../engines/state.js";
import { freed } from "../errors.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";
import { isLive } from "../heap/words.js";
import { layoutOfNumber, SLOTS_PER_CLASS, type ClassLayout } from "../objects/classes.js";
import { type Anchor, anchorOf, equip, Handle, knownAnchor, phantomFor } from "../objects/handles.js";
import { isFreedHere } from "../transaction/allocations.js";
import { ensureConsistent, guardAgainstReuse } from "../transaction/consistency.js";
import { confirmAlive } from "./logging.js";

/** The address of an object that the attempt has seen alive, or the value itself: null, undefined or a handle. */
export type Ref = number | object | null | undefined;

/** Returns the object's address, having made its life part of what the attempt has read. */
export function open(anchor: Anchor): number {
  if (anchor.epoch !== tx.epoch && !tryOpen(anchor)) throw freed();
  return anchor.address;
}

export function tryOpen(anchor: Anchor): boolean {
  if (!confirmAlive(anchor.address, anchor.header)) return false;
  if ((tx.flags & REPLAYING) === 0) anchor.epoch = tx.epoch;
  return true;
}

/** As `open`, for uses that touch no field, and so would not notice that this very transaction has freed it. */
export function openUnfreed(anchor: Anchor): number {
  const address = open(anchor);
  if (isFreedHere(address)) throw freed();
  return address;
}

export function toRef(value: unknown): Ref {
  if (typeof value === "number") throw new TypeError(`Found the number ${value} where the type says a shared object.`);
  const anchor = tx.depth > 0 ? anchorOf(value) : undefined;
  return anchor !== undefined && (anchor.epoch === tx.epoch || tryOpen(anchor)) ? anchor.address : (value as Ref);
}

export function fromRef<T = unknown>(ref: Ref): NoInfer<T> {
  return (typeof ref === "number" ? handleAt(ref) : ref) as T;
}

/** The handle of an object that the attempt has seen alive. */
export function handleAt(address: number): object {
  const header = heap.i32[2 * address + 1];
  fence();
  const classNumber = heap.i32[2 * address];
  // Even a doomed attempt must not get an object of the wrong class: its methods may do what cannot be undone.
  guardAgainstReuse();
  if (!isLive(header)) return phantomFor(address, header);
  return knownAnchor(address, header)?.handle ?? adoptObject(address, header, classNumber);
}

/** @outOfLine */
function adoptObject(address: number, header: number, classNumber: number): object {
  // A replay is not guarded, so the class may belong to the cell's next object.
  fence();
  if (heap.i32[2 * address + 1] !== header) return phantomFor(address, header);
  const layout = layoutOfNumber(classNumber);
  const row = classNumber * SLOTS_PER_CLASS;
  const handle = Reflect.construct(Handle, [address, header, row], layout.constructor) as Handle;
  equip(handle, layout);
  return handle;
}

export function layoutAt(address: number): ClassLayout {
  const classNumber = heap.i32[2 * address];
  if (!isLive(heap.i32[2 * address + 1])) ensureConsistent();
  guardAgainstReuse();
  return layoutOfNumber(classNumber);
}
