// Coalescing: several turns of a loop run as one transaction, in which its blocks are no more than statements.
// If anything but a commit ends a batch, it is undone and its turns run again unmerged, so merging changes no behaviour.
import { distrust } from "../engines/calm.js";
import { readCount } from "../engines/read-log.js";
import { hasWrittenInPlace, holdsHeap, isSafeToHold, tryToHoldHeap, undoInPlace } from "../engines/solitude.js";
import {
  ALWAYS_SLOW,
  CONFLICTED,
  counts,
  FILTER,
  SUSPENDED,
  TURNS_TO_POLL,
  tx,
  UNMERGING,
  UNREADY,
  WRITES,
} from "../engines/state.js";
import { mayBlock } from "../heap/host.js";
import { heap } from "../heap/memory.js";
import { MERGED_TURNS, thread } from "../heap/threads.js";
import { abandonBatch, begin, commitBatch } from "./attempts.js";
import { Controller, SLOW_TURN_MILLISECONDS, TIMED_TURNS } from "./controller.js";
import { poll } from "./consistency.js";
import { pace, resetPace } from "./overdue.js";
import { attendRota, isOnDuty } from "./rota.js";

const UNMERGED_TURNS = 64;
/** A batch with more reads than this takes longer to validate than its blocks would take to commit one by one. */
const LARGEST_CONTENDED_BATCH = 160;
/** After this many batches alone, a loop holds the heap for each. */
const SOLITARY_BATCHES = 256;
/** On duty, after this many. */
const SOLITARY_ON_DUTY = 4;
/** A write moves a cache line under the lock. A loop that takes longer for each is not held back by that. */
const DENSE_MILLISECONDS = 250e-6;
/** Where every turn writes, a slow machine or code that V8 has yet to optimize gets its trial too. */
const DENSE_MILLISECONDS_IF_ALL_WRITE = 2e-3;
const DENSE_BATCHES = 8;
const LONGEST_PAUSE = 1 << 16;

/** A loop, or a sequence of blocks, in this thread. */
export class Loop {
  /** Turns to run unmerged before the next batch. */
  pause = 0;
  /** Batches in a row that failed, or had a slow turn. Each doubles the pause. */
  failures = 0;
  /** Turns in the stretch that is running. */
  turns = 0;
  /** Rises with each batch that writes and meets no other thread, and falls below 0 when one does. */
  solitude = 0;
  /** Positive while its batches do little but write, so that a rota may pay. */
  density = -DENSE_BATCHES;
  /** `tx.validations` after the latest batch. */
  validations = 0;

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
  if (loop === undefined) {
    if (loops.size === 0) compileUnmerge();
    loops.set(name, (loop = new Loop(factor ?? 0, factor ? undefined : new Controller())));
  }
  return loop;
}

/** A function's first call needs much stack. If this one found too little, the batch would commit with half a turn. */
function compileUnmerge(): void {
  try {
    unmerge(INERT, undefined);
  } catch {
    // As intended: no batch is open.
  }
}

/** Opens a batch, unless the loop is pausing. Returns the number of turns to run before `endBatch`. */
export function beginBatch(loop: Loop): number {
  // `| 0` lets the optimizer count the turns in an integer.
  return openBatch(loop) | 0;
}

/** @outOfLine */
function openBatch(loop: Loop): number {
  if (loop === INERT) {
    // The loop has no poll of its own.
    counts[TURNS_TO_POLL] -= UNMERGED_TURNS;
    poll();
    // Ending its stretch would not end the batch around it.
    pace.isOverdue = false;
    return UNMERGED_TURNS;
  }
  resetPace();
  // The loop may be about to set the heap up or to join it, so only a block that runs may do that.
  if (tx.depth === UNREADY || tx.depth === SUSPENDED) return (loop.turns = 1);
  if (loop.density > 0 && attendRota(loop.controller!.recently)) loop.controller!.restartInterval();
  const factor = loop.controller?.factor ?? loop.factor;
  if (loop.pause > 0 || factor === 1) {
    const stretch = loop.controller?.isTimedShort === false ? TIMED_TURNS : UNMERGED_TURNS;
    loop.turns = loop.pause > 0 ? Math.min(loop.pause, stretch) : stretch;
    loop.pause = Math.max(loop.pause - loop.turns, 0);
    return loop.turns;
  }
  // If the stack has no room for the call that ends the batch, this throws while none is open.
  endBatch(INERT);
  try {
    if (loop.solitude >= SOLITARY_BATCHES && !tryToHoldHeap()) loop.solitude = 0;
    begin();
  } catch (overflow) {
    undoInPlace();
    throw overflow;
  }
  // No call comes after this: if one found the stack full, nothing would close the batch.
  tx.merging = 1;
  return (loop.turns = factor);
}

