import { isIndex, view } from "../barriers/places.js";
import { layoutAt, open } from "../barriers/references.js";
import { SharedArray } from "../collections/array.js";
import { FORM_MASK, isAboutMemory, NUMBER, PINNED } from "../engines/facts.js";
import { hot, operands, readCount, spilled } from "../engines/read-log.js";
import { CHECKED, counts, READS, RELAXED, tx, WATCHED } from "../engines/state.js";
import { requireAnchor, type Shared } from "../objects/shared.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { canForget, forgetRead } from "../transaction/forgetting.js";
import { mayRelaxReads } from "../transaction/relaxation.js";

/** The running block stops depending on what it has read of an element, or of all elements. */
export function release<T>(array: SharedArray<T>, index?: number): void;
/** The running block stops depending on what it has read of a field, or of all fields. */
export function release<T extends Shared>(object: T, field?: keyof T & string): void;
export function release(object: Shared, key?: number | string): void {
  const anchor = requireAnchor(object, "release()");
  if (!mayRelaxReads()) return;
  const ranges =
    object instanceof SharedArray && typeof key !== "string" ? elements(object, key) : fields(open(anchor), key);
  // What the block has done so far must rest on a whole view: nothing will check these reads later.
  ensureConsistent();
  for (const [start, end] of ranges) {
    if (mayShortenLog()) dropLatestBetween(start, end);
    forgetBetween(spilled.entries, spilled.count, start, end);
    forgetBetween(hot, counts[READS], start, end);
  }
}

/** Nested blocks, whole conditions and the engines that check each read all keep positions in the log. */
function mayShortenLog(): boolean {
  return tx.depth === 1 && operands.length === 0 && (tx.flags & (CHECKED | WATCHED)) === 0 && counts[READS] >= 0;
}

/** What a block releases is mostly what it has read last, and cutting that off spares later validations the walk. */
function dropLatestBetween(start: number, end: number): void {
  const before = readCount();
  counts[READS] = lengthWithout(hot, counts[READS], start, end);
  if (counts[READS] === 0) spilled.count = lengthWithout(spilled.entries, spilled.count, start, end);
  if (readCount() < before) tx.flags |= RELAXED;
}

/** Only comparisons with numbers: a value that was read may be a pointer or a string, which leave something behind. @outOfLine */
function lengthWithout(entries: Int32Array, count: number, start: number, end: number): number {
  for (; count > 0; count--) {
    const address = entries[4 * count - 4];
    if (address < start || address >= end || (entries[4 * count - 3] & (FORM_MASK | PINNED)) !== NUMBER) break;
  }
  return count;
}

/** @outOfLine */
function forgetBetween(entries: Int32Array, count: number, start: number, end: number): void {
  for (let entry = 0; entry < count; entry++) {
    const address = entries[4 * entry];
    const kind = entries[4 * entry + 1];
    if (address >= start && address < end && isAboutMemory(kind) && canForget(kind)) forgetRead(entries, count, entry);
  }
}

type Words = [start: number, end: number];

function elements(array: Shared, index: number | undefined): Words[] {
  const { base, length } = view(array);
  if (index === undefined) return [[base, base + length]];
  return isIndex(index, length) ? [[base + index, base + index + 1]] : [];
}

function fields(object: number, name: string | number | undefined): Words[] {
  const { slots, constructor } = layoutAt(object);
  // The runtime's own fields start with #.
  const chosen = [...slots].filter(([field]) => field[0] !== "#" && (name === undefined || field === name));
  if (name !== undefined && chosen.length === 0)
    throw new TypeError(`release() takes the name of a shared field, and ${constructor.name} has no "${name}".`);
  return chosen.map(([, slot]) => [object + slot, object + slot + 1]);
}
