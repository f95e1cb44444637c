// Runs whichever of three engines has lately committed the most. They guard memory in different ways, so a switch needs a
// quiet point: new transactions wait, and those that are running end.
import { ADAPTIVE_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { awaitChange, compareAndSet, loadAcquire, pause, storeRelease } from "../heap/ordering.js";
import type { EngineName } from "../heap/settings.js";
import { COMMITS, IS_ACTIVE, MERGED_TURNS, recordOf, thread, threadHighWater, total } from "../heap/threads.js";
import type { Engine } from "./engine.js";
import { countEvent, ENGINE_SWITCHES } from "./events.js";
import { norec } from "./norec.js";
import { rtcWithFlatCombining } from "./rtc-fc.js";
import { tl2 } from "./tl2.js";
import { stateLength, Trials } from "./trials.js";

const CANDIDATES = [norec, tl2, rtcWithFlatCombining];
const CANDIDATE_NAMES: EngineName[] = ["norec", "tl2", "rtc-fc"];

const CURRENT_INDEX = ADAPTIVE_INDEX;
/** The thread that is taking a step of the trials, or 0. */
const SWITCHER_INDEX = ADAPTIVE_INDEX + 1;
const TRIALS_ADDRESS = ADAPTIVE_INDEX / 2 + 1;

const BEGINS_BETWEEN_LOOKS = 64;
/** A transaction that outlasts this may be waiting for one that has not begun. */
const PATIENCE_MILLISECONDS = 5;

let current = norec;
let beginsToLook = BEGINS_BETWEEN_LOOKS;
let trials: Trials | undefined;

export const adaptive: Engine = {
  hasInvisibleReads: true,
  hasInvisibleWrites: true,
  begin,
  checkRead: () => current.checkRead?.() ?? true,
  validate: () => current.validate(),
  refresh: () => current.refresh(),
  commit: () => current.commit(),
  finish() {
    current.finish?.();
    storeRelease(2 * thread.record + IS_ACTIVE, 0);
  },
};

export function currentCandidate(): EngineName {
  return CANDIDATE_NAMES[Atomics.load(heap.i32, CURRENT_INDEX)];
}

/** The same in all threads, also in a browser. */
const sharedNow = (): number => performance.timeOrigin + performance.now();

function begin(): void {
  if (--beginsToLook < 0) stepIfDue();
  const isActive = 2 * thread.record + IS_ACTIVE;
  for (;;) {
    // The switcher sets its word and then reads this flag, so one of us sees the other.
    compareAndSet(isActive, 0, 1);
    const switcher = loadAcquire(SWITCHER_INDEX);
    if (switcher === 0) break;
    storeRelease(isActive, 0);
    awaitChange(SWITCHER_INDEX, switcher);
  }
  current = CANDIDATES[heap.i32[CURRENT_INDEX]];
  current.begin?.();
}

function stepIfDue(): void {
  beginsToLook = BEGINS_BETWEEN_LOOKS;
  const { length } = CANDIDATES;
  trials ??= new Trials(heap.f64.subarray(TRIALS_ADDRESS, TRIALS_ADDRESS + stateLength(length)), length);
  if (!trials.isDue(sharedNow()) || !compareAndSet(SWITCHER_INDEX, 0, thread.number)) return;
  try {
    if (!trials.isDue(sharedNow())) return;
    if (!awaitQuietPoint()) return trials.postpone(sharedNow());
    const next = trials.step(sharedNow(), total(COMMITS) + total(MERGED_TURNS));
    if (next !== heap.i32[CURRENT_INDEX]) countEvent(ENGINE_SWITCHES);
    heap.i32[CURRENT_INDEX] = next;
  } finally {
    Atomics.store(heap.i32, SWITCHER_INDEX, 0);
  }
}

function awaitQuietPoint(): boolean {
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  for (let number = threadHighWater(); number > 0; number--) {
    const isActive = 2 * recordOf(number) + IS_ACTIVE;
    for (let turn = 0; Atomics.load(heap.i32, isActive) !== 0; turn++) {
      if (performance.now() > deadline) return false;
      pause(isActive, 1, turn);
    }
  }
  return true;
}
