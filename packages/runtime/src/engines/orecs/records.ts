// Ownership records. One is two words: the time of the last change to the words that it covers, and a lock, which is
// 0, a writer's number, or under two-phase locking minus the number of readers.
import { blockWords, TAG_OFFSET } from "../../heap/allocator.js";
import { OREC_COUNT, OREC_WORDS, PAGE_SHIFT } from "../../heap/layout.js";
import { heap } from "../../heap/memory.js";
import { compareAndSet, fence, loadAcquire, spin, storeRelease } from "../../heap/ordering.js";
import { pageHighWater } from "../../heap/pages.js";
import { thread } from "../../heap/threads.js";
import { empty } from "../lists.js";
import { FREE } from "../write-log.js";

const WORDS_PER_LINE = 8;
/** A lock that is still held after about two microseconds may be waiting for one of ours. */
const GLANCES = 40;
/** Where that cannot be, a tenth of a millisecond lets the holder validate a long log. */
const PATIENT_GLANCES = 2000;
const TURNS_BETWEEN_GLANCES = 50;

/** The records that this thread has locked for writing. */
const held: number[] = [];

/** The address of the record that covers a word: the tag in its own cache line, or else a row of the table. */
export function orecOf(address: number): number {
  if (address >> PAGE_SHIFT >= heap.firstTaggedPage) return (address & -WORDS_PER_LINE) | TAG_OFFSET;
  return (heap.endPage << PAGE_SHIFT) + OREC_WORDS * (address & (OREC_COUNT - 1));
}

export function lockIndexOf(orec: number): number {
  return 2 * orec + 2;
}

/** The record's version, or Infinity while another thread holds it. Earlier loads stay before this. */
export function versionOf(orec: number): number {
  fence();
  const owner = loadAcquire(lockIndexOf(orec));
  return owner === 0 || owner === thread.number ? heap.f64[orec] : Infinity;
}

/** As `versionOf`, but waits a little for a holder. */
export function settledVersionOf(orec: number): number {
  let version = versionOf(orec);
  for (let glance = 0; version === Infinity && keepsWaiting(glance, patienceFor(orec)); glance++)
    version = versionOf(orec);
  fence();
  return version;
}

/** Among threads that hold locks, only the one with the lower number is patient, so no circle of them waits for long. */
function patienceFor(orec: number): number {
  return !holdsLocks() || heap.i32[lockIndexOf(orec)] > thread.number ? PATIENT_GLANCES : GLANCES;
}

/** Pauses, unless a lock has been looked at often enough. */
export function keepsWaiting(glance: number, glances: number = GLANCES): boolean {
  if (glance >= glances) return false;
  spin(TURNS_BETWEEN_GLANCES);
  return true;
}

export function isMine(orec: number): boolean {
  return heap.i32[lockIndexOf(orec)] === thread.number;
}

/** `unlocked` is what the lock holds if no other thread does. */
export function tryToLock(orec: number, unlocked: number = 0): boolean {
  if (loadAcquire(lockIndexOf(orec)) !== unlocked || !compareAndSet(lockIndexOf(orec), unlocked, thread.number))
    return false;
  held[held.length] = orec;
  return true;
}

/** False if another thread holds it for too long. */
export function lock(orec: number): boolean {
  if (isMine(orec)) return true;
  for (let glance = 0; !tryToLock(orec); glance++) if (!keepsWaiting(glance)) return false;
  return true;
}

/**
 * Locks all that an entry of the write log changes. To free a block is to write every word of it: an attempt that still
 * has its address must neither read from its next owner, nor write to it late.
 */
export function lockEntry(address: number, kind: number, lockOne: (orec: number) => boolean): boolean {
  const end = address + (kind === FREE ? Math.min(blockWords(address), OREC_COUNT) : 1);
  for (let word = address; word < end; word++) if (!lockOne(orecOf(word))) return false;
  return true;
}

export function holdsLocks(): boolean {
  return held.length > 0;
}

/** Without a version, nothing that the locks cover has changed. */
export function unlockAll(version?: number): void {
  for (let at = 0; at < held.length; at++) {
    if (version !== undefined) heap.f64[held[at]] = version;
    storeRelease(lockIndexOf(held[at]), 0);
  }
  empty(held);
}

/** For a dead thread, whose list of locks has gone with it. */
export function unlockAllOf(version: number): void {
  const unlockEach = (first: number, end: number, step: number): void => {
    for (let orec = first; orec < end; orec += step) {
      if (!isMine(orec)) continue;
      heap.f64[orec] = version;
      storeRelease(lockIndexOf(orec), 0);
    }
  };
  const table = heap.endPage << PAGE_SHIFT;
  unlockEach((heap.firstTaggedPage << PAGE_SHIFT) + TAG_OFFSET, pageHighWater(true) << PAGE_SHIFT, WORDS_PER_LINE);
  unlockEach(table, table + OREC_WORDS * OREC_COUNT, OREC_WORDS);
}
