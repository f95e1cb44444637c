// The process's monotonic clock, and whether it is good enough to order transactions.
import { highResolutionTime } from "./host.js";
import { TICK_OFFSET_ADDRESS, TICK_ORIGIN_ADDRESS } from "./layout.js";
import { refuse } from "./settings.js";

/** On a coarser clock, a thread would wait for the next reading after each of its own commits. */
const COARSEST_NANOSECONDS = 2000;
/** `Date.now` is in whole milliseconds. A clock that starts with its thread is off by far more. */
const LARGEST_DRIFT_MILLISECONDS = 3;
const TRIES = 5;

/** Nanoseconds since the second `origin`. After 104 days they round, which only makes more readings tie. */
export function tick(origin: number): number {
  const time = highResolutionTime!();
  return (time[0] - origin) * 1e9 + time[1];
}

function refuseTick(reason: string): never {
  return refuse(`clock: "tick" (or TSTM_CLOCK) cannot be used here: ${reason}. Use the clock "counter".`);
}

/** For the founder, before it reserves anything. Returns the origin. */
export function checkResolution(): number {
  if (highResolutionTime === undefined) refuseTick("this host has no fine clock that all threads share");
  const [origin] = highResolutionTime();
  let step = Infinity;
  // A preemption lengthens a step, so the shortest of many counts.
  for (let tries = 0; tries < 20 * TRIES && step > COARSEST_NANOSECONDS; tries++) {
    const before = tick(origin);
    let after = before;
    while (after === before) after = tick(origin);
    step = Math.min(step, after - before);
  }
  if (step > COARSEST_NANOSECONDS) refuseTick(`this host's clock moves in steps of ${step} ns`);
  return origin;
}

/** The wall clock is the same in all threads, so the distance to it is too, if their monotonic clocks agree. */
function distanceToWallClock(origin: number): number {
  let [distance, shortest] = [0, Infinity];
  for (let tries = 0; tries < TRIES; tries++) {
    const before = tick(origin);
    const wall = Date.now();
    const taken = tick(origin) - before;
    if (taken < shortest) [distance, shortest] = [wall - before / 1e6, taken];
  }
  return distance;
}

/** Whenever the heap is handed on, since the wall clock can be set in between. */
export function leaveReading(words: Float64Array): void {
  words[TICK_OFFSET_ADDRESS] = distanceToWallClock(words[TICK_ORIGIN_ADDRESS]);
}

/** For a thread that joins. */
export function checkAgreement(words: Float64Array): void {
  if (highResolutionTime === undefined) refuseTick("this thread has no fine clock");
  const drift = Math.abs(distanceToWallClock(words[TICK_ORIGIN_ADDRESS]) - words[TICK_OFFSET_ADDRESS]);
  if (drift > LARGEST_DRIFT_MILLISECONDS)
    refuseTick(`this thread's clock is ${Math.round(drift)} ms from that of the thread that gave it the heap`);
}
