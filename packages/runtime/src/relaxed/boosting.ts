// Boosting makes a block atomic over an object that is thread-safe by itself. Its operations take effect at once. Locks on
// abstract keys keep operations that do not commute apart, and inverses undo them.
import { hashOf } from "../collections/hash.js";
import { chosen } from "../engines/choice.js";
import { evictUntil, isEvicted, runsAlone } from "../engines/gate.js";
import { keepsWaiting } from "../engines/orecs/records.js";
import {
  ALWAYS_SLOW,
  CONFLICTED,
  counts,
  doom,
  doomBatch,
  ELABORATE,
  FILTER,
  HOLDS_LOCKS,
  SUSPENDED,
  tx,
} from "../engines/state.js";
import { ABSTRACT_LOCK_BITS, ABSTRACT_LOCKS_INDEX } from "../heap/layout.js";
import { compareAndSet, loadAcquire, storeRelease } from "../heap/ordering.js";
import { thread } from "../heap/threads.js";
import { runBlock } from "../transaction/blocks.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { invalidateCaches } from "../transaction/epochs.js";
import { atEndOfAttempt } from "../transaction/hooks.js";
import { onUndo } from "../local-state/undo-log.js";

/**
 * Runs `operation` now, and `inverse` if the block is undone. No other block runs an operation with the same `key` until
 * this one has ended. Neither function may use shared objects.
 */
export function boost<T>(key: string | number, operation: () => T, inverse: (result: T) => void): T {
  if (
    (typeof key !== "string" && typeof key !== "number") ||
    typeof operation !== "function" ||
    typeof inverse !== "function"
  )
    throw new TypeError("boost() takes a string or a number, an operation and its inverse.");
  if (tx.depth <= 0) return runBlock(() => boost(key, operation, inverse));
  if (tx.merging !== 0) doomBatch();
  ensureConsistent();
  lockKey(key);
  // The operation sees the present, so all that the block has read has to hold now.
  if (!chosen.engine.refresh()) doom(CONFLICTED);
  const result = outsideTransaction(operation);
  onUndo(invert, inverse, result, undefined);
  return result;
}

function lockKey(key: string | number): void {
  const index = ABSTRACT_LOCKS_INDEX + (hashOf(key, 0, 0) & ((1 << ABSTRACT_LOCK_BITS) - 1));
  for (let glance = 0, owner; (owner = loadAcquire(index)) !== thread.number; glance++) {
    if (isEvicted()) doom(CONFLICTED);
    if (owner === 0) {
      if (compareAndSet(index, 0, thread.number)) atEndOfAttempt(() => storeRelease(index, 0));
    } else if (runsAlone()) {
      evictUntil(() => loadAcquire(index) === 0, index);
    } else if (!keepsWaiting(glance)) {
      doom(CONFLICTED);
    }
  }
  tx.flags |= HOLDS_LOCKS | ELABORATE;
}

/** Nothing that `action` does is logged, even in functions that blocks call too. */
function outsideTransaction<T>(action: () => T): T {
  const { depth } = tx;
  const filter = counts[FILTER];
  tx.depth = SUSPENDED;
  counts[FILTER] = ALWAYS_SLOW;
  invalidateCaches();
  try {
    return action();
  } finally {
    tx.depth = depth;
    counts[FILTER] = filter;
  }
}

function invert<T>(inverse: (result: T) => void, result: T): void {
  try {
    outsideTransaction(() => inverse(result));
  } catch (error) {
    // The undo must go on, and the object is now wrong: that is for no block's `catch` to hide.
    queueMicrotask(() => {
      throw error;
    });
  }
}
