// The life of a block: begin, then end or abort. Only the outermost block commits, waits or runs again.
import { chosen } from "../engines/choice.js";
import { commit as commitByNorec } from "../engines/norec.js";
import { releaseGate, runAlone, tryToRunAlone } from "../engines/gate.js";
import { probe } from "../engines/probe.js";
import { clearReads, HOT_ENTRIES, spilled } from "../engines/read-log.js";
import { hasLoggedEachRead } from "../engines/sentinels.js";
import { hasWrittenInPlace } from "../engines/solitude.js";
import {
  ALWAYS_SLOW,
  CONFLICTED,
  counts,
  doom,
  doomBatch,
  DOOMED,
  ELABORATE,
  ELASTIC,
  FILTER,
  forgetWriteMarks,
  HOLDS_LOCKS,
  MARK,
  READS,
  RELAXED,
  RETRYING,
  signal,
  STALE,
  SUSPENDED,
  tx,
  UNMERGING,
  UNREADY,
  WATCHED,
  WRITES,
} from "../engines/state.js";
import { nextReads } from "../engines/calm.js";
import { closeJournal } from "../engines/write-back.js";
import { clearWrites } from "../engines/write-log.js";
import { TstmError } from "../errors.js";
import { mayBlock } from "../heap/host.js";
import { heap, isHeapPrivate } from "../heap/memory.js";
import { ABORTS, COMMITS, JOURNAL_END, thread } from "../heap/threads.js";
import { forgetAllocations, storePendingBlobs } from "./allocations.js";
import { ensureConsistent, resetValidationBudget, throwIfDoomed } from "./consistency.js";
import { afterLoss, LOSSES_BEFORE_RUNNING_ALONE } from "./contention.js";
import { beginElastic } from "./elastic.js";
import { invalidateCaches } from "./epochs.js";
import { hasCompensations, runCommitActions, runCompensations, runUnlockings } from "./hooks.js";
import { ensureReady } from "./joining.js";
import { levelAt, popLevel, pushLevel, rollBack } from "./levels.js";
import { type AtomicOptions, checkOptions, describeBlock } from "./options.js";
import { relaxation, runAgainUnrelaxed } from "./relaxation.js";
import { takeFailure, warnOfFailure } from "../local-state/failures.js";
import { closeUndoLog } from "../local-state/undo-log.js";
import { Wait } from "./waiting.js";

/** What one call of an outermost block keeps from attempt to attempt. */
export const call = {
  losses: 0,
  /** When it first waited; timeouts count from there. */
  waitingSince: Infinity,
  /** The earliest timeout of the blocks that the retry has left. */
  deadline: Infinity,
  /** If so, a retry leaves its wait here instead of sleeping. */
  isAsync: false,
  wait: undefined as Wait | undefined,
};

/** The depth of a block in a batch, which has no level of its own. */
const MERGED = 0;
/** `tx.merging` once a block has run in the batch. */
const HAS_BLOCKS = 2;

/** Opens a block, and returns its depth for `end` and `abort`. A full stack must not keep those from starting. @reservesStack */
export function begin(options?: AtomicOptions): number {
  if (options !== undefined) return beginSlowly(options);
  if (tx.depth !== 0) {
    if (tx.merging === 0) return beginSlowly(options);
    tx.merging = HAS_BLOCKS;
    return MERGED;
  }
  tx.depth = 1;
  counts[FILTER] = counts[MARK];
  return 1;
}

/** @outOfLine */
function beginSlowly(options: AtomicOptions | undefined): number {
  if (options) checkOptions(options);
  if (tx.depth <= 0) {
    beginOutermost(options);
  } else {
    throwIfDoomed();
    if (tx.merging !== 0 && (options?.outermost || options?.mode === "irrevocable")) doomBatch();
    if (options?.outermost)
      throw new TstmError("NESTED", `${describeBlock(options)} is outermost only, but runs inside another.`);
    if (options?.mode === "irrevocable") seize();
    // All that a normal block reads has to hold together.
    if (options?.mode !== "elastic") tx.flags &= ~ELASTIC;
    pushLevel(options);
  }
  levelAt(tx.depth).isIrrevocable = options?.mode === "irrevocable";
  return tx.depth;
}

