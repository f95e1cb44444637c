// The life of a block: begin, then end or abort. Only the outermost block commits, waits or runs again.
import { rehearse } from "../barriers/rehearsal.js";
import { engine } from "../engines/engine.js";
import { releaseGate, runAlone } from "../engines/gate.js";
import { probe } from "../engines/probe.js";
import { clearReads, HOT_ENTRIES, spilled } from "../engines/read-log.js";
import {
  ALWAYS_SLOW,
  CONFLICTED,
  counts,
  doom,
  doomBatch,
  DOOMED,
  ELABORATE,
  FILTER,
  forgetWriteMarks,
  MARK,
  READS,
  RETRYING,
  signal,
  tx,
  UNMERGING,
  UNREADY,
  WRITES,
} from "../engines/state.js";
import { nextReads } from "../engines/calm.js";
import { clearWrites } from "../engines/write-log.js";
import { TstmError } from "../errors.js";
import { disownPages } from "../heap/allocator.js";
import { mayBlock, onThreadExit } from "../heap/host.js";
import { heap, isHeapPrivate } from "../heap/memory.js";
import { ABORTS, claimThreadRecord, COMMITS, releaseThreadRecord, thread } from "../heap/threads.js";
import { forgetAllocations, storePendingBlobs } from "./allocations.js";
import { ensureConsistent, resetValidationBudget, throwIfDoomed } from "./consistency.js";
import { afterLoss } from "./contention.js";
import { invalidateCaches } from "./epochs.js";
import { runCommitActions } from "./hooks.js";
import { levelAt, popLevel, pushLevel, rollBack } from "./levels.js";
import { type AtomicOptions, checkOptions, describeBlock } from "./options.js";
import { forgetUndo } from "./undo-log.js";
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

/** Opens a block, and returns its depth for `end` and `abort`. */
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
    ensureReady();
    counts[READS] = 0;
    if (options?.mode === "irrevocable") seize();
    if (options) tx.flags |= ELABORATE;
    levelAt(1).options = options;
    tx.depth = 1;
    counts[FILTER] = counts[MARK];
  } else {
    throwIfDoomed();
    if (tx.merging !== 0 && (options?.outermost || options?.mode === "irrevocable")) doomBatch();
    if (options?.outermost)
      throw new TstmError("NESTED", `${describeBlock(options)} is outermost only, but runs inside another.`);
    if (options?.mode === "irrevocable") seize();
    pushLevel(options);
  }
  levelAt(tx.depth).isIrrevocable = options?.mode === "irrevocable";
  return tx.depth;
}

/** After this no conflict is possible: other writers wait, and a commit in flight has been waited out. */
function seize(): void {
  runAlone();
  ensureConsistent();
}

/** Closes the block. False means that it lost a conflict and has been undone: run it again. */
export function end(depth?: number): boolean {
  return depth === MERGED || (depth === undefined ? endInnermost() : endLevel(depth));
}

function endInnermost(): boolean {
  return (tx.merging !== 0 && tx.depth === 1) || endLevel(tx.depth);
}

/** @outOfLine */
function endLevel(depth: number): boolean {
  if (tx.flags !== 0 || tx.depth !== 1 || depth !== 1) return endSlowly(depth);
  if (!engine.commit()) return lose();
  heap.f64[thread.record + COMMITS]++;
  // The commit may have had to take the gate.
  if (tx.flags !== 0) return settleCommit();
  counts[READS] = nextReads(counts[READS]);
  if (counts[WRITES] !== 0) forgetWriteMarks();
  tx.depth = counts[WRITES] = tx.merging = 0;
  counts[FILTER] = ALWAYS_SLOW;
  invalidateCaches();
  return true;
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
  storePendingBlobs();
  if (!engine.commit()) return lose();
  heap.f64[thread.record + COMMITS]++;
  return settleCommit();
}

function settleCommit(): true {
  const reads = nextReads(spilled.count > 0 ? HOT_ENTRIES : counts[READS]);
  forgetUndo();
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
    throw (tx.flags & DOOMED) === 0 ? error : signal;
  }
  // An exception, like a retry, counts only if the view that caused it was whole.
  if ((tx.flags & CONFLICTED) !== 0 || !engine.validate()) return void runAgain();
  // Waiting needs a read log.
  if ((tx.flags & RETRYING) !== 0) return counts[READS] < 0 ? void runAgain() : waitAndRunAgain();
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

/** False leaves the batch open, for `abandon`. */
export function commitBatch(): boolean {
  if ((tx.flags & DOOMED) !== 0) return false;
  // The loop may have ended before the batch's first block, which is then no commit to speak of.
  const isEmpty = tx.merging !== HAS_BLOCKS && counts[WRITES] === 0;
  try {
    if (!endLevel(1)) return false;
    heap.f64[thread.record + COMMITS] -= isEmpty ? 1 : 0;
    return true;
  } catch {
    tx.flags |= UNMERGING;
    return false;
  }
}

/** A batch does not run again as it is. @outOfLine */
function lose(): false {
  return tx.merging === 0 && runAgain();
}

function undoAttempt(isCounted: boolean = true): void {
  tx.calm = Math.min(tx.calm, 0);
  rollBack(1, false);
  if (isCounted) heap.f64[thread.record + ABORTS]++;
}

/** Undoes the transaction for good. */
export function abandon(isCounted: boolean = true): void {
  undoAttempt(isCounted);
  finishCall();
}

function runAgain(): false {
  probe.beforeUndo?.("conflict");
  undoAttempt();
  finishAttempt();
  // The losses have to be forgotten at the commit.
  tx.flags = ELABORATE;
  afterLoss(++call.losses);
  return false;
}

function waitAndRunAgain(): void {
  probe.beforeUndo?.("retry");
  rollBack(1, true);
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

function finishAttempt(): void {
  tx.depth = tx.flags = tx.levelStart = tx.merging = 0;
  counts[FILTER] = ALWAYS_SLOW;
  call.deadline = Infinity;
  levelAt(1).options = undefined;
  levelAt(1).isIrrevocable = false;
  invalidateCaches();
  clearReads();
  clearWrites();
  forgetAllocations();
  resetValidationBudget();
}

function finishCall(): void {
  finishAttempt();
  call.losses = 0;
  call.waitingSince = Infinity;
  call.isAsync = false;
  releaseGate();
}

/** Undoes the transaction and runs it again once something that it read has changed. */
export function retry(): never {
  if (tx.depth <= 0) throw new TstmError("NO_TRANSACTION", "retry() was called outside an atomic block.");
  throwIfDoomed();
  return tx.merging !== 0 ? doomBatch() : doom(RETRYING);
}

let hasJoined = false;

/** Joins the heap, or finishes undoing a block that `abort` could not. */
export function ensureReady(): void {
  if (tx.depth !== UNREADY) return;
  if (thread.number === 0) claimThreadRecord();
  rollBack(1, false);
  finishCall();
  if (hasJoined) return;
  hasJoined = true;
  onThreadExit(leaveHeap);
  compileAbort();
  tx.depth = 1;
  rehearse();
  finishCall();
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
  if (thread.number === 0) return;
  rollBack(1, false);
  finishCall();
  disownPages();
  releaseThreadRecord();
  tx.depth = UNREADY;
}
