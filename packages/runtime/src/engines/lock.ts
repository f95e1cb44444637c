// One global lock, held for the whole of every block: the reference that the other engines are measured against.
// It is the sequence lock, so that sleepers can look at memory between blocks.
import { CLOCK_INDEX } from "../heap/layout.js";
import { awaitChange, loadAcquire, storeRelease } from "../heap/ordering.js";
import type { Engine } from "./engine.js";
import { deferToGate, gateAdmits, runAlone, runsAlone } from "./gate.js";
import { timeAfter, tryLock } from "./sequence-lock.js";
import { counts, HOLDS_LOCKS, NO_SNAPSHOT, tx, WRITES } from "./state.js";
import { hasSleepers, wakeWatchers } from "./watch.js";
import { publishAlone, reclaim } from "./write-back.js";

export const globalLock: Engine = {
  hasInvisibleReads: false,
  hasInvisibleWrites: false,
  begin,
  validate: () => true,
  refresh: () => true,
  commit,
  finish: () => unlock(tx.hasCommitted && lockedAt !== NO_SNAPSHOT ? timeAfter(lockedAt) : lockedAt),
};

/** A thread that has been passed over this often queues at the gate, which stops the others. */
const TRIES_BEFORE_QUEUEING = 64;
/** A holder that runs block after block leaves the same word in the lock, so a wait for it to change needs an end. */
const SLEEPS_IN_A_TRY = 16;

let lockedAt = NO_SNAPSHOT;

function begin(): void {
  for (let tries = 0, deferrals = 0; lockedAt === NO_SNAPSHOT; tries++) {
    if (tries === TRIES_BEFORE_QUEUEING) runAlone();
    const time = loadAcquire(CLOCK_INDEX);
    if (!gateAdmits(deferrals)) deferToGate(deferrals++);
    else if ((time & 1) === 1) awaitChange(CLOCK_INDEX, time, runsAlone() ? Infinity : SLEEPS_IN_A_TRY);
    else if (tryLock(time)) lockedAt = time;
  }
  tx.flags |= HOLDS_LOCKS;
}

function unlock(time: number): void {
  if (lockedAt !== NO_SNAPSHOT) storeRelease(CLOCK_INDEX, time);
  lockedAt = NO_SNAPSHOT;
}

function commit(): boolean {
  if (counts[WRITES] === 0) return true;
  const wakes = hasSleepers();
  const leftGarbage = publishAlone();
  unlock(timeAfter(lockedAt));
  if (wakes) wakeWatchers();
  if (leftGarbage) reclaim();
  return true;
}
