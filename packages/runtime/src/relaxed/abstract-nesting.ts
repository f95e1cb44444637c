// An abstract nested block runs flat, in the outer block's logs, and remembers which entries are its own. If only those
// fail at the commit, they are struck out and the inner blocks run again; with the same results, the outer block stands.
import { storeBits } from "../barriers/words.js";
import { chosen } from "../engines/choice.js";
import { countEvent, INNER_RERUNS } from "../engines/events.js";
import { isAboutMemory, NOTHING, secondAddress } from "../engines/facts.js";
import { COMPACT_FROM, spill, spilled } from "../engines/read-log.js";
import { forgetConditions } from "../engines/replay.js";
import { counts, DOOMED, ELABORATE, ELASTIC, HAS_FREED, signal, STALE, tx, WATCHED, WRITES } from "../engines/state.js";
import {
  appendWrite,
  findWrite,
  forgetIndex,
  kindOf,
  NOT_WRITTEN,
  setAddress,
  setKind,
  valueOf,
  WRITE,
} from "../engines/write-log.js";
import { SCRATCH, thread } from "../heap/threads.js";
import { allocationMark, freeAllocationsAtCommit } from "../transaction/allocations.js";
import { invalidateCaches } from "../transaction/epochs.js";
import { mayRelaxReads, relaxation } from "../transaction/relaxation.js";
import { enterScope, leaveScope, onUndo, undoMark } from "../local-state/undo-log.js";

type Range = [first: number, end: number];

interface InnerBlock {
  readonly body: () => unknown;
  readonly result: unknown;
  readonly reads: Range;
  readonly writes: Range;
  readonly allocations: Range;
}

const MAX_REPAIRS = 8;
/** Validations that an attempt may pass with results that are not known to hold. This ends a loop on a torn view. */
const MAX_EXCUSES = 1 << 14;

/** In order, and so are their ranges. */
let blocks: InnerBlock[] = [];
/** Where the running inner block's writes start, or Infinity. */
let runningFrom = Infinity;
/** The outer block and the inner ones have met in the write log, so they stand or fall together. */
let isEntangled = false;
let repairs = 0;
let excuses = 0;

/**
 * Means the same as `body()`. If a conflict concerns only what `body` has read, and `body` gives the same result when run
 * again, the block around it commits without running again.
 */
export function abstractNested<T>(body: () => T): T {
  if (body !== relaxation.rerunnable) return body();
  const isWatched = (tx.flags & WATCHED) !== 0;
  const isFlat = isWatched && (relaxation.onAccess !== noteAccess || runningFrom !== Infinity || isEntangled);
  if (isFlat || !mayRelaxReads() || !chosen.engine.hasInvisibleWrites) return body();
  if (!isWatched) watch();
  const result = run(body);
  // Undoing a block around this one takes its entries away.
  if (tx.depth > 1) onUndo(entangle, undefined, undefined, undefined);
  return result as T;
}

function watch(): void {
  blocks = [];
  isEntangled = false;
  repairs = excuses = 0;
  Object.assign(relaxation, { onAccess: noteAccess, excuse, repair });
  tx.flags = (tx.flags | WATCHED | ELABORATE) & ~ELASTIC;
}

function entangle(): void {
  isEntangled = true;
}

function run(body: () => unknown): unknown {
  // Each side logs for itself that the objects which it uses live.
  invalidateCaches();
  spill();
  const [reads, allocations, scope] = [spilled.count, allocationMark(), enterScope()];
  const writes = (runningFrom = counts[WRITES]);
  let hasReturned = false;
  try {
    const result = body();
    spill();
    blocks.push({
      body,
      result,
      reads: [reads, spilled.count],
      writes: [writes, counts[WRITES]],
      allocations: [allocations, allocationMark()],
    });
    hasReturned = true;
    return result;
  } finally {
    runningFrom = Infinity;
    // What it did to the thread's own state could not be done again by itself.
    isEntangled ||= !hasReturned || undoMark() !== scope.start;
    leaveScope(scope);
    // The outer block could learn of a `free` by an exception, and so with no entry in a log.
    isEntangled ||= (tx.flags & HAS_FREED) !== 0;
    invalidateCaches();
  }
}

function isInnerWrite(entry: number): boolean {
  let [low, high] = [0, blocks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (blocks[middle].writes[1] <= entry) low = middle + 1;
    else high = middle;
  }
  return entry >= runningFrom || (low < blocks.length && blocks[low].writes[0] <= entry);
}

function noteAccess(entry: number): void {
  if (entry !== NOT_WRITTEN && isInnerWrite(entry) !== (runningFrom !== Infinity)) isEntangled = true;
}

function excuse(): boolean {
  spill();
  // From that length on, the outer block may rely on an inner block's entry instead of adding its own.
  if (isEntangled || runningFrom !== Infinity || spilled.count >= COMPACT_FROM || ++excuses > MAX_EXCUSES) return false;
  for (const { reads } of blocks) {
    for (let entry = reads[0]; entry < reads[1]; entry++) spilled.entries[4 * entry + 1] = NOTHING;
    reads[1] = reads[0];
  }
  tx.flags |= STALE;
  return chosen.engine.refresh();
}

function repair(): boolean {
  if (++repairs > MAX_REPAIRS || !excuse()) {
    relaxation.isOff ||= isEntangled;
    return false;
  }
  const earlier = blocks;
  const outerReads = spilled.count;
  strikeOutWrites(earlier);
  blocks = [];
  tx.flags &= ~STALE;
  try {
    if (!earlier.every(({ body, result }) => Object.is(run(body), result))) return false;
  } catch (error) {
    // The outer block's next attempt will meet the exception or the retry in its proper place.
    if (error !== signal) relaxation.isOff = true;
    return false;
  }
  if (isEntangled || isWrittenByInnerBlocks(outerReads)) return !(relaxation.isOff = true);
  if ((tx.flags & DOOMED) === 0) countEvent(INNER_RERUNS);
  return (tx.flags & DOOMED) === 0;
}

/** The entries stay, and write to a word that nothing reads. A string among them is freed when the next overwrites it. */
function strikeOutWrites(inner: readonly InnerBlock[]): void {
  const scratch = thread.record + SCRATCH;
  // A condition's view of the write log has changed.
  forgetConditions(0, -1);
  for (const { writes } of inner) {
    for (let entry = writes[0]; entry < writes[1]; entry++) {
      if (kindOf(entry) !== WRITE) storeBits(valueOf(entry), 0, 0);
      setKind(entry, WRITE);
      setAddress(entry, scratch);
    }
  }
  forgetIndex();
  storeBits(appendWrite(scratch, WRITE), 0, 0);
  for (const { allocations } of inner) freeAllocationsAtCommit(...allocations);
}

/** Whether the new runs have written what the outer block has read: it may have read that after them. */
function isWrittenByInnerBlocks(outerReads: number): boolean {
  const { entries } = spilled;
  const isWritten = (address: number): boolean => {
    const entry = findWrite(address);
    return entry !== NOT_WRITTEN && isInnerWrite(entry);
  };
  for (let at = 0; at < 4 * outerReads; at += 4) {
    if (!isAboutMemory(entries[at + 1])) continue;
    if (isWritten(entries[at]) || isWritten(secondAddress(entries[at + 1], entries[at + 2]))) return true;
  }
  return false;
}
