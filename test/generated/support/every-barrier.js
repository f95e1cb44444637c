// Makes each transaction lose a conflict at its first barrier, then at its second, and so on until it gets through.
import * as abi from "../../../packages/runtime/dist/abi.js";
import { call, CONFLICTED, doom, DOOMED, runsAlone, tx } from "../../../packages/runtime/dist/core.js";
import { SharedArray, SharedMap } from "../../../packages/runtime/dist/index.js";

/** These cannot meet a conflict, and compiled code relies on that. */
const NEVER_FAIL = /^TM_(ABORT|ACTIVE|BATCH|BEGIN|CLASS|LOOP|NAME|PRIVATE|UNMERGE|VIEW)$/;
/** These commit by themselves, so the end of their callback stands for the commit. */
const RUN_CALLBACKS = /^TM_(ATOMIC|JOIN|OR_ELSE|UPDATE)$/;
/** The cost is quadratic, so past this many barriers the steps grow. */
const EXHAUSTIVE = 300;

export const injected = { inBlocks: 0, inBatches: 0 };
let passed = 0;
let target = 0;
let batches = 0;

function barrier() {
  if (tx.depth <= 0 || (tx.flags & DOOMED) !== 0 || runsAlone()) return;
  if (tx.merging !== 0) {
    if (passed++ < target) return;
    injected.inBatches++;
    doom(CONFLICTED);
  }
  if (call.losses === 0) passed = target = 0;
  if (passed++ < target) return;
  target = target < EXHAUSTIVE ? target + 1 : Math.ceil(target * 1.2);
  // Counted as the first loss, so that it neither backs off for long nor runs alone.
  passed = call.losses = 0;
  injected.inBlocks++;
  doom(CONFLICTED);
}

/** A batch that fails does not run again, so each fails at a point of its own, and every other one not at all. */
function beginBatch(loop) {
  if (tx.depth <= 0) [passed, target] = [0, ++batches % 2 ? (batches * 7) % 61 : Infinity];
  return abi.TM_BATCH(loop);
}

function endBatch(loop, turnsLeft) {
  try {
    if (tx.merging !== 0 && target !== Infinity) {
      passed = target;
      barrier();
    }
  } catch {
    // The batch is doomed, as one that loses at its commit.
  }
  return abi.TM_BATCH_END(loop, turnsLeft);
}

function failingBefore(original, adapt = (argument) => argument) {
  return function (...given) {
    barrier();
    return original.apply(this, given.map(adapt));
  };
}

function failingAfter(callback) {
  if (typeof callback !== "function") return callback;
  return (...given) => {
    const result = callback(...given);
    barrier();
    return result;
  };
}

for (const [kind, names] of [
  [SharedArray, ["push", "pop", "splice", "reverse", "forEach"]],
  [SharedMap, ["get", "set", "delete"]],
]) {
  for (const name of names) kind.prototype[name] = failingBefore(kind.prototype[name]);
}

export const failing = {
  ...Object.fromEntries(
    Object.entries(abi).map(([name, original]) => [
      name,
      NEVER_FAIL.test(name) ? original : failingBefore(original, RUN_CALLBACKS.test(name) ? failingAfter : undefined),
    ]),
  ),
  TM_BATCH: beginBatch,
  TM_BATCH_END: endBatch,
};
