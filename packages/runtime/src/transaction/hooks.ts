import { doomBatch, ELABORATE, tx, UNREADY } from "../engines/state.js";
import { claimThread } from "../heap/copies.js";
import { onUndo } from "../local-state/undo-log.js";

let actions: (() => void)[] = [];

/** Runs `action` once, after the outermost commit; never if the block that asked for it is undone. Outside a block: now. */
export function afterCommit(action: () => void): void {
  if (typeof action !== "function") throw new TypeError("afterCommit() takes a function.");
  // The block that is running may be another copy's.
  if (tx.depth === UNREADY) claimThread();
  if (tx.depth <= 0) return action();
  if (tx.merging !== 0) doomBatch();
  tx.flags |= ELABORATE;
  actions.push(action);
  onUndo(withdraw, undefined, undefined, undefined);
}

function withdraw(): void {
  actions.pop();
}

export function runCommitActions(): void {
  if (actions.length === 0) return;
  const due = actions;
  actions = [];
  runAll(due, "Several afterCommit actions threw. The block has committed.");
}

/** The block is over, so one action's exception does not cancel the others. */
function runAll(due: readonly (() => void)[], summary: string): void {
  const errors: unknown[] = [];
  for (const action of due) {
    try {
      action();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length === 1) throw errors[0];
  if (errors.length > 1) throw new AggregateError(errors, summary);
}

const compensations: (() => void)[] = [];

/** During an undo: runs `compensation` once the whole attempt has been undone. */
export function afterUndo(compensation: () => void): void {
  compensations.push(compensation);
}

export function hasCompensations(): boolean {
  return compensations.length > 0;
}

export function runCompensations(): void {
  runAll(compensations.splice(0), "Several compensations threw. The block has been undone.");
}

const unlockings: (() => void)[] = [];

/** Runs `unlock` when the attempt has been committed or undone. */
export function atEndOfAttempt(unlock: () => void): void {
  unlockings.push(unlock);
}

export function runUnlockings(): void {
  while (unlockings.length > 0) unlockings.pop()!();
}