function beginOutermost(options: AtomicOptions | undefined): void {
  if (tx.depth === SUSPENDED)
    throw new TstmError("NESTED", "A boosted operation, or its inverse, cannot use shared objects or blocks.");
  ensureReady();
  counts[READS] = 0;
  const { engine } = chosen;
  if (options || engine.begin) tx.flags |= ELABORATE;
  if (options?.mode === "irrevocable") runAlone();
  engine.begin?.();
  // A commit that began before the gate closed is waited out.
  if (options?.mode === "irrevocable") ensureConsistent();
  levelAt(1).options = options;
  tx.depth = 1;
  counts[FILTER] = counts[MARK];
  if (options?.mode === "elastic") beginElastic();
}

/** After this no conflict is possible: other writers wait, and a commit in flight has been waited out. */
export function seize(): void {
  if ((tx.flags & RELAXED) !== 0) runAgainUnrelaxed();
  if ((tx.flags & HOLDS_LOCKS) !== 0 && !tryToRunAlone()) {
    // The gate's holder may need one of its locks. So it queues for the gate between attempts.
    call.losses = LOSSES_BEFORE_RUNNING_ALONE;
    doom(CONFLICTED);
  }
  runAlone();
  ensureConsistent();
}

/** Closes the block. False means that it lost a conflict and has been undone: run it again. */
export function end(depth?: number): boolean {
  return depth === MERGED || (depth === undefined ? endInnermost() : endLevel(depth)) === true;
}

function endInnermost(): boolean {
  return (tx.merging !== 0 && tx.depth === 1) || endLevel(tx.depth);
}

/** @outOfLine */
function endLevel(depth: number): boolean {
  try {
    if (tx.flags !== 0 || tx.depth !== 1 || depth !== 1) return endSlowly(depth);
    if (!commitByNorec()) return lose();
    tx.hasCommitted = true;
    heap.f64[thread.record + COMMITS]++;
    // The commit may have had to take the gate.
    if (tx.flags !== 0) return settleCommit();
    counts[READS] = nextReads(counts[READS]);
    if (counts[WRITES] !== 0) {
      closeJournal();
      forgetWriteMarks();
    }
    invalidateCaches();
    tx.depth = counts[WRITES] = tx.merging = 0;
    tx.hasCommitted = false;
    counts[FILTER] = ALWAYS_SLOW;
    return true;
  } catch (error) {
    // The stack may have overflowed after the commit. Nothing may undo the block then: the next one settles it.
    if (tx.hasCommitted || (tx.depth === 1 && heap.i32[2 * thread.record + JOURNAL_END] !== 0)) {
      tx.hasCommitted = true;
      tx.depth = UNREADY;
      tx.merging = 0;
      counts[FILTER] = ALWAYS_SLOW;
      tx.epoch++;
    }
    throw error;
  }
}

/** @outOfLine */
function endSlowly(depth: number): boolean {
  if (tx.depth <= 0 || depth > tx.depth) throw new TstmError("NO_TRANSACTION", "TM_END has no TM_BEGIN to match.");
  if (depth < tx.depth) throw new TstmError("LIMIT", "A nested block was left open, as a stack overflow can do.");
  if ((tx.flags & DOOMED) !== 0) {
    abort(depth, signal);
    return false;
  }
  const level = levelAt(depth);
  if (level.options?.mode === "readOnly" && counts[WRITES] > level.writes) {
    throw new TstmError("READ_ONLY", `${describeBlock(level.options)} is read-only, but wrote to shared memory.`);
  }
  if (depth > 1) {
    popLevel(depth);
    return true;
  }
  for (;;) {
    storePendingBlobs();
    if ((tx.flags & STALE) === 0 && chosen.engine.commit()) break;
    if ((tx.flags & WATCHED) === 0 || !relaxation.repair?.()) return lose();
  }
  tx.hasCommitted = true;
  heap.f64[thread.record + COMMITS]++;
  return settleCommit();
}

