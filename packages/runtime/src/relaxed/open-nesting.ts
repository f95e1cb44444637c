// An open block runs as a closed one does, in the outer block's logs. At its end, if it has touched nothing that the outer
// block has written or made, its part of the logs is committed by itself and cut off.
import { chosen } from "../engines/choice.js";
import { countEvent, OPEN_COMMITS } from "../engines/events.js";
import { isAboutMemory, secondAddress } from "../engines/facts.js";
import { snapshot } from "../engines/orecs/snapshots.js";
import { operands, spill, spilled } from "../engines/read-log.js";
import { forgetConditions } from "../engines/replay.js";
import {
  CONFLICTED,
  counts,
  DOOMED,
  ELASTIC,
  HOLDS_LOCKS,
  NO_SNAPSHOT,
  RELAXED,
  slowDown,
  tx,
  WATCHED,
  WRITES,
} from "../engines/state.js";
import { NOT_WRITTEN, truncateWrites } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import { OUTER_TAKEN, thread } from "../heap/threads.js";
import { allocationMark, isTakenBefore, keepAllocations, storePendingBlobs } from "../transaction/allocations.js";
import { abort, begin, end } from "../transaction/attempts.js";
import { transactCalling } from "../transaction/blocks.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { invalidateCaches } from "../transaction/epochs.js";
import { afterUndo } from "../transaction/hooks.js";
import { rollBack } from "../transaction/levels.js";
import { mayRelaxReads, relaxation, runAgainUnrelaxed } from "../transaction/relaxation.js";
import { onUndo } from "../local-state/undo-log.js";

export interface OpenOptions<T> {
  /** Runs, outside any block, if the open block has committed and the block around it is undone. */
  compensate?: (result: T) => void;
}

/** After this many conflicts it stays a closed block, and the outer block's commit decides. */
const MAX_TRIES = 8;

/** As `atomic`, but inside another block it commits at its own end, and what it has read no longer concerns that block. */
export function openNested<T>(body: () => T, { compensate }: OpenOptions<T> = {}): T {
  if (typeof body !== "function" || (compensate !== undefined && typeof compensate !== "function"))
    throw new TypeError("openNested() takes a function, and may take another as the option compensate.");
  if (tx.depth <= 0) return transactCalling(body, body);
  for (let tries = 0; ; tries++) {
    const isOpen = tries < MAX_TRIES && mayOpen();
    const part = isOpen ? beginPart() : undefined;
    const depth = begin();
    let result: T;
    let outcome: Outcome = "closed";
    try {
      result = body();
      if (part) outcome = endPart(part, depth);
      end(depth);
    } catch (error) {
      if (part) tx.flags &= ~WATCHED;
      abort(depth, error);
      continue;
    }
    if (outcome === "committed") noteCommit(compensate && (() => compensate(result)));
    if (outcome !== "lost") return result;
  }
}

type Outcome = "committed" | "lost" | "closed";

/** Where the open block's part of each log starts. */
interface Part {
  readonly reads: number;
  readonly writes: number;
  readonly operands: number;
  readonly allocations: number;
  isEntangled: boolean;
}

/** A compensation is a transaction, and one that holds locks could not wait for the gate. */
function mayOpen(): boolean {
  return mayRelaxReads() && chosen.engine.hasInvisibleWrites && (tx.flags & (WATCHED | HOLDS_LOCKS)) === 0;
}

function beginPart(): Part {
  ensureConsistent();
  spill();
  // So that it logs for itself that the objects which it uses live.
  invalidateCaches();
  const part: Part = {
    reads: spilled.count,
    writes: counts[WRITES],
    operands: operands.length,
    allocations: allocationMark(),
    isEntangled: false,
  };
  relaxation.onAccess = (entry) => void (part.isEntangled ||= entry !== NOT_WRITTEN && entry < part.writes);
  relaxation.excuse = relaxation.repair = undefined;
  tx.flags = (tx.flags | WATCHED) & ~ELASTIC;
  return part;
}

function endPart(part: Part, depth: number): Outcome {
  tx.flags &= ~WATCHED;
  spill();
  if ((tx.flags & DOOMED) !== 0 || part.isEntangled || !mayOpen() || usesOuterObject(part)) return "closed";
  storePendingBlobs(part.writes);
  const hasCommitted = commitPart(part);
  if (hasCommitted) {
    truncateWrites(part.writes);
    invalidateCaches();
  } else {
    rollBack(depth, false);
  }
  spilled.count = part.reads;
  operands.length = part.operands;
  return hasCommitted ? "committed" : "lost";
}

/** Such an object is not there yet for other threads. */
function usesOuterObject({ reads, allocations }: Part): boolean {
  const { entries, count } = spilled;
  for (let at = 4 * reads; at < 4 * count && allocations > 0; at += 4) {
    const object = secondAddress(entries[at + 1], entries[at + 2]) || entries[at];
    if (isAboutMemory(entries[at + 1]) && isTakenBefore(object, allocations)) return true;
  }
  return false;
}

/** Shows the engine only the open block's part of the logs. */
function commitPart(part: Part): boolean {
  const { entries, numbers, count } = spilled;
  const outerSnapshot = { ...snapshot };
  // To evaluate a whole condition again takes the whole write log.
  forgetConditions(part.operands, -1);
  spilled.entries = entries.subarray(4 * part.reads);
  spilled.numbers = numbers.subarray(2 * part.reads);
  spilled.count -= part.reads;
  tx.log += 2 * part.writes;
  counts[WRITES] -= part.writes;
  heap.i32[2 * thread.record + OUTER_TAKEN] = part.allocations;
  let hasCommitted = false;
  try {
    return (hasCommitted = chosen.engine.commit());
  } finally {
    tx.log -= 2 * part.writes;
    counts[WRITES] += part.writes;
    Object.assign(spilled, { entries, numbers, count });
    // The outer block's reads are not known to hold at any later time.
    Object.assign(snapshot, outerSnapshot);
    tx.snapshot = NO_SNAPSHOT;
    if (hasCommitted) keepAllocations(part.allocations);
    heap.i32[2 * thread.record + OUTER_TAKEN] = 0;
  }
}

function noteCommit(compensation: (() => void) | undefined): void {
  countEvent(OPEN_COMMITS);
  tx.flags |= RELAXED;
  onUndo(undoCommit, compensation, undefined, undefined);
  // If it has changed what the outer block had read, it would do so in every attempt.
  if (!chosen.engine.refresh()) runAgainUnrelaxed();
}

function undoCommit(compensation: (() => void) | undefined): void {
  if (compensation) afterUndo(compensation);
  // A block that went on after this undo would not see the compensation, which has to wait until the attempt is over.
  if ((tx.flags & CONFLICTED) === 0) relaxation.isOff = true;
  slowDown(CONFLICTED);
}
