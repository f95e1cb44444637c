// The ABI's blocks, with the recorder around them. A `block` is a BlockSource as JSON: a constant, and so a cheap key.
import { NO_WORDS } from "../barriers/permit.js";
import type { canScan, peekAtArray, viewToScan } from "../barriers/scan-permits.js";
import { signal, tx } from "../engines/state.js";
import { begin, call, end } from "../transaction/attempts.js";
import { firstThatProceeds, runBlock } from "../transaction/blocks.js";
import type { AtomicOptions } from "../transaction/options.js";
import { enterBlock, leaveBody, noteIfCommitted } from "./recorder.js";

type Runner = (body: () => unknown, ...rest: never[]) => unknown;

export function profiledBegin(options: AtomicOptions | undefined, block: string): number {
  const depth = begin(options);
  enterBlock(block);
  return depth;
}

export function profiledEnd(depth: number): boolean {
  if (depth !== 1) return end(depth);
  leaveBody();
  try {
    return end(depth);
  } finally {
    // An action of `afterCommit` may have thrown.
    noteIfCommitted();
  }
}

export function profiledEndWith<T>(depth: number, result: T): T {
  if (!profiledEnd(depth)) throw signal;
  return result;
}

/** For TM_ATOMIC, TM_ATOMIC_ASYNC and TM_OR_ELSE. */
export function profiledRunner<R extends Runner>(runner: R, block: string): R {
  if ((runner as Runner) === firstThatProceeds) {
    const run = profiledRunner(runBlock, block);
    return ((...alternatives: (() => unknown)[]) => run(() => firstThatProceeds(...alternatives))) as Runner as R;
  }
  return ((body, ...rest) => {
    // The runner refuses these, and has to see them for that.
    if (typeof body !== "function" || Symbol.toStringTag in body) return runner(body, ...rest);
    try {
      return runner(() => runBody(body, block), ...rest);
    } finally {
      noteIfCommitted();
    }
  }) as R;
}

function runBody(body: () => unknown, block: string): unknown {
  enterBlock(block);
  const result = body();
  if (tx.depth === 1) {
    leaveBody();
    // After a wait, `atomicAsync` commits with no caller on the stack.
    if (call.isAsync) queueMicrotask(noteIfCommitted);
  }
  return result;
}

// A scan would leave its reads out of the profile.
export const neverScan: typeof canScan = () => false;
export const nothingToScan: typeof viewToScan = (array) => ({ array, base: 0, length: 0, words: NO_WORDS });
export const noArrayToScan: typeof peekAtArray = () => undefined;