/** @outOfLine */
export function settleCommit(): true {
  const reads = nextReads(spilled.count > 0 ? HOT_ENTRIES : counts[READS]);
  finishCall();
  counts[READS] = reads;
  runCommitActions();
  return true;
}

/** Undoes the block that `error` is leaving. Returns if the block is to run again, and otherwise throws. @outOfLine */
export function abort(depth: number, error: unknown): void {
  if (tx.merging !== 0) {
    // No call comes before the batch is doomed, since the stack may be full.
    if ((tx.flags & CONFLICTED) === 0) tx.flags |= CONFLICTED | UNMERGING;
    counts[FILTER] = ALWAYS_SLOW;
    throw signal;
  }
  if (depth > tx.depth) {
    // The block has ended: it lost at commit and has been undone, or the error comes from after the commit.
    if (error === signal && depth === 1) return;
    throw error;
  }
  try {
    abortOpenBlock(depth, error);
  } catch (thrown) {
    // Undoing failed for lack of stack. The next block finishes the job.
    if (depth === 1 && tx.depth > 0) {
      tx.depth = UNREADY;
      counts[FILTER] = ALWAYS_SLOW;
      tx.epoch++;
    }
    throw thrown;
  }
}

function abortOpenBlock(depth: number, error: unknown): void {
  if ((tx.flags & DOOMED) === RETRYING) error = obstacleToWaiting(depth) ?? signal;
  if (depth > 1) {
    if ((tx.flags & CONFLICTED) === 0) rollBack(depth, true);
    popLevel(depth);
    // An `orElse` must not go on to its next alternative from a state that is wrong.
    const failure = (tx.flags & DOOMED) === RETRYING ? takeFailure() : undefined;
    if (failure) tx.flags &= ~RETRYING;
    if ((tx.flags & DOOMED) !== 0) throw signal;
    warnOfFailure();
    throw failure ?? error;
  }
  // An exception, like a retry, counts only if the view that caused it was whole.
  if ((tx.flags & (CONFLICTED | STALE)) !== 0 || !chosen.engine.validate()) return void runAgain();
  if ((tx.flags & RETRYING) !== 0) {
    // Waiting needs a log of all reads.
    relaxation.isOff ||= (tx.flags & RELAXED) !== 0;
    return hasLoggedEachRead() && (tx.flags & RELAXED) === 0 ? waitAndRunAgain() : void runAgain();
  }
  probe.beforeUndo?.("exception");
  abandon();
  throw error;
}

/** Turns a retry that may not leave the block at `depth` into the error that the block throws instead. */
function obstacleToWaiting(depth: number): TstmError | undefined {
  const { options, isIrrevocable } = levelAt(depth);
  const block = describeBlock(options);
  let obstacle: TstmError | undefined;
  if (isIrrevocable) {
    obstacle = new TstmError("WOULD_BLOCK", `${block} called retry(), but irrevocable work cannot be run again.`);
  } else if (options?.timeout !== undefined) {
    const now = performance.now();
    const deadline = Math.min(call.waitingSince, now) + options.timeout;
    if (now >= deadline) obstacle = new TstmError("TIMEOUT", `${block} waited ${options.timeout} ms in retry().`);
    else call.deadline = Math.min(call.deadline, deadline);
  }
  if (obstacle) tx.flags = (tx.flags & ~RETRYING) | ELABORATE;
  return obstacle;
}

function whyNotToWait(wait: Wait): TstmError | undefined {
  const block = describeBlock(levelAt(1).options);
  const refuse = (reason: string): TstmError => new TstmError("WOULD_BLOCK", `${block} called retry(), but ${reason}`);
  if (!call.isAsync && !mayBlock) return refuse("a page's main thread may not wait. Use atomicAsync().");
  if (call.deadline !== Infinity) return undefined;
  if (!wait.hasFields())
    return refuse("it has read nothing that another block could change, so nothing could wake it.");
  if (call.isAsync || !isHeapPrivate()) return undefined;
  return refuse("no other thread has the heap, so nothing could wake it. Use atomicAsync(), or start a worker first.");
}

