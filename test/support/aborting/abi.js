// The real ABI, except that every outermost block is undone at its end once, as if it had lost a conflict.
import * as abi from "../../../packages/runtime/dist/abi.js";

export * from "../../../packages/runtime/dist/abi.js";

const lost = new Error("injected abort");
let isSecondAttempt = false;

function loseOnce(depth) {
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
