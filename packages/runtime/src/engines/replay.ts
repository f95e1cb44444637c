// A whole `&&`/`||` condition is one fact: when one of its parts no longer holds, the condition is evaluated again.
import { operands } from "./read-log.js";
import { ALWAYS_SLOW, counts, ELABORATE, FILTER, REPLAYING, signal, tx } from "./state.js";
import { findWrite, NOT_WRITTEN, previousWrite } from "./write-log.js";

/** A condition is pure, and depends only on its arguments and on shared memory. */
export class Condition {
  constructor(
    readonly test: (...inputs: never[]) => unknown,
    readonly inputs: unknown[],
    readonly outcome: boolean,
    /** The length of the write log when it was first evaluated. */
    readonly writes: number,
  ) {}
}

/** No cache is ever filled in this epoch. */
const REPLAY_EPOCH = -1;

let replayed: Condition | undefined;
export const replay = { onRead: undefined as ((address: number) => void) | undefined };

export function replayGroup(values: unknown[], index: number): boolean {
  const condition = values[index] as Condition | undefined;
  if (condition === undefined) return false;
  const { depth, flags, epoch } = tx;
  const filter = counts[FILTER];
  replayed = condition;
  tx.depth = 1;
  tx.flags = REPLAYING;
  counts[FILTER] = ALWAYS_SLOW;
  tx.epoch = REPLAY_EPOCH;
  try {
    return Boolean(condition.test(...(condition.inputs as never[]))) === condition.outcome;
  } catch {
    return false;
  } finally {
    tx.depth = depth;
    tx.flags = flags | (tx.flags & ELABORATE);
    counts[FILTER] = filter;
    tx.epoch = epoch;
  }
}

/** Memory is what the condition would have seen only where the block had not written before it. */
export function noteReplayedRead(address: number): void {
  replay.onRead?.(address);
  for (let entry = findWrite(address); entry !== NOT_WRITTEN; entry = previousWrite(entry)) {
    if (entry < replayed!.writes) throw signal;
  }
}

/** For conditions whose view of the write log is being undone: from now on, their parts must hold one by one. */
export function forgetConditions(firstOperand: number, writesKept: number): void {
  for (let index = firstOperand; index < operands.length; index++) {
    const condition = operands[index];
    if (condition instanceof Condition && condition.writes > writesKept) operands[index] = undefined;
  }
}
