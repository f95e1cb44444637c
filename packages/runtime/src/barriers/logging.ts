// Appending to the read log, and the checks that every slow path starts with.
import { BITS, PINNED } from "../engines/facts.js";
import { hot, HOT_ENTRIES, hotHighs, hotKinds, hotLows, hotNumbers } from "../engines/read-log.js";
import { noteReplayedRead } from "../engines/replay.js";
import { counts, DOOMED, EAGER, FILTER, HAS_FREED, MARKS, READS, REPLAYING, tx, WATCHED } from "../engines/state.js";
import { findWrite, NOT_WRITTEN } from "../engines/write-log.js";
import { freed, TstmError } from "../errors.js";
import { heap } from "../heap/memory.js";
import { isFreedHere } from "../transaction/allocations.js";
import { ensureConsistent, relieveReadLog, throwIfDoomed } from "../transaction/consistency.js";
import { relaxation } from "../transaction/relaxation.js";

/** Whether memory can be read at `address` with no further look at the transaction's state. */
export function isPlain(address: number): boolean {
  return counts[address & (MARKS - 1)] < counts[FILTER];
}

/** Counts a read, and returns whether it is to be logged. */
function countRead(): boolean {
  return (counts[READS] = (counts[READS] + 1) | 0) >= 0;
}

export function logNumber(address: number, kind: number, operand: number): void {
  if (countRead()) appendNumber(address, kind, operand);
}

export function logOutcome(address: number, kind: number, outcome: boolean, operand: number): boolean {
  if (countRead()) appendNumber(address, outcome ? kind | 1 : kind, operand);
  return outcome;
}

export function logBits(address: number, kind: number, low: number, high: number): void {
  if (countRead()) appendBits(address, kind, low, high);
}

function appendNumber(address: number, kind: number, operand: number): void {
  const at = ((counts[READS] - 1) & (HOT_ENTRIES - 1)) << 2;
  hot[at] = address;
  hotKinds[at] = kind;
  hotNumbers[(at >> 1) | 1] = operand;
  if (at === 4 * (HOT_ENTRIES - 1)) relieveReadLog();
}

function appendBits(address: number, kind: number, low: number, high: number): void {
  const at = ((counts[READS] - 1) & (HOT_ENTRIES - 1)) << 2;
  hot[at] = address;
  hotKinds[at] = kind;
  hotLows[at] = low;
  hotHighs[at] = high;
  if (at === 4 * (HOT_ENTRIES - 1)) relieveReadLog();
}

/** `logBits` for the slow paths, which also run in replays and under foreign code. */
export function note(address: number, kind: number, low: number, high: number): void {
  if ((tx.flags & REPLAYING) !== 0) return;
  logBits(address, kind, low, high);
  if ((tx.flags & EAGER) !== 0) ensureConsistent();
}

export function noteNumber(address: number, kind: number, operand: number): void {
  if ((tx.flags & REPLAYING) !== 0) return;
  logNumber(address, kind, operand);
  if ((tx.flags & EAGER) !== 0) ensureConsistent();
}

/** Returns the latest write to `address` in this transaction, after making sure that it may be touched at all. */
export function inspect(address: number): number {
  if ((tx.flags & (DOOMED | REPLAYING | HAS_FREED | WATCHED)) !== 0) {
    throwIfDoomed();
    if ((tx.flags & REPLAYING) !== 0) {
      noteReplayedRead(address);
      return NOT_WRITTEN;
    }
    if (isFreedHere(address)) throw freed();
    if ((tx.flags & WATCHED) !== 0) relaxation.onAccess!(findWrite(address));
  }
  if (tx.depth <= 0)
    throw new TstmError("NO_TRANSACTION", "An address from TM_FIELD or TM_ELEMENT outlived its block.");
  return findWrite(address);
}

/** Logs that the object at `address` lives, if it does. One that has died stays dead, so that needs no entry. */
export function confirmAlive(address: number, header: number): boolean {
  if (heap.i32[2 * address + 1] !== header) return false;
  if (tx.flags === 0) logBits(address, BITS | PINNED, heap.i32[2 * address], header);
  else if ((tx.flags & REPLAYING) !== 0) noteReplayedRead(address);
  else note(address, BITS | PINNED, heap.i32[2 * address], header);
  return true;
}
