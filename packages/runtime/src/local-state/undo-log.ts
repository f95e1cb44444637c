// How to put the thread's own state back. A record is a function and its three arguments, so none needs a closure.
import { empty } from "../engines/lists.js";
import { ELABORATE, tx } from "../engines/state.js";

type Undo<A, B, C> = (a: A, b: B, c: C) => void;

const records: unknown[] = [];

export function onUndo<A, B, C>(undo: Undo<A, B, C>, a: A, b: B, c: C): void {
  tx.flags |= ELABORATE;
  records.push(undo, a, b, c);
}

export function undoMark(): number {
  return records.length;
}

/** Whether the record at `mark` is still this one. */
export function isRecordAt(mark: number, undo: unknown, a: unknown): boolean {
  return mark < records.length && records[mark] === undo && records[mark + 1] === a;
}

function madeHere(): void {}

/** An object that the block itself made is no trace of it, and an exception may carry it out: it stays as it is. */
export function markFresh<T>(object: T): T {
  if (tx.depth > 0 && typeof object === "object") onUndo(madeHere, object, undefined, undefined);
  return object;
}

export function undoTo(mark: number): void {
  let fresh: Set<unknown> | undefined;
  for (let at = mark; at < records.length; at += 4)
    if (records[at] === madeHere) (fresh ??= new Set()).add(records[at + 1]);
  for (let at = records.length - 4; at >= mark; at -= 4) {
    const undo = records[at] as Undo<unknown, unknown, unknown>;
    if (!fresh?.has(records[at + 1])) undo(records[at + 1], records[at + 2], records[at + 3]);
    records.length = at;
  }
}

export function forgetUndo(): void {
  empty(records);
}
