// Loops that do little but write can be slower side by side than one alone: the lock and the data move between cores all the time.
// Where a trial shows that, their threads work in shifts. One is on duty and runs in solitude, and the others sleep.
// A rota is only advice. Each batch still takes the lock, so a race here or a dead thread costs a nap at worst.
import { tx } from "../engines/state.js";
import { ON_DUTY_INDEX, SHIFTS_LEFT_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { compareAndSet, loadAcquire } from "../heap/ordering.js";
import { COMMITS, MERGED_TURNS, recordOf, thread, total } from "../heap/threads.js";
import { RotaTrials } from "./rota-trials.js";

// In milliseconds.
const SHIFT = 2;
const NAP = 0.25;
const LONGEST_WAIT = 20;
/** A thread that nobody has relieved by then is alone. */
const LONGEST_SHIFT = 4 * SHIFT;

const trials = new RotaTrials();
const own = { dutyEndsAt: -Infinity, validations: 0 };

export function isOnDuty(): boolean {
  return heap.i32[ON_DUTY_INDEX] === thread.number;
}

/** Between batches. `recently` is a reading of the clock. Returns whether it has slept. */
export function attendRota(recently: number): boolean {
  const onDuty = heap.i32[ON_DUTY_INDEX];
  if (onDuty === 0) {
    if (recently >= trials.dueAt && own.validations !== tx.validations) considerRota();
    return false;
  }
  if (onDuty !== thread.number) return awaitDuty();
  if (recently >= own.dutyEndsAt) relieve(onDuty, false);
  return false;
}

/** @outOfLine */
function considerRota(): void {
  own.validations = tx.validations;
  const now = performance.now();
  const shifts = trials.step(now, total(COMMITS) + total(MERGED_TURNS));
  if (shifts === 0) return;
  heap.i32[SHIFTS_LEFT_INDEX] = shifts;
  own.dutyEndsAt = now + LONGEST_SHIFT;
  compareAndSet(ON_DUTY_INDEX, 0, thread.number);
}

/** The sleeper ends the other's shift itself, so no core is idle while a thread wakes up. @outOfLine */
function awaitDuty(): true {
  trials.noteRota();
  const began = performance.now();
  for (let since = began, onDuty; (onDuty = loadAcquire(ON_DUTY_INDEX)) !== 0 && onDuty !== thread.number;) {
    const commits = heap.f64[recordOf(onDuty) + COMMITS];
    Atomics.wait(heap.i32, ON_DUTY_INDEX, onDuty, NAP);
    const [now, current] = [performance.now(), loadAcquire(ON_DUTY_INDEX)];
    own.dutyEndsAt = now + LONGEST_SHIFT;
    if (current !== onDuty) since = now;
    // If so, it has left its loop, waits for this thread, or is dead.
    const isIdle = current === onDuty && heap.f64[recordOf(onDuty) + COMMITS] === commits;
    if (current !== 0 && (isIdle || now - since >= SHIFT || now - began >= LONGEST_WAIT))
      relieve(current, heap.i32[SHIFTS_LEFT_INDEX] > 1);
  }
  return true;
}

/** @outOfLine */
function relieve(onDuty: number, goesOn: boolean): void {
  if (!compareAndSet(ON_DUTY_INDEX, onDuty, goesOn ? thread.number : 0)) return;
  if (goesOn) heap.i32[SHIFTS_LEFT_INDEX]--;
  else Atomics.notify(heap.i32, ON_DUTY_INDEX);
}
