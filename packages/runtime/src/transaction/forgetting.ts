// Dropping a read from the log, for elastic blocks and early release.
import { BITS, FORM_MASK, NOTHING, PAIR, PINNED, REFERENCE } from "../engines/facts.js";
import { RELAXED, tx } from "../engines/state.js";
import { cellAround } from "../heap/allocator.js";
import { STAMP } from "../heap/blobs.js";
import { heap } from "../heap/memory.js";
import { blobAddress, headerOf, isBlob, isLive } from "../heap/words.js";
import { ROW_SHIFT, slotNames, SLOTS_PER_CLASS } from "../objects/classes.js";

/** The object, if the word is a field that a user has declared, and otherwise 0. Collections rely on all that they read. */
export function ownerOfField(address: number): number {
  const object = cellAround(address);
  const slot = address - object;
  if (object === 0 || slot >= SLOTS_PER_CLASS || !isLive(heap.i32[2 * object + 1])) return 0;
  const name = slotNames[(heap.i32[2 * object] << ROW_SHIFT) | slot];
  return name && name[0] !== "#" ? object : 0;
}

/** A comparison of two words stays, as the other word is not being dropped. */
export function canForget(kind: number): boolean {
  return (kind & PINNED) === 0 && (kind & FORM_MASK) !== PAIR;
}

export function forgetRead(entries: Int32Array, count: number, entry: number): void {
  const at = 4 * entry;
  const [kind, low, high] = [entries[at + 1], entries[at + 2], entries[at + 3]];
  tx.flags |= RELAXED;
  entries[at + 1] = NOTHING;
  // The block may still have the address that it read, so the object there has to live on.
  if (kind === REFERENCE) entries.set([low, BITS | PINNED, heap.i32[2 * low], headerOf(high)], at);
  // A string has been decoded by now, and its stamp is the next entry.
  if (kind === BITS && isBlob(low, high) && entry + 1 < count && entries[at + 4] === blobAddress(low) + STAMP)
    entries[at + 5] = NOTHING;
}
