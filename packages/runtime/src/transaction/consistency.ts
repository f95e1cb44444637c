// Reads are not validated one by one. These are the points at which a torn view is caught before it matters.
import { chosen } from "../engines/choice.js";
import { isAboutMemory } from "../engines/facts.js";
import { isEvicted, runAlone, tryToRunAlone } from "../engines/gate.js";
import { HOT_ENTRIES, keepNewest, newest, readCount, spill } from "../engines/read-log.js";
import {
  ALWAYS_SLOW,
  CHECKED,
  CONFLICTED,
  counts,
  doom,
  doomBatch,
  DOOMED,
  EAGER,
  ELABORATE,
  ELASTIC,
  FILTER,
  HOLDS_LOCKS,
  MARK,
  READS,
  REPLAYING,
  signal,
  slowDown,
  STALE,
  TURNS_TO_POLL,
  tx,
  WATCHED,
  WRITES,
} from "../engines/state.js";
import { UNLOGGED } from "../engines/calm.js";
import { RECLAIMS_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { fence } from "../heap/ordering.js";
import { removeTombstones } from "../local-state/deletions.js";
import { markCaught } from "../local-state/freshness.js";
import { stretch } from "./elastic.js";
import { checkPace } from "./overdue.js";
import { relaxation } from "./relaxation.js";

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
  validate(false);
}

/** `isRoutine`: nothing is about to leave the attempt, so the results of abstract nested blocks can wait. */
function validate(isRoutine: boolean): void {
  if ((tx.flags & (DOOMED | REPLAYING)) !== 0) return throwIfDoomed();
  const { validations } = tx;
  const holds = (tx.flags & STALE) === 0 && chosen.engine.validate();
  if (!holds && !(isRoutine && (tx.flags & WATCHED) !== 0 && relaxation.excuse?.())) doom(CONFLICTED);
  if ((tx.flags & HOLDS_LOCKS) !== 0 && isEvicted()) doom(CONFLICTED);
  if (tx.validations !== validations) noteValidation();
}

function noteValidation(): void {
  const size = readCount() + counts[WRITES];
  if (size < 64) return;
  tx.flags |= ELABORATE;
  work += size;
  if (work <= MAX_PASSES * size + FREE_WORK) return;
  if ((tx.flags & HOLDS_LOCKS) === 0) runAlone();
  else tryToRunAlone();
}

export function throwIfDoomed(): void {
  if ((tx.flags & DOOMED) !== 0) throw signal;
}

/** Called after the entry that fills the hot log, so that validation covers that entry too. @outOfLine */
export function relieveReadLog(): void {
  if ((tx.flags & CHECKED) !== 0) return checkNewestRead();
  const isFull = counts[READS] > 0;
  if (isFull) spill();
  else counts[READS] = UNLOGGED;
  checkPace();
  if (!isFull) return validate(true);
  if (spillsToSkip-- > 0) return throwIfDoomed();
  spillsToSkip = (readCount() + counts[WRITES]) >> 11;
  validate(true);
}

let readsToPoll = HOT_ENTRIES;

function checkNewestRead(): void {
  counts[READS] = -1;
  const { validations } = tx;
  if (isAboutMemory(newest[1]) && chosen.engine.checkRead?.() === false) doom(CONFLICTED);
  keepNewest();
  if (tx.validations !== validations) noteValidation();
  if ((tx.flags & ELASTIC) !== 0) stretch();
  if (--readsToPoll > 0) return;
  readsToPoll = HOT_ENTRIES;
  checkPace();
  validate(true);
}

/** First in a `catch`. In a batch, the exception may have left something that would have been a transaction of its own. */
export function guardCatch(error?: unknown): void {
  // A stack overflow can leave a doomed block for the next one to undo.
  if (tx.depth <= 0) return;
  throwIfDoomed();
  if (tx.merging !== 0) doomBatch();
  markCaught(error);
}

/** Keeps a loop or a recursion from running for ever on a torn view. */
export function poll(): void {
  if (--counts[TURNS_TO_POLL] < 0) pollNow();
}

/** @outOfLine */
export function pollNow(): void {
  counts[TURNS_TO_POLL] = Math.max(TURNS_BETWEEN_POLLS, readCount() + counts[WRITES]);
  checkPace();
  if (tx.depth > 0) validate(true);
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

/** From here on, code that the compiler has not seen can be handed any value. Returns whether that is new. */
export function exposeToForeignCode(): boolean {
  if (tx.depth <= 0) return false;
  const wasFast = counts[FILTER] !== ALWAYS_SLOW;
  slowDown(EAGER);
  ensureConsistent();
  removeTombstones();
  return wasFast;
}

/** After a call whose result, a number, can lead to no more of its code. */
export function returnFromForeignCode<T>(wasFast: boolean, result: T): T {
  if (wasFast && typeof result === "number" && (tx.flags & DOOMED) === 0) {
    tx.flags &= ~EAGER;
    counts[FILTER] = counts[MARK];
  }
  return result;
}
