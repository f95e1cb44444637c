// With ownership records, many threads write at once. Each says so in its record, which lets one that runs alone wait
// until all have stopped: quiescence.
import { heap } from "../../heap/memory.js";
import { compareAndSet } from "../../heap/ordering.js";
import { IS_WRITING, recordOf, thread, threadHighWater } from "../../heap/threads.js";
import { deferToGate, evictUntil, gateAdmits } from "../gate.js";
import { counts, FREES, HOLDS_LOCKS, tx, WRITES } from "../state.js";
import { hasSleepers, wakeWatchers } from "../watch.js";
import { publishAmongOthers, reclaim } from "../write-back.js";

const flagOf = (record: number): number => 2 * record + IS_WRITING;

export function isWriting(): boolean {
  return heap.i32[flagOf(thread.record)] !== 0;
}

/** Before the first write lock. False if the gate is closed, and the attempt holds locks that it must not wait with. */
export function startWriting(): boolean {
  const mayWait = (tx.flags & HOLDS_LOCKS) === 0;
  for (let deferrals = mayWait ? 0 : 1; ; deferrals++) {
    // Whoever closes the gate then reads this flag, so one of us sees the other.
    compareAndSet(flagOf(thread.record), 0, 1);
    if (gateAdmits(deferrals)) return true;
    stopWriting();
    if (!mayWait) return false;
    deferToGate(deferrals);
  }
}

/** After the last unlock. It is a full fence, so that a sleeper either sees the writes or is seen. */
export function stopWriting(): void {
  compareAndSet(flagOf(thread.record), 1, 0);
}

/** For the thread that runs alone. From its return, no other thread has a write lock or a write in flight. */
export function awaitQuiescence(): void {
  for (let number = threadHighWater(); number > 0; number--) {
    const flag = flagOf(recordOf(number));
    const hasStopped = (): boolean => Atomics.load(heap.i32, flag) === 0;
    if (number !== thread.number && !hasStopped()) evictUntil(hasStopped, flag);
  }
}

/** Writes the log back, under its locks. Returns whether there is anything to reclaim. */
export function publish(): boolean {
  return publishAmongOthers(thread.record, tx.log, counts[WRITES], (tx.flags & FREES) !== 0);
}

/** The end of a commit whose locks have been released. */
export function concludeCommit(leftGarbage: boolean): true {
  stopWriting();
  if (hasSleepers()) wakeWatchers();
  if (leftGarbage) reclaim();
  return true;
}
