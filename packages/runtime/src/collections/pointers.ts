// Storing an object that is known only by its address, so that it needs no handle.
import { type Ref, fromRef } from "../barriers/references.js";
import { admit, initialize, storeBits } from "../barriers/words.js";
import { write, writeRef } from "../barriers/writing.js";
import { freed } from "../errors.js";
import { heap } from "../heap/memory.js";
import { isLive, referenceTo } from "../heap/words.js";
import { isFreedHere } from "../transaction/allocations.js";
import { ensureConsistent } from "../transaction/consistency.js";

/** An address among values of any kind, where a bare one would pass for a number. */
class Pointer {
  constructor(readonly address: number) {}
}

export function pointerTo(ref: Ref): unknown {
  return typeof ref === "number" ? new Pointer(ref) : ref;
}

export function withoutPointer(item: unknown): unknown {
  return item instanceof Pointer ? fromRef(item.address) : item;
}

/** A word made from a dead header could pass for a string, which an undo would then free. */
function liveHeaderOf({ address }: Pointer): number {
  const header = heap.i32[2 * address + 1];
  if (isLive(header) && !isFreedHere(address)) return header;
  ensureConsistent();
  throw freed();
}

export function admitItem(item: unknown): void {
  if (item instanceof Pointer) liveHeaderOf(item);
  else admit(item);
}

export function initializeItem(slot: number, item: unknown): void {
  if (item instanceof Pointer) storeBits(slot, item.address, referenceTo(liveHeaderOf(item)));
  else initialize(slot, item);
}

export function writeItem(slot: number, item: unknown): void {
  if (item instanceof Pointer) writeRef(slot, item.address);
  else write(slot, item);
}
