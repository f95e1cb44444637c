// S-NOrec: one sequence lock, and validation by value or by the outcome of a comparison.
// The clock is even while free; a committing thread replaces it by its own number, doubled, plus one.
import { isStronglyOrdered } from "../heap/host.js";
import { CLOCK_INDEX, ERA_INDEX, GATE_INDEX, SLEEPERS_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { awaitChange, compareAndSet, fence, loadAcquire, spin } from "../heap/ordering.js";
import { thread } from "../heap/threads.js";
import type { Engine } from "./engine.js";
import { deferToGate, gateAdmits } from "./gate.js";
import { readCount } from "./read-log.js";
import { counts, NO_SNAPSHOT, tx, WRITES } from "./state.js";
import { logsHold } from "./validation.js";
import { wakeWatchers } from "./watch.js";
import { reclaim, writeBack } from "./write-back.js";

/** The clock stays a small integer; the era counts its wraps, so that no old snapshot is taken for current. */
const CLOCK_MASK = 2 ** 30 - 1;
/** After this many passes that a commit overtook, validation takes the lock. */
const UNLOCKED_PASSES = 3;

export const norec: Engine = { validate, commit, observe };

function isCurrent(): boolean {
  // The attempt's plain reads must come before this one.
  fence();
  return loadAcquire(CLOCK_INDEX) === tx.snapshot && heap.i32[ERA_INDEX] === tx.era;
}

function validate(): boolean {
  return isCurrent() || observe(logsHold);
}

function freeClock(): number {
  for (;;) {
    const time = loadAcquire(CLOCK_INDEX);
    if ((time & 1) === 0) return time;
    awaitChange(CLOCK_INDEX, time);
  }
}

function tryLock(time: number): boolean {
  return compareAndSet(CLOCK_INDEX, time, 2 * thread.number + 1);
}

/** @outOfLine */
function observe(check: () => boolean): boolean {
  for (let pass = 0; ; pass++) {
    const era = loadAcquire(ERA_INDEX);
    const time = freeClock();
    const locks = pass >= UNLOCKED_PASSES;
    if (locks && !tryLock(time)) continue;
    let holds: boolean;
    try {
      holds = check();
    } finally {
      // No call here: after a stack overflow, a call could fail and keep the lock.
      if (locks) Atomics.store(heap.i32, CLOCK_INDEX, time);
    }
    tx.snapshot = time;
    tx.era = era;
    if (!locks && !isCurrent()) continue;
    if (!holds) tx.snapshot = NO_SNAPSHOT;
    return holds;
  }
}

function commit(): boolean {
  if (counts[WRITES] === 0) return validate();
  const { i32 } = heap;
  if (!tryLock(tx.snapshot)) {
    if (!lockContended()) return false;
  } else if (i32[ERA_INDEX] !== tx.era || loadAcquire(GATE_INDEX) !== 0) {
    Atomics.store(i32, CLOCK_INDEX, tx.snapshot);
    if (!lockContended()) return false;
  }
  let hasSleepers: boolean;
  let leftGarbage: boolean;
  try {
    // Read under the lock: a sleeper that registers later validates after this commit.
    hasSleepers = loadAcquire(SLEEPERS_INDEX) !== 0;
    leftGarbage = writeBack();
    tx.snapshot = (tx.snapshot + 2) & CLOCK_MASK;
    if (tx.snapshot === 0) i32[ERA_INDEX] = tx.era = (tx.era + 1) & CLOCK_MASK;
  } finally {
    // A store-release, spelled out for the same reason as in `observe`.
    if (isStronglyOrdered) i32[CLOCK_INDEX] = tx.snapshot;
    else Atomics.store(i32, CLOCK_INDEX, tx.snapshot);
  }
  if (hasSleepers) wakeWatchers();
  if (leftGarbage) reclaim();
  return true;
}

/** Gets the lock at a time when the logs hold, or fails. @outOfLine */
function lockContended(): boolean {
  for (let tries = 0, deferrals = 0; ; tries++) {
    if (!gateAdmits(deferrals)) deferToGate(deferrals++);
    // A long log is checked before locking, so that a doomed writer does not hold the others up.
    if (readCount() > 64 && tries < UNLOCKED_PASSES && !validate()) return false;
    const time = freeClock();
    if (!tryLock(time)) {
      spin(16 << Math.min(tries, 6));
      continue;
    }
    // Whoever closes the gate then reads the clock, so one of us sees the other.
    const isAdmitted = gateAdmits(deferrals);
    let holds = false;
    try {
      const era = heap.i32[ERA_INDEX];
      holds = isAdmitted && ((time === tx.snapshot && era === tx.era) || logsHold());
      if (holds) {
        tx.snapshot = time;
        tx.era = era;
      }
    } finally {
      if (!holds) Atomics.store(heap.i32, CLOCK_INDEX, time);
    }
    if (isAdmitted) return holds;
  }
}
