// S-NOrec: one sequence lock, and validation by value or by the outcome of a comparison.
import { isStronglyOrdered } from "../heap/host.js";
import { CLOCK_INDEX, ERA_INDEX, GATE_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { loadAfterSwap, spin } from "../heap/ordering.js";
import type { Engine } from "./engine.js";
import { deferToGate, gateAdmits } from "./gate.js";
import { readCount } from "./read-log.js";
import { CLOCK_MASK, freeClock, isCurrent, observe, tryLock, UNLOCKED_PASSES } from "./sequence-lock.js";
import { hasSentinels, retireDisturbedSentinels } from "./sentinels.js";
import { commitInPlace, holdsHeap } from "./solitude.js";
import { counts, HOLDS_LOCKS, tx, WRITES } from "./state.js";
import { logsHold } from "./validation.js";
import { hasSleepers, wakeWatchers } from "./watch.js";
import { publishAlone, reclaim } from "./write-back.js";

export const norec: Engine = {
  hasInvisibleReads: true,
  hasInvisibleWrites: true,
  validate,
  refresh: validate,
  commit,
};

function validate(): boolean {
  return isCurrent() || observe(logsHold);
}

export function commit(): boolean {
  if (holdsHeap()) return commitInPlace();
  if (counts[WRITES] === 0) return validate();
  const { i32 } = heap;
  if (!tryLock(tx.snapshot)) {
    if (!lockContended()) return false;
  } else if (i32[ERA_INDEX] !== tx.era || loadAfterSwap(GATE_INDEX) !== 0) {
    Atomics.store(i32, CLOCK_INDEX, tx.snapshot);
    if (!lockContended()) return false;
  }
  let wakes: boolean;
  let leftGarbage: boolean;
  try {
    // Read under the lock: a sleeper that registers later validates after this commit.
    wakes = hasSleepers();
    if (hasSentinels()) retireDisturbedSentinels();
    leftGarbage = publishAlone();
    tx.snapshot = (tx.snapshot + 2) & CLOCK_MASK;
    if (tx.snapshot === 0) i32[ERA_INDEX] = tx.era = (tx.era + 1) & CLOCK_MASK;
  } finally {
    // A store-release, spelled out for the same reason as in `observe`. It needs no compiler barrier: to an optimizer, each
    // store of the write-back could be to this very word.
    if (isStronglyOrdered) i32[CLOCK_INDEX] = tx.snapshot;
    else Atomics.store(i32, CLOCK_INDEX, tx.snapshot);
  }
  if (wakes) wakeWatchers();
  if (leftGarbage) reclaim();
  return true;
}

/** Gets the lock at a time when the logs hold, or fails. @outOfLine */
function lockContended(): boolean {
  for (let tries = 0, deferrals = 0; ; tries++) {
    if (!gateAdmits(deferrals)) {
      if ((tx.flags & HOLDS_LOCKS) !== 0) return false;
      deferToGate(deferrals++);
    }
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
