// Reads are not validated one by one. These are the points at which a torn view is caught before it matters.
import { engine } from "../engines/engine.js";
import { runAlone } from "../engines/gate.js";
import { readCount, spill } from "../engines/read-log.js";
import {
  CONFLICTED,
  counts,
  doom,
  doomBatch,
  DOOMED,
  EAGER,
  ELABORATE,
  READS,
  REPLAYING,
  signal,
  slowDown,
  TURNS_TO_POLL,
  tx,
  WRITES,
} from "../engines/state.js";
import { UNLOGGED } from "../engines/calm.js";
import { RECLAIMS_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";

const TURNS_BETWEEN_POLLS = 1024;
/** An attempt that has checked its log this many times over runs alone: it is making too little progress. */
const MAX_PASSES = 24;
const FREE_WORK = 20_000;

/** Entries checked in this attempt. */
let work = 0;
/** Hot logs to fill before the next validation: as many as the log is long, so that the cost per read is constant. */
let spillsToSkip = 0;
let seenReclaims = -1;

export function resetValidationBudget(): void {
  work = spillsToSkip = 0;
}

/** Leaves the attempt unless everything that it has seen was true at one moment. @outOfLine */
export function ensureConsistent(): void {
  if ((tx.flags & (DOOMED | REPLAYING)) !== 0) return throwIfDoomed();
  const before = tx.snapshot;
  if (!engine.validate()) doom(CONFLICTED);
  const size = readCount() + counts[WRITES];
  if (tx.snapshot === before || size < 64) return;
  tx.flags |= ELABORATE;
  work += size;
  if (work > MAX_PASSES * size + FREE_WORK) runAlone();
}

export function throwIfDoomed(): void {
  if ((tx.flags & DOOMED) !== 0) throw signal;
}

/** Called after the entry that fills the hot log, so that validation covers that entry too. @outOfLine */
export function relieveReadLog(): void {
  const isFull = counts[READS] > 0;
  if (isFull) spill();
  else counts[READS] = UNLOGGED;
  limitBatch();
  if (!isFull) return ensureConsistent();
  tx.flags |= ELABORATE;
  if (spillsToSkip-- > 0) return throwIfDoomed();
  spillsToSkip = (readCount() + counts[WRITES]) >> 11;
  ensureConsistent();
}

const POLLS_IN_BATCH = 6;
let pollsLeft = 0;

export function resetBatchBudget(): void {
  pollsLeft = POLLS_IN_BATCH;
}

/** A batch that goes on and on may be spinning for a thread that needs its writes. If not, it gains nothing anyway. */
function limitBatch(): void {
  if (tx.merging !== 0 && --pollsLeft < 0) doomBatch();
}

/** First in a `catch`. In a batch, the exception may have left something that would have been a transaction of its own. */
export function guardCatch(): void {
  throwIfDoomed();
  if (tx.merging !== 0) doomBatch();
}

/** Keeps a loop or a recursion from running for ever on a torn view. */
export function poll(): void {
  if (--counts[TURNS_TO_POLL] < 0) pollNow();
}

/** @outOfLine */
function pollNow(): void {
  counts[TURNS_TO_POLL] = Math.max(TURNS_BETWEEN_POLLS, readCount() + counts[WRITES]);
  limitBatch();
  if (tx.depth > 0) ensureConsistent();
}

/** On return, no memory that the logged reads lead to has been reused. It costs one load unless something was freed. */
export function guardAgainstReuse(): void {
  fence();
  const reclaims = heap.f64[RECLAIMS_ADDRESS];
  if (reclaims === seenReclaims || (tx.flags & REPLAYING) !== 0) return;
  // The count is read first: a commit that it includes has taken the lock, so validation comes after that commit.
  fence();
  ensureConsistent();
  seenReclaims = reclaims;
}

/** From here to the end of the attempt, code that the compiler has not seen can be handed any value. */
export function exposeToForeignCode(): void {
  if (tx.depth <= 0) return;
  slowDown(EAGER);
  ensureConsistent();
}
