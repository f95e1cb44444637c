// Coalescing: several turns of a loop run as one transaction, in which its blocks are no more than statements.
// If anything but a commit ends a batch, it is undone and its turns run again unmerged, so merging changes no behaviour.
import { CONFLICTED, counts, DOOMED, signal, TURNS_TO_POLL, tx, UNMERGING } from "../engines/state.js";
import { abandon, begin, end } from "./attempts.js";
import { Controller } from "./controller.js";
import { poll, resetBatchBudget } from "./consistency.js";

const UNMERGED_TURNS = 64;
const LONGEST_PAUSE = 1 << 16;

/** A loop, or a sequence of blocks, in this thread. */
export class Loop {
  /** Turns to run unmerged before the next batch. */
  pause = 0;
  /** Failures since the last commit. Each doubles the pause. */
  failures = 0;
  /** Turns in the stretch that is running. */
  turns = 0;

  constructor(
    readonly factor: number,
    readonly controller: Controller | undefined,
  ) {}
}

/** For a loop that runs inside a transaction, and so has nothing to merge. */
const INERT = new Loop(1, undefined);
const loops = new Map<string, Loop>();

/** Without a factor, it is chosen as the loop runs. @outOfLine */
export function enterLoop(name: string, factor?: number): Loop {
  if (tx.depth > 0) return INERT;
  let loop = loops.get(name);
  if (loop === undefined) loops.set(name, (loop = new Loop(factor ?? 0, factor ? undefined : new Controller())));
  return loop;
}

function ownsBatch(loop: Loop): boolean {
  return tx.merging !== 0 && loop !== INERT;
}

/** Commits the open batch and, unless the loop is pausing, opens the next. Returns the number of turns until the next call. @outOfLine */
export function nextBatch(loop: Loop): number {
  if (loop === INERT) {
    // The loop has no poll of its own.
    counts[TURNS_TO_POLL] -= UNMERGED_TURNS;
    poll();
    return UNMERGED_TURNS;
  }
  if (tx.merging !== 0) commit(loop);
  const factor = loop.controller === undefined ? loop.factor : loop.controller.factorAfter(loop.turns);
  if (loop.pause > 0 || factor === 1) {
    loop.turns = loop.pause > 0 ? Math.min(loop.pause, UNMERGED_TURNS) : UNMERGED_TURNS;
    loop.pause = Math.max(loop.pause - loop.turns, 0);
    return loop.turns;
  }
  begin();
  tx.merging = 1;
  resetBatchBudget();
  return (loop.turns = factor);
}

/** Throws if it fails. */
function commit(loop: Loop): void {
  end(1);
  loop.failures = 0;
}

/** For the loop's last, short stretch. False means that its batch has been undone: go back to the checkpoint. @outOfLine */
export function endLoop(loop: Loop, turnsLeft: number = 0): boolean {
  try {
    if (ownsBatch(loop)) commit(loop);
  } catch (error) {
    unmerge(loop, error);
    return false;
  }
  loop.turns = Math.max(loop.turns - turnsLeft, 0);
  return true;
}

/** Undoes the batch that `error` has left, or throws it on if there is none. @outOfLine */
export function unmerge(loop: Loop, error: unknown): void {
  if (!ownsBatch(loop)) throw error;
  const isConflict = error === signal && (tx.flags & (DOOMED | UNMERGING)) === CONFLICTED;
  abandon();
  // The pause covers at least the undone turns, so the loop gets past what went wrong.
  loop.pause = Math.min(loop.turns << (isConflict ? loop.failures >> 1 : loop.failures), LONGEST_PAUSE);
  loop.failures = Math.min(loop.failures + 1, 16);
  loop.turns = 0;
  loop.controller?.noteFailure();
}
