// The one lock of NOrec and its relatives, which is also their clock.
// It is even while free; a committing thread replaces it by its own number, doubled, plus one.
import { CLOCK_INDEX, ERA_INDEX, IMPATIENCE_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { awaitChange, compareAndSet, fence, loadAcquire } from "../heap/ordering.js";
import { thread } from "../heap/threads.js";
import { NO_SNAPSHOT, tx } from "./state.js";

/** The clock stays a small integer; the era counts its wraps, so that no old snapshot is taken for current. */
export const CLOCK_MASK = 2 ** 30 - 1;
/** After this many passes that a commit overtook, validation takes the lock. */
export const UNLOCKED_PASSES = 3;

/** In the lock's word: its holder runs a whole batch under it. */
export const HELD_LONG = 1 << 16;

export function isCurrent(): boolean {
  // The attempt's plain reads must come before this load, which must not be merged with the one that gave the snapshot.
  fence();
  return loadAcquire(CLOCK_INDEX) === tx.snapshot && heap.i32[ERA_INDEX] === tx.era;
}

export function freeClock(): number {
  for (;;) {
    const time = loadAcquire(CLOCK_INDEX);
    if ((time & 1) === 0) return time;
    if ((time & HELD_LONG) !== 0) Atomics.store(heap.i32, IMPATIENCE_INDEX, 1);
    awaitChange(CLOCK_INDEX, time);
  }
}

export function tryLock(time: number): boolean {
  return compareAndSet(CLOCK_INDEX, time, 2 * thread.number + 1);
}

/** Under the lock: the time to release it with, after a commit. */
export function timeAfter(time: number): number {
  const next = (time + 2) & CLOCK_MASK;
  if (next === 0) heap.i32[ERA_INDEX] = (heap.i32[ERA_INDEX] + 1) & CLOCK_MASK;
  return next;
}

/** The thread that holds the lock, or 0. */
export function clockHolder(): number {
  const time = Atomics.load(heap.i32, CLOCK_INDEX);
  return time & 1 ? (time & ~HELD_LONG) >> 1 : 0;
}

/** The time at which it locked has died with it. In a new era, every snapshot is out of date. */
export function unlockForTheDead(): void {
  if (clockHolder() === thread.number) Atomics.store(heap.i32, CLOCK_INDEX, timeAfter(CLOCK_MASK - 1));
}

/** The result of `check` on a state of memory that no holder of this lock has half changed. @outOfLine */
export function observe(check: () => boolean): boolean {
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
