// Closed nesting: each open block remembers where the logs stood when it began.
import { operands, spilled } from "../engines/read-log.js";
import { forgetConditions } from "../engines/replay.js";
import { undoInPlace } from "../engines/solitude.js";
import { counts, IN_PLACE_AT, tx, WRITES } from "../engines/state.js";
import { hasSleepers, wakeWatchers } from "../engines/watch.js";
import { takeBackWrites, truncateWrites } from "../engines/write-log.js";
import { fullFence } from "../heap/ordering.js";
import { allocationMark, forgetReadsOfAllocations, releaseAllocations } from "./allocations.js";
import { invalidateCaches } from "./epochs.js";
import type { AtomicOptions } from "./options.js";
import { outermostScope } from "../local-state/scopes.js";
import { enterScope, leaveScope, undoScope } from "../local-state/undo-log.js";

class Level {
  options: AtomicOptions | undefined = undefined;
  /** The block, or one that ended inside it, has done something that cannot be done again. */
  isIrrevocable = false;
  writes = 0;
  scope = outermostScope;
  allocations = 0;
  operands = 0;
  spilledReads = 0;
}

/** By depth. The outermost block's marks are always 0, so beginning it touches nothing here. */
const levels = [new Level(), new Level()];

export function levelAt(depth: number): Level {
  return levels[depth];
}

export function pushLevel(options: AtomicOptions | undefined): void {
  // A read-only block finds its writes in the log, so from here on a batch writes nothing in place.
  counts[IN_PLACE_AT] = 0;
  const level = (levels[tx.depth + 1] ??= new Level());
  level.options = options;
  level.isIrrevocable = false;
  level.scope = enterScope();
  level.allocations = allocationMark();
  level.operands = operands.length;
  level.spilledReads = spilled.count;
  level.writes = tx.levelStart = counts[WRITES];
  tx.depth++;
}

/** Leaves the block at `depth`, and any inside it. Their logs become the parent's. */
export function popLevel(depth: number): void {
  if (levels[depth].isIrrevocable) levels[depth - 1].isIrrevocable = true;
  leaveScope(levels[depth].scope);
  tx.levelStart = levels[depth - 1].writes;
  tx.depth = depth - 1;
}

/** Takes back all that the block did. If its reads are kept, they are cut loose from what is taken back. */
export function rollBack(depth: number, keepsReads: boolean): void {
  const level = levels[depth];
  undoInPlace();
  undoScope(level.scope);
  if (takeBackWrites(level.writes)) {
    // A sleeper may have taken a word that was written in place for the one that it waits on.
    fullFence();
    if (hasSleepers()) wakeWatchers(level.writes);
  }
  if (keepsReads) {
    const hasAllocated = allocationMark() > level.allocations;
    forgetConditions(level.operands, hasAllocated ? -1 : level.writes);
    forgetReadsOfAllocations(level.allocations, level.spilledReads);
  }
  truncateWrites(level.writes);
  releaseAllocations(level.allocations);
  invalidateCaches();
}
