// Two-phase locking with read sharing. Every access locks its record until the end, so nothing is ever validated.
// A thread that cannot get a lock soon undoes its attempt, which rules deadlock out.
import { OREC_COUNT, OREC_WORDS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { compareAndSet, loadAcquire } from "../heap/ordering.js";
import type { Engine } from "./engine.js";
import { secondAddress } from "./facts.js";
import { evictUntil, isEvicted, runsAlone } from "./gate.js";
import { empty } from "./lists.js";
import { isMine, keepsWaiting, lockEntry, lockIndexOf, orecOf, tryToLock, unlockAll } from "./orecs/records.js";
import { blameNewest, newestHolds } from "./orecs/snapshots.js";
import { awaitQuiescence, concludeCommit, isWriting, publish, startWriting, stopWriting } from "./orecs/writers.js";
import { blame } from "./probe.js";
import { checkEachRead, newest } from "./read-log.js";
import { counts, HOLDS_LOCKS, tx, WRITES } from "./state.js";
import { incrementsApply } from "./validation.js";
import { writeInPlace } from "./write-log.js";

export const twoPhaseLocking: Engine = {
  hasInvisibleReads: false,
  hasInvisibleWrites: false,
  begin,
  checkRead,
  validate,
  refresh: validate,
  commit,
  finish,
};

const ONE_READER = -1;
/** The records that this thread has locked for reading: a list, and a byte for each row of the table. */
const shared: number[] = [];
let isShared = new Uint8Array(0);
/** It runs alone, and all other writers have stopped. */
let isSole = false;

const rowOf = (orec: number): number => (orec / OREC_WORDS) & (OREC_COUNT - 1);

function begin(): void {
  if (isShared.length === 0) isShared = new Uint8Array(OREC_COUNT);
  isSole = false;
  checkEachRead();
  writeInPlace(claim);
  validate();
}

function validate(): boolean {
  if (isSole || !runsAlone()) return true;
  awaitQuiescence();
  return (isSole = incrementsApply(tx.log, counts[WRITES]));
}

/** The barrier has read before the lock is taken, so the word is read again. */
function checkRead(): boolean {
  if (isSole) return true;
  const second = secondAddress(newest[1], newest[2]);
  const isLocked = lockForReading(orecOf(newest[0])) && (second === 0 || lockForReading(orecOf(second)));
  return isLocked ? newestHolds() : blameNewest();
}

function lockForReading(orec: number): boolean {
  if (isShared[rowOf(orec)] === 1 || isMine(orec)) return true;
  if (isEvicted()) return false;
  for (let glance = 0; ; glance++) {
    const state = loadAcquire(lockIndexOf(orec));
    if (state <= 0 && compareAndSet(lockIndexOf(orec), state, state + ONE_READER)) break;
    if (!keepsWaiting(glance)) return false;
  }
  isShared[rowOf(orec)] = 1;
  shared.push(orec);
  tx.flags |= HOLDS_LOCKS;
  return true;
}

function claim(address: number, kind: number): boolean {
  if (!isWriting() && !startWriting()) return false;
  tx.flags |= HOLDS_LOCKS;
  return lockEntry(address, kind, lockForWriting) || blame(address, 0);
}

function lockForWriting(orec: number): boolean {
  if (isMine(orec)) return true;
  const unlocked = isShared[rowOf(orec)] === 1 ? ONE_READER : 0;
  if (isSole && !tryToLock(orec, unlocked)) evictUntil(() => tryToLock(orec, unlocked), lockIndexOf(orec));
  for (let glance = 0; !isSole && !tryToLock(orec, unlocked); glance++) if (!keepsWaiting(glance)) return false;
  isShared[rowOf(orec)] = 0;
  return true;
}

function commit(): boolean {
  if (counts[WRITES] === 0) return true;
  if (!incrementsApply(tx.log, counts[WRITES])) return false;
  const leftGarbage = publish();
  unlockEverything();
  return concludeCommit(leftGarbage);
}

function unlockEverything(): void {
  unlockAll();
  for (const orec of shared) {
    if (isShared[rowOf(orec)] === 0) continue;
    isShared[rowOf(orec)] = 0;
    const index = lockIndexOf(orec);
    for (let state = heap.i32[index]; !compareAndSet(index, state, state - ONE_READER); state = heap.i32[index]);
  }
  empty(shared);
}

function finish(): void {
  unlockEverything();
  if (isWriting()) stopWriting();
}
