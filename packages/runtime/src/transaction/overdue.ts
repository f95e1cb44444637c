// A batch keeps its writes from the other threads, so one that runs for long has to end. It is told to commit after the
// present turn. It is undone only if that turn goes on and on: it may be spinning for a thread that needs those writes.
import { holdsHeap } from "../engines/solitude.js";
import { doomBatch, tx } from "../engines/state.js";
import { isHeapPrivate } from "../heap/memory.js";

const DUE_MILLISECONDS = 0.25;
const LONGEST_MILLISECONDS = 5;
/** A thread that was merely preempted reaches the end of its turn within this many polls. */
const POLLS_OF_GRACE = 6;
/** A built-in takes milliseconds over this many items. */
const HUGE_SIZE = 1 << 20;

export const pace = {
  /** What `TM_OVERDUE` says. */
  isOverdue: false,
  /** The same, while a loop inside the batch keeps it from its own test. */
  wasOverdue: false,
  /** The time of the batch's first poll. Most have none, and so never read the clock. */
  since: -1,
  latePolls: 0,
};

export function isOverdue(): boolean {
  return pace.isOverdue;
}

export function resetPace(): void {
  pace.isOverdue = pace.wasOverdue = false;
  pace.since = -1;
  pace.latePolls = 0;
}

/** At each poll. */
export function checkPace(): void {
  if (tx.merging === 0) return;
  const now = performance.now();
  if (pace.since < 0) pace.since = now;
  if (now - pace.since < DUE_MILLISECONDS) return;
  pace.isOverdue = pace.wasOverdue = true;
  if (now - pace.since >= LONGEST_MILLISECONDS && !isHeapPrivate() && ++pace.latePolls > POLLS_OF_GRACE) doomBatch();
}

/** Before a built-in whose time grows with `size`, and in which there are no polls. */
export function expectLongCall(size: number): void {
  if (tx.merging === 0) return;
  checkPace();
  if (size < HUGE_SIZE) return;
  pace.isOverdue = pace.wasOverdue = true;
  // Every other thread would wait for the call.
  if (holdsHeap() && !isHeapPrivate()) doomBatch();
}
