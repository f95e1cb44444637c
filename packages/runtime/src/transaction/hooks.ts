import { doomBatch, ELABORATE, tx } from "../engines/state.js";
import { onUndo } from "./undo-log.js";

let actions: (() => void)[] = [];

/** Runs `action` once, after the outermost commit; never if the block that asked for it is undone. Outside a block: now. */
export function afterCommit(action: () => void): void {
  if (typeof action !== "function") throw new TypeError("afterCommit() takes a function.");
  if (tx.depth <= 0) return action();
  if (tx.merging !== 0) doomBatch();
  tx.flags |= ELABORATE;
  actions.push(action);
  onUndo(withdraw, undefined, undefined, undefined);
}

function withdraw(): void {
  actions.pop();
}

/** The block has committed, so one action's exception does not cancel the others. */
export function runCommitActions(): void {
  if (actions.length === 0) return;
  const due = actions;
  const errors: unknown[] = [];
  actions = [];
  for (const action of due) {
    try {
      action();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length === 1) throw errors[0];
  if (errors.length > 1)
    throw new AggregateError(errors, "Several afterCommit actions threw. The block has committed.");
}
