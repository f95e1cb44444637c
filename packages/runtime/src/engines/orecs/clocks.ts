// The time of the engines with timestamps. Under either clock, a version counts as old only if it is less than a reading
// of `startTime`; one that ties with it might be of a commit that came later.
import { raiseCounter } from "../../heap/counters.js";
import { COUNTER_ADDRESS, TICK_ORIGIN_ADDRESS } from "../../heap/layout.js";
import { heap } from "../../heap/memory.js";
import { fence, fullFence } from "../../heap/ordering.js";
import { tick } from "../../heap/tick.js";

/** This share of any number rounds to the step to the next one: 1 at first, and more once the counter has passed 2^53. */
const ONE_STEP = 0.7 * Number.EPSILON;

/** A processor may read its cycle counter early or late. It cannot do so across an atomic read-modify-write. */
function fencedTick(): number {
  fullFence();
  const time = tick(heap.f64[TICK_ORIGIN_ADDRESS]);
  fullFence();
  return time;
}

/** Later loads stay after it. */
export function startTime(): number {
  if (heap.usesTick) return fencedTick();
  const count = heap.f64[COUNTER_ADDRESS];
  fence();
  return count + count * ONE_STEP;
}

/** The version that a commit gives its words. Earlier stores stay before it, and later loads after it. */
export function commitTime(): number {
  return heap.usesTick ? fencedTick() : raiseCounter(COUNTER_ADDRESS);
}

/** Whether no other thread has taken a commit time between these two of ours. Only a counter can tell. */
export function isUninterrupted(start: number, end: number): boolean {
  return !heap.usesTick && end === start;
}
