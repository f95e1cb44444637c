// Reading a word in the running transaction.
import { BITS, PINNED, REFERENCE } from "../engines/facts.js";
import { probe } from "../engines/probe.js";
import { CONFLICTED, counts, doom, REPLAYING, tx, WRITES } from "../engines/state.js";
import {
  appendWrite,
  kindOf,
  newWordOf,
  NOT_WRITTEN,
  PENDING,
  pendingBlobs,
  previousWrite,
  STORED,
  valueOf,
  WRITE,
} from "../engines/write-log.js";
import { decodeBlob, STAMP } from "../heap/blobs.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";
import {
  blobAddress,
  constantOf,
  headerOf,
  isBlob,
  isConstant,
  isNumber,
  isPrivate,
  isReference,
  NULL,
  numberOf,
  ownerOfPrivate,
  TAGGED,
} from "../heap/words.js";
import { TstmError } from "../errors.js";
import { thread } from "../heap/threads.js";
import { isCorpse } from "../recovery/recovery.js";
import { stalledByCorpse } from "../recovery/stalls.js";
import { retry } from "../transaction/attempts.js";
import { phantomFor } from "../objects/handles.js";
import { ensureConsistent, guardAgainstReuse, poll } from "../transaction/consistency.js";
import { confirmAlive, inspect, isPlain, logBits, logNumber, note, noteNumber } from "./logging.js";
import { handleAt, type Ref } from "./references.js";
import { storeNumber } from "./words.js";

const CACHED_BLOBS = 1024;
const LONGEST_CACHED = 4096;
const cachedWords = new Int32Array(CACHED_BLOBS);
const cachedStamps = new Float64Array(CACHED_BLOBS);
const cachedBlobs = new Array<string | bigint>(CACHED_BLOBS).fill("");

export function read(address: number): unknown {
  if (isPlain(address)) {
    const value = heap.f64[address];
    if (value === value) {
      logNumber(address, BITS, value);
      return value;
    }
    const low = heap.i32[address << 1];
    if (isConstant(low, heap.high[address << 1])) {
      logBits(address, BITS, low, TAGGED);
      return constantOf(low);
    }
  }
  return readSlowly(address, false);
}

/** For the runtime's own counts and addresses, which a torn view must not turn into anything but an integer. */
export function readInteger(address: number): number {
  const value = read(address);
  if (typeof value === "number") return value | 0;
  ensureConsistent();
  return 0;
}

export function readRef(address: number): Ref {
  if (isPlain(address)) {
    const low = heap.i32[address << 1];
    const high = heap.high[address << 1];
    if (isReference(high) && heap.high[low << 1] === headerOf(high)) {
      logBits(address, REFERENCE, low, high);
      return low;
    }
    if (high === TAGGED && low === NULL) {
      logBits(address, BITS, low, high);
      return null;
    }
  }
  return readSlowly(address, true) as Ref;
}

/** @outOfLine */
export function readSlowly(address: number, wantsRef: boolean): unknown {
  const entry = inspect(address);
  return entry === NOT_WRITTEN ? readMemory(address, wantsRef) : readOwnWrite(address, entry, wantsRef);
}

function readMemory(address: number, wantsRef: boolean): unknown {
  const low = heap.i32[2 * address];
  const high = heap.i32[2 * address + 1];
  if (isReference(high) && heap.i32[2 * low + 1] === headerOf(high)) {
    if ((tx.flags & REPLAYING) !== 0) confirmAlive(low, headerOf(high));
    note(address, REFERENCE, low, high);
    return wantsRef ? low : handleAt(low);
  }
  note(address, BITS, low, high);
  if (isBlob(low, high)) return readBlob(low);
  if (isPrivate(low, high)) return awaitRepublishing(low);
  if (!isReference(high)) return decodePrimitive(low, high, wantsRef);
  guardAgainstReuse();
  return phantomFor(low, headerOf(high));
}

function awaitRepublishing(word: number): never {
  const owner = ownerOfPrivate(word);
  if (isCorpse(owner)) throw stalledByCorpse(owner);
  if (owner !== thread.number) return retry();
  throw new TstmError("WOULD_BLOCK", "This thread has privatized the array. Until it is done, use the Float64Array.");
}

function decodePrimitive(low: number, high: number, wantsRef: boolean): unknown {
  const value = isNumber(low, high) ? numberOf(low, high) : constantOf(low);
  if (!wantsRef || typeof value !== "number") return value;
  throw new TypeError(`Found the number ${value} where the type says a shared object.`);
}

/** @outOfLine */
function readBlob(low: number): string | bigint {
  if ((tx.flags & REPLAYING) !== 0) return decodeBlob(low);
  const blob = blobAddress(low);
  fence();
  // The stamp tells this blob from a later one at the same address.
  const stamp = heap.f64[blob + STAMP];
  noteNumber(blob + STAMP, BITS, stamp);
  guardAgainstReuse();
  const line = (blob >> 1) & (CACHED_BLOBS - 1);
  if (cachedWords[line] === low && cachedStamps[line] === stamp) return cachedBlobs[line];
  const value = decodeBlob(low);
  guardAgainstReuse();
  if (typeof value === "string" && value.length <= LONGEST_CACHED) {
    cachedWords[line] = low;
    cachedStamps[line] = stamp;
    cachedBlobs[line] = value;
  }
  return value;
}

function readOwnWrite(address: number, entry: number, wantsRef: boolean): unknown {
  // A loop that reads is polled when its log fills, and this read adds nothing to the log.
  poll();
  const kind = kindOf(entry);
  if (kind !== WRITE && kind !== PENDING && kind !== STORED)
    return readOwnWrite(address, promote(address, entry), wantsRef);
  const word = newWordOf(entry);
  const low = heap.i32[2 * word];
  const high = heap.i32[2 * word + 1];
  if (kind === PENDING) return pendingBlobs[low];
  if (!isReference(high)) return decodePrimitive(low, high, wantsRef);
  if (heap.i32[2 * low + 1] !== headerOf(high)) {
    ensureConsistent();
    return phantomFor(low, headerOf(high));
  }
  return wantsRef ? low : handleAt(low);
}

/** Turns the increments of a word into a read and a write, now that its value is needed. Returns the write. @outOfLine */
export function promote(address: number, latest: number): number {
  probe.promotions = (probe.promotions + 1) & 0xfffffff;
  const increments: number[] = [];
  for (let entry = latest; entry !== NOT_WRITTEN; entry = previousWrite(entry))
    increments.push(heap.f64[valueOf(entry)]);
  let value = heap.f64[address];
  // It was a number when it was incremented, so another thread has written it since.
  if (value !== value) doom(CONFLICTED);
  noteNumber(address, BITS | PINNED, value);
  while (increments.length > 0) value += increments.pop()!;
  storeNumber(appendWrite(address, WRITE), value);
  return counts[WRITES] - 1;
}