/** False leaves the batch open, for `abandonBatch`. @outOfLine */
export function commitBatch(): boolean {
  if ((tx.flags & DOOMED) !== 0) return false;
  // The loop may have ended before the batch's first block, which is then no commit to speak of.
  const isEmpty = tx.merging !== HAS_BLOCKS && counts[WRITES] === 0 && !hasWrittenInPlace();
  try {
    if (!endLevel(1)) return false;
    heap.f64[thread.record + COMMITS] -= isEmpty ? 1 : 0;
    return true;
  } catch (error) {
    // The batch is over, so its turns must not run again.
    if (tx.merging === 0) throw error;
    tx.flags |= UNMERGING;
    return false;
  }
}

/** A batch does not run again as it is. @outOfLine */
function lose(): false {
  return tx.merging === 0 && runAgain();
}

function undoAttempt(): void {
  tx.calm = Math.min(tx.calm, 0);
  rollBack(1, false);
  heap.f64[thread.record + ABORTS]++;
}

/** Undoes the transaction for good. */
function abandon(): void {
  undoAttempt();
  finishUndoneCall();
}

/** Undoes the batch, for its turns to run again unmerged. */
export function abandonBatch(): void {
  undoAttempt();
  throwIfNotUndone();
  finishUndoneCall();
}

function finishUndoneCall(): void {
  finishCall();
  if (hasCompensations()) runCompensations();
}

/** A block that has left a trace would leave it twice if it ran again. */
function throwIfNotUndone(): void {
  const failure = takeFailure();
  if (failure === undefined) return;
  finishUndoneCall();
  throw failure;
}

function runAgain(): false {
  probe.beforeUndo?.("conflict");
  undoAttempt();
  throwIfNotUndone();
  finishAttempt();
  if (hasCompensations()) compensateBetweenAttempts();
  // The losses have to be forgotten at the commit.
  tx.flags = ELABORATE;
  afterLoss(++call.losses);
  return false;
}

/** The compensations are calls of their own. */
function compensateBetweenAttempts(): void {
  const [interrupted, { isOff }] = [{ ...call }, relaxation];
  finishCall();
  runCompensations();
  Object.assign(call, interrupted);
  relaxation.isOff = isOff;
}

function waitAndRunAgain(): void {
  probe.beforeUndo?.("retry");
  rollBack(1, true);
  throwIfNotUndone();
  const wait = new Wait(call.deadline);
  const refusal = whyNotToWait(wait);
  const { isAsync } = call;
  const waitingSince = call.deadline === Infinity ? call.waitingSince : Math.min(call.waitingSince, performance.now());
  finishCall();
  if (refusal) throw refusal;
  if (isAsync) call.wait = wait;
  else wait.sleep();
  call.waitingSince = waitingSince;
  tx.flags = ELABORATE;
}

/** @outOfLine */
function finishAttempt(): void {
  chosen.engine.finish?.();
  closeUndoLog();
  warnOfFailure();
  takeFailure();
  runUnlockings();
  // If the stack overflows from here on, the next block does all this again.
  tx.depth = UNREADY;
  tx.flags = tx.levelStart = tx.merging = 0;
  counts[FILTER] = ALWAYS_SLOW;
  call.deadline = Infinity;
  levelAt(1).options = undefined;
  levelAt(1).isIrrevocable = false;
  invalidateCaches();
  clearReads();
  forgetAllocations();
  clearWrites();
  resetValidationBudget();
  tx.hasCommitted = false;
  tx.depth = tx.idleDepth;
}

/** @outOfLine */
export function finishCall(): void {
  finishAttempt();
  call.losses = 0;
  call.waitingSince = Infinity;
  call.isAsync = relaxation.isOff = false;
  releaseGate();
}

/** Undoes the transaction and runs it again once something that it read has changed. */
export function retry(): never {
  if (tx.depth <= 0) throw new TstmError("NO_TRANSACTION", "retry() was called outside an atomic block.");
  throwIfDoomed();
  return tx.merging !== 0 ? doomBatch() : doom(RETRYING);
}
