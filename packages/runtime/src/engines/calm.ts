// While no other thread commits, a read log is never looked at. So after a long calm, a thread whose transactions
// read much stops keeping one: such an attempt is valid only if the clock has stood still, and otherwise runs again, logged.
// Short transactions always log, as they would gain little.
import { tx } from "./state.js";

/** An unlogged attempt counts its reads in `counts[READS]`, up from here, and validates when it reaches 0. */
export const UNLOGGED = -4096;
export const LONG = 24;
const CALM_ENOUGH = 1024;
const LONGEST_DISTRUST = 1 << 18;

/** After a commit: returns the `counts[READS]` that the next attempt starts with. */
export function nextReads(reads: number): number {
  // No arithmetic is in a branch: the first calm would run it for the first time, and so discard optimized code.
  const step = (reads & (-UNLOGGED - 1)) >= LONG ? 1 : -1;
  tx.calm = Math.min(Math.max(tx.calm + step, Math.min(tx.calm, 0)), 2 * CALM_ENOUGH);
  return tx.calm >= CALM_ENOUGH ? UNLOGGED : 0;
}

/** The more often a thread has met other threads' commits, the less it takes a pause of theirs for a calm. */
export function noteForeignCommit(): void {
  tx.validations = (tx.validations + 1) & 0xfffffff;
  tx.calm = -distrust();
}

export function distrust(): number {
  return Math.min(64 * (tx.validations & 0xffffff), LONGEST_DISTRUST);
}
