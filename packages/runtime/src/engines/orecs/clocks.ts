// The time of the engines with timestamps. Under either clock, a version counts as old only if it is less than a reading
// of `startTime`; one that ties with it might be of a commit that came later.
import { raiseCounter } from "../../heap/counters.js";
import { COUNTER_ADDRESS, TICK_ORIGIN_ADDRESS } from "../../heap/layout.js";
import { heap } from "../../heap/memory.js";
import { fence, fullFence } from "../../heap/ordering.js";
import { tick } from "../../heap/tick.js";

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
  const time = heap.f64[COUNTER_ADDRESS] + 1;
  fence();
  return time;
}

/** The version that a commit gives its words. Earlier stores stay before it, and later loads after it. */
export function commitTime(): number {
  return heap.usesTick ? fencedTick() : raiseCounter(COUNTER_ADDRESS);
}

/** Whether no other thread has taken a commit time between these two of ours. Only a counter can tell. */
export function isUninterrupted(start: number, end: number): boolean {
  return !heap.usesTick && end === start;
}
