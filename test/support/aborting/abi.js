// The real ABI, except that every outermost block is undone at its end once, as if it had lost a conflict.
// Batches fail at points that ABORT_SEED chooses: after one of their blocks, or at their end.
import * as abi from "../../../packages/runtime/dist/abi.js";

export * from "../../../packages/runtime/dist/abi.js";

const lost = new Error("injected abort");
let isSecondAttempt = false;

/** The depth of a block in a batch. */
const MERGED = 0;
let random = Number(process.env.ABORT_SEED ?? 1);

function oneIn(count) {
  random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
  return random < 2 ** 32 / count;
}

export function TM_BATCH_END(loop, turnsLeft) {
  try {
    if (oneIn(5)) abi.TM_UNMERGE(loop, lost);
  } catch {
    // The loop has no batch open.
  }
  return abi.TM_BATCH_END(loop, turnsLeft);
}

function loseOnce(depth) {
  if (depth === MERGED && oneIn(30)) throw lost;
  if (depth !== 1) return;
  isSecondAttempt = !isSecondAttempt;
  if (isSecondAttempt) throw lost;
}

export function TM_END(depth) {
  loseOnce(depth);
  return abi.TM_END(depth);
}

export function TM_END_WITH(depth, result) {
  loseOnce(depth);
  return abi.TM_END_WITH(depth, result);
}

export function TM_ABORT(depth, error) {
  try {
    abi.TM_ABORT(depth, error);
  } catch (thrown) {
    if (thrown !== lost) throw thrown;
  }
}

export function TM_ATOMIC(body, options) {
  for (;;) {
    const depth = abi.TM_BEGIN(options);
    try {
      return TM_END_WITH(depth, body());
    } catch (error) {
      TM_ABORT(depth, error);
    }
  }
}
