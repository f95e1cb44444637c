// How to put the thread's own state back. A record is a function and its three arguments, so none needs a closure.
// The first argument is the record's subject: the object whose state it restores.
import { ELABORATE, tx } from "../engines/state.js";
import { compact } from "./compaction.js";
import { noteFailure } from "./failures.js";
import { forgetFresh, indexFresh, isFresh } from "./freshness.js";
import { log, outermostScope, type Scope, WEIGHT_BETWEEN_COMPACTIONS } from "./scopes.js";
import { settleAtEnd } from "./settling.js";

type Undo<A, B, C> = (a: A, b: B, c: C) => void;

export const RECORD_SIZE = 4;
/** The log keeps this much storage from block to block. */
const KEPT_LENGTH = 4096;

export const records: unknown[] = [];

export function onUndo<A, B, C>(undo: Undo<A, B, C>, a: A, b: B, c: C): void {
  tx.flags |= ELABORATE;
  const { end } = log;
  if (end === records.length) {
    records.push(undo, a, b, c);
  } else {
    records[end] = undo;
    records[end + 1] = a;
    records[end + 2] = b;
    records[end + 3] = c;
  }
  log.end = end + RECORD_SIZE;
  if (++log.weight > log.scope.compactAt) compactScope();
}

/** For state that the block may change again and again: the latest record may hold its old value already. */
export function onUndoOnce<A, B, C>(undo: Undo<A, B, C>, subject: A, key: B, old: C): void {
  const last = log.end - RECORD_SIZE;
  if (last < log.scope.start || records[last + 2] !== key || records[last + 1] !== subject || records[last] !== undo)
    onUndo(undo, subject, key, old);
}

/** Before a record that holds a copy of this many words. */
export function weighCopy(words: number): void {
  log.weight += words >>> 2;
}

/** @outOfLine */
function compactScope(): void {
  const { scope } = log;
  const kept = compact(scope.start);
  scope.compactAt = log.weight + Math.max(WEIGHT_BETWEEN_COMPACTIONS, 2 * kept);
}

export function undoMark(): number {
  return log.end;
}

/** Whether the record at `mark` is still this one, and belongs to the innermost block. */
export function isRecordAt(mark: number, undo: unknown, a: unknown): boolean {
  return mark >= log.scope.start && mark < log.end && records[mark] === undo && records[mark + 1] === a;
}

export function enterScope(): Scope {
  // A loop of short nested blocks adds to this scope without ever logging in it.
  if (log.weight > log.scope.compactAt) compactScope();
  const compactAt = log.weight + WEIGHT_BETWEEN_COMPACTIONS;
  return (log.scope = { outer: log.scope, start: log.end, stamp: ++log.latestStamp, compactAt });
}

/** Its records, and those of any scope inside it, become the outer one's. */
export function leaveScope(scope: Scope): void {
  log.scope = scope.outer ?? scope;
}

export function undoScope(scope: Scope): void {
  log.scope = scope;
  if (log.end <= scope.start) return;
  indexFresh();
  const { compactAt } = scope;
  // A step can run compiled code, whose records must not move the others.
  scope.compactAt = Infinity;
  for (let at = log.end - RECORD_SIZE; at >= scope.start; at -= RECORD_SIZE) {
    const undo = records[at] as Undo<unknown, unknown, unknown>;
    try {
      if (!isFresh(records[at + 1])) undo(records[at + 1], records[at + 2], records[at + 3]);
    } catch (error) {
      noteFailure(error);
    }
    truncate(at);
  }
  scope.compactAt = compactAt;
}

function truncate(end: number): void {
  // What the records held must not be kept alive.
  for (let at = log.end - 1; at >= end; at--) records[at] = undefined;
  log.end = end;
}

/** When the attempt has committed, or has been undone. */
export function closeUndoLog(): void {
  settleAtEnd();
  if (records.length > KEPT_LENGTH) records.length = log.end = 0;
  else truncate(0);
  forgetFresh();
  log.scope = outermostScope;
  log.weight = 0;
  outermostScope.stamp = ++log.latestStamp;
  outermostScope.compactAt = WEIGHT_BETWEEN_COMPACTIONS;
}
