// Memory that the running transaction has taken, which an undo gives back, and memory that it frees at commit.
import { forgetReads } from "../engines/read-log.js";
import { counts, ELABORATE, FREES, HAS_FREED, MARK, MARKS, tx, WRITES } from "../engines/state.js";
import { closeJournal } from "../engines/write-back.js";
import {
  appendWrite,
  findWrite,
  FREE,
  kindOf,
  NOT_WRITTEN,
  PENDING,
  pendingBlobs,
  setKind,
  valueOf,
  WRITE,
} from "../engines/write-log.js";
import { blockWords, cellAround, MAX_CELL_WORDS } from "../heap/allocator.js";
import { createBlob } from "../heap/blobs.js";
import { createObject, createStorage } from "../heap/blocks.js";
import { letGo } from "../heap/hand.js";
import { heap } from "../heap/memory.js";
import { destroyTaken, keepTaken, pushTaken, reserveTaken, takenBlock, takenCount, takenSlots } from "../heap/taken.js";
import { blobAddress, isBlob, TAGGED } from "../heap/words.js";

function noteTaken(block: number, slotCount: number): number {
  if (tx.depth <= 0) return (letGo(), block);
  tx.flags |= ELABORATE;
  pushTaken(block, slotCount);
  return block;
}

/** @outOfLine */
export function allocateObject(classNumber: number, fieldCount: number): number {
  reserveTaken();
  return noteTaken(createObject(classNumber, fieldCount), fieldCount);
}

/** Slots 1 to `slotCount` hold 0. Until its address is written somewhere, `initialize` may fill it without a log. @outOfLine */
export function allocateStorage(slotCount: number): number {
  reserveTaken();
  return noteTaken(createStorage(slotCount), slotCount);
}

/** The strings and bigints in the first `slotCount` slots go with the block. */
export function freeAtCommit(block: number, slotCount: number, isObject: boolean = false): void {
  const value = appendWrite(block, FREE);
  tx.flags |= FREES;
  heap.i32[2 * value] = slotCount;
  heap.i32[2 * value + 1] = isObject ? 1 : 0;
}

export function freeObjectAtCommit(object: number, fieldCount: number): void {
  freeAtCommit(object, fieldCount, true);
  tx.flags |= HAS_FREED;
  // Marked as written, its fields take the slow paths, which ask `isFreedHere`.
  for (let slot = object + 1; slot <= object + fieldCount; slot++) counts[slot & (MARKS - 1)] = counts[MARK];
}

/** Whether `address` is in an object that this transaction has freed. */
export function isFreedHere(address: number): boolean {
  return (tx.flags & HAS_FREED) !== 0 && counts[address & (MARKS - 1)] === counts[MARK] && logsFreeOf(address);
}

/** @outOfLine */
function logsFreeOf(address: number): boolean {
  const entry = findWrite(cellAround(address));
  return entry !== NOT_WRITTEN && kindOf(entry) === FREE && heap.i32[2 * valueOf(entry) + 1] === 1;
}

/** Copies written strings into the heap. It happens this late so that one that is overwritten or undone costs nothing. */
export function storePendingBlobs(firstEntry: number = 0): void {
  if (pendingBlobs.length === 0) return;
  for (let entry = firstEntry; entry < counts[WRITES]; entry++) {
    if (kindOf(entry) !== PENDING) continue;
    const value = 2 * valueOf(entry);
    reserveTaken();
    const low = createBlob(pendingBlobs[heap.i32[value]]);
    noteTaken(blobAddress(low), 0);
    heap.i32[value] = low;
    heap.i32[value + 1] = TAGGED;
    setKind(entry, WRITE);
  }
}

export function allocationMark(): number {
  return takenCount();
}

/** For a read log that lives on: what it says about blocks taken since `mark` will not stay true. */
export function forgetReadsOfAllocations(mark: number, firstSpilled: number): void {
  if (takenCount() === mark) return;
  const cells = new Set<number>();
  const spans: [start: number, end: number][] = [];
  const add = (block: number): void => {
    const words = blockWords(block);
    if (words > MAX_CELL_WORDS) spans.push([block, block + words]);
    else cells.add(block);
  };
  for (let at = mark; at < takenCount(); at++) {
    add(takenBlock(at));
    // The strings that `initialize` put in the block go with it.
    for (let slot = takenBlock(at) + 1; slot <= takenBlock(at) + takenSlots(at); slot++) {
      if (isBlob(heap.i32[2 * slot], heap.i32[2 * slot + 1])) add(blobAddress(heap.i32[2 * slot]));
    }
  }
  forgetReads(
    firstSpilled,
    (address) => cells.has(cellAround(address)) || spans.some(([start, end]) => address >= start && address < end),
  );
}

/** Where each block stands among the first `indexed` that were taken. An entry may be out of date. */
const positions = new Map<number, number>();
let indexed = 0;

export function isTakenBefore(block: number, mark: number): boolean {
  for (; indexed < mark; indexed++) positions.set(takenBlock(indexed), indexed);
  const position = positions.get(block) ?? mark;
  return position < mark && takenBlock(position) === block;
}

/** A part of the transaction has been committed: its blocks are no longer this one's to give back. */
export function keepAllocations(mark: number): void {
  keepTaken(mark);
  closeJournal();
  indexed = Math.min(indexed, mark);
}

export function freeAllocationsAtCommit(mark: number, end: number): void {
  for (let at = mark; at < end; at++) freeAtCommit(takenBlock(at), takenSlots(at));
}

export function releaseAllocations(mark: number): void {
  indexed = Math.min(indexed, mark);
  destroyTaken(mark);
}

export function forgetAllocations(): void {
  keepTaken(0);
  closeJournal();
  indexed = 0;
  if (positions.size > 0) positions.clear();
}
