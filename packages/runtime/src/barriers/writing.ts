// Writing and incrementing a word in the running transaction.
import { BITS } from "../engines/facts.js";
import { hasRoomInPlace, storeInPlace } from "../engines/solitude.js";
import { counts, ELABORATE, tx, WRITES } from "../engines/state.js";
import { takesWholeIncrements } from "../engines/validation.js";
import {
  appendWrite,
  INCREMENT,
  kindOf,
  newWordOf,
  NOT_WRITTEN,
  PENDING,
  pendingBlobs,
  previousWrite,
  rewrites,
  setKind,
  STORED,
  valueOf,
  WHOLE_INCREMENT,
  WRITE,
} from "../engines/write-log.js";
import { freed } from "../errors.js";
import { heap } from "../heap/memory.js";
import { isBlob, isLive, NULL, referenceTo, TAGGED } from "../heap/words.js";
import { isFreedHere } from "../transaction/allocations.js";
import { inspect, isPlain, note } from "./logging.js";
import { read } from "./reading.js";
import type { Ref } from "./references.js";
import { admit, initialize, storeBits, storeWord } from "./words.js";

/** Past this length the log stops growing with repeated increments: they become a read and one write. */
const LONG_LOG = 1 << 14;
const LARGEST_WHOLE_SUM = 2 ** 40;

export function write(address: number, value: unknown): void {
  if (typeof value !== "number" || value !== value || !isPlain(address)) writeSlowly(address, value);
  else if (hasRoomInPlace() && heap.f64[address] === heap.f64[address]) storeInPlace(address, value);
  else heap.f64[appendWrite(address, WRITE)] = value;
}

/** @outOfLine */
function writeSlowly(address: number, value: unknown): void {
  if (typeof value !== "string" && typeof value !== "bigint") {
    const anchor = admit(value);
    return storeWord(entryFor(address, WRITE), value, anchor);
  }
  const entry = inspect(address);
  if (entry >= tx.levelStart && kindOf(entry) === PENDING) {
    pendingBlobs[heap.i32[2 * valueOf(entry)]] = value;
  } else {
    tx.flags |= ELABORATE;
    storeBits(entryFor(address, PENDING), pendingBlobs.length, 0);
    pendingBlobs.push(value);
  }
}

/** Where to put the word: in the innermost block's own entry for the address, or in a new one. */
function entryFor(address: number, kind: number): number {
  return isPlain(address) ? appendWrite(address, kind) : laterEntryFor(address, kind) | 0;
}

/** @outOfLine */
function laterEntryFor(address: number, kind: number): number {
  const entry = inspect(address);
  if (entry < tx.levelStart) return appendWrite(address, kind);
  if (kindOf(entry) === STORED) return kind === WRITE ? address : appendWrite(address, kind);
  rewrites.count++;
  setKind(entry, kind);
  return valueOf(entry);
}

export function writeRef(address: number, ref: Ref): void {
  if (ref === null) return storeBits(entryFor(address, WRITE), NULL, TAGGED);
  if (typeof ref !== "number") return writeSlowly(address, ref);
  if (isFreedHere(ref)) throw freed();
  storeBits(entryFor(address, WRITE), ref, referenceTo(heap.i32[2 * ref + 1]));
}

/** Adds at commit, without reading. Returns false, having done nothing, if the word has to be read after all. */
export function tryIncrement(address: number, delta: number): boolean {
  // The sum is NaN if either is no number, or for opposite infinities, which the slow path takes as well.
  const sum = heap.f64[address] + delta;
  if (sum !== sum || !isPlain(address)) return incrementSlowly(address, delta) === true;
  if (hasRoomInPlace()) storeInPlace(address, sum);
  else heap.f64[appendWrite(address, INCREMENT)] = delta;
  return true;
}

/** @outOfLine */
function incrementSlowly(address: number, delta: number): boolean {
  const entry = inspect(address);
  const current = heap.f64[address];
  if (current !== current || delta !== delta) return false;
  if (entry !== NOT_WRITTEN) {
    const kind = kindOf(entry);
    if (kind !== INCREMENT && kind !== WHOLE_INCREMENT) return false;
    const earlier = heap.f64[valueOf(entry)];
    // Merging changes the order of the additions, so it is done only where each of them is exact.
    const isExact = isSmallWhole(earlier) && isSmallWhole(delta) && takesWholeIncrements(current);
    if (isExact && entry >= tx.levelStart && previousWrite(entry) === NOT_WRITTEN) {
      rewrites.count++;
      setKind(entry, WHOLE_INCREMENT);
      heap.f64[valueOf(entry)] = earlier + delta;
      return true;
    }
    if (counts[WRITES] > LONG_LOG) return false;
  }
  heap.f64[appendWrite(address, INCREMENT)] = delta;
  return true;
}

function isSmallWhole(value: number): boolean {
  return Number.isInteger(value) && Math.abs(value) <= LARGEST_WHOLE_SUM;
}

/** As `write(to, read(from))`, but a reference needs no handle, and may be to a freed object. */
export function copy(from: number, to: number): void {
  if (carry(from)) storeBits(entryFor(to, WRITE), carried[0], carried[1]);
  else write(to, read(from));
}

/** As `copy`, into a slot that `initialize` could fill. */
export function copyToFresh(from: number, to: number): void {
  if (carry(from)) storeBits(to, carried[0], carried[1]);
  else initialize(to, read(from));
}

const carried = new Int32Array(2);

/** Reads the word into `carried`, if it is one that means the same in any slot. */
function carry(address: number): boolean {
  const entry = inspect(address);
  if (entry !== NOT_WRITTEN && kindOf(entry) !== WRITE && kindOf(entry) !== STORED) return false;
  const source = entry === NOT_WRITTEN ? address : newWordOf(entry);
  const low = heap.i32[2 * source];
  const high = heap.i32[2 * source + 1];
  // On a torn view the word can be a header, and a copy of one would pass for an object.
  if (isBlob(low, high) || isLive(high)) return false;
  if (entry === NOT_WRITTEN) note(address, BITS, low, high);
  carried[0] = low;
  carried[1] = high;
  return true;
}
