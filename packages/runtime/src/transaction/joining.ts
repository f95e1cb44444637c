// A thread's first and last steps on the heap.
import { rehearse } from "../barriers/rehearsal.js";
import { chooseEngine } from "../engines/choice.js";
import { signal, tx, UNREADY } from "../engines/state.js";
import { wakeEveryone, withdrawSleeps } from "../engines/watch.js";
import { disownPages } from "../heap/allocator.js";
import { onThreadExit } from "../heap/host.js";
import { heap } from "../heap/memory.js";
import { longWaits } from "../heap/ordering.js";
import { claimThreadRecord, PRIVATE_ARRAYS, releaseThreadRecord, thread } from "../heap/threads.js";
import { patrol } from "../recovery/deaths.js";
import { checkOnOthers, lookForDead } from "../recovery/stalls.js";
import { useWebLocks } from "../recovery/web-locks.js";
import { abort, finishCall, settleCommit } from "./attempts.js";
import { runCompensations } from "./hooks.js";
import { rollBack } from "./levels.js";

let hasJoined = false;

/** Joins the heap, or finishes a block that a stack overflow has left open. */
export function ensureReady(): void {
  if (tx.depth !== UNREADY) return;
  if (thread.number === 0) claimThreadRecord(patrol);
  if (!hasJoined) chooseEngine();
  finishOpenBlock();
  if (hasJoined) return;
  hasJoined = true;
  onThreadExit(leaveHeap);
  Object.assign(longWaits, { check: checkOnOthers, lookForDead });
  useWebLocks();
  compileAbort();
  tx.depth = 1;
  rehearse();
  finishCall();
}

function finishOpenBlock(): void {
  if (tx.hasCommitted) {
    // What it replaced is not reclaimed, since that may have stopped halfway.
    wakeEveryone();
    settleCommit();
  } else {
    rollBack(1, false);
    finishCall();
  }
}

/** A function that has never run needs much stack for its first call, and this one must work when little is left. */
function compileAbort(): void {
  try {
    abort(Infinity, signal);
  } catch {
    // As intended: no block is that deep.
  }
}

function leaveHeap(): void {
  // With a private array, it is left to be found dead, so that those who wait for the array are told.
  if (thread.number === 0 || heap.i32[2 * thread.record + PRIVATE_ARRAYS] !== 0) return;
  finishOpenBlock();
  runCompensations();
  withdrawSleeps();
  disownPages();
  releaseThreadRecord();
  tx.depth = UNREADY;
}