/** For an exception in a loop: it dooms the batch, or is thrown on if there is none. @outOfLine */
export function unmerge(loop: Loop, error: unknown): void {
  if (tx.merging === 0 || loop === INERT) throw error;
  if ((tx.flags & CONFLICTED) === 0) tx.flags |= CONFLICTED | UNMERGING;
}

/** False means that the batch has been undone: restore the loop's variables, and go on from there. @outOfLine */
export function endBatch(loop: Loop, turnsLeft: number = 0): boolean {
  if (loop === INERT) {
    pace.isOverdue = pace.wasOverdue && tx.merging !== 0;
    return true;
  }
  const turns = loop.turns - Math.max(turnsLeft, 0);
  if (tx.merging !== 0) {
    try {
      const size = readCount();
      const { validations } = tx;
      const hasWritten = counts[WRITES] > 0 || hasWrittenInPlace();
      if (!holdsHeap()) noteDensity(loop);
      const hasCommitted = commitBatch();
      // On duty, it has met only the last shift's commits.
      if (size > LARGEST_CONTENDED_BATCH && tx.validations !== validations && !isOnDuty())
        loop.controller?.noteOversized();
      if (!hasCommitted) return fail(loop);
      noteSolitude(loop, hasWritten);
    } catch (overflow) {
      // There is too little stack to close the batch. As in `abort`, the next block undoes it.
      if (tx.depth > 0) {
        tx.depth = UNREADY;
        tx.merging = 0;
        counts[FILTER] = ALWAYS_SLOW;
        tx.epoch++;
      }
      // Taking the lock needed more stack than this does.
      undoInPlace();
      throw overflow;
    }
    if (pace.wasOverdue && hadSlowTurn(turns)) backOff(loop, loop.failures);
    else loop.failures = 0;
    heap.f64[thread.record + MERGED_TURNS] += turns - 1;
  }
  loop.controller?.count(turns);
  return true;
}

/** As opposed to many turns that are each short enough. @outOfLine */
function hadSlowTurn(turns: number): boolean {
  return performance.now() - pace.since > turns * SLOW_TURN_MILLISECONDS;
}

/** The pause covers at least a batch's turns, so the loop gets past what went wrong. */
function backOff(loop: Loop, doublings: number): void {
  loop.pause = Math.min(loop.turns << doublings, LONGEST_PAUSE);
  loop.failures = Math.min(loop.failures + 1, 16);
  loop.solitude = Math.min(loop.solitude, 0);
}

/** Only a controller knows that the turns are short, so that whoever comes for the lock need not wait long. */
function noteSolitude(loop: Loop, hasWritten: boolean): void {
  if (loop.validations !== tx.validations) {
    loop.solitude = -(distrust() >> 2);
    loop.controller?.noteCompany();
  } else if (hasWritten && loop.controller?.hasShortTurns)
    loop.solitude = Math.min(loop.solitude + 1, SOLITARY_BATCHES + 8);
  else if (loop.solitude > 0) loop.solitude--;
  loop.validations = tx.validations;
  if (loop.density > 0 && isOnDuty()) loop.solitude = Math.max(loop.solitude, SOLITARY_BATCHES - SOLITARY_ON_DUTY);
}

function noteDensity(loop: Loop): void {
  const { controller } = loop;
  if (controller === undefined || !mayBlock) return;
  const forEachWrite = counts[WRITES] >= loop.turns ? DENSE_MILLISECONDS_IF_ALL_WRITE : DENSE_MILLISECONDS;
  const isDense = controller.turnTime * loop.turns < forEachWrite * counts[WRITES] && isSafeToHold();
  loop.density = Math.min(Math.max(loop.density + (isDense ? 1 : -1), -DENSE_BATCHES), DENSE_BATCHES);
}

function fail(loop: Loop): false {
  if (holdsHeap()) loop.solitude = -LONGEST_PAUSE;
  const isConflict = (tx.flags & UNMERGING) === 0;
  abandonBatch();
  backOff(loop, isConflict ? loop.failures >> 1 : loop.failures);
  loop.controller?.noteFailure();
  return false;
}
