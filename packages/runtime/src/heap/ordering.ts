// The atomic steps that everything else is built from. docs/internals.md gives the argument in full.
import { isStronglyOrdered, mayBlock } from "./host.js";
import { heap } from "./memory.js";

const fenceWord = new Int32Array(typeof SharedArrayBuffer === "undefined" ? 1 : (new SharedArrayBuffer(4) as never));

/**
 * Keeps earlier loads before later loads, and earlier accesses before later stores. x86 does so by itself, and the
 * optimizer neither reorders nor merges accesses to typed arrays. On ARM these two become a store-release and a
 * load-acquire, which stay in order with each other and so order all that surrounds them.
 */
export function fence(): void {
  if (isStronglyOrdered) return;
  Atomics.store(fenceWord, 0, 0);
  Atomics.load(fenceWord, 0);
}

/** Keeps earlier stores before later loads too, which x86 does not do by itself. */
export function fullFence(): void {
  Atomics.add(fenceWord, 0, 0);
}

/** No later access moves before this load. */
export function loadAcquire(index: number): number {
  return isStronglyOrdered ? heap.i32[index] : Atomics.load(heap.i32, index);
}

/** No earlier access moves after this store. */
export function storeRelease(index: number, value: number): void {
  if (isStronglyOrdered) heap.i32[index] = value;
  else Atomics.store(heap.i32, index, value);
}

/**
 * Sequentially consistent. Returns whether the word held `expected`. The thread can be stopped just after it, so it suits
 * only a word that tells recovery all that it needs, as a lock that names its holder does. See hand.ts for the others.
 */
export function compareAndSet(index: number, expected: number, replacement: number): boolean {
  return heap.compareAndSwap(index << 2, expected, replacement) === expected;
}

/** Lets time pass without touching shared memory: about a nanosecond a turn. */
export function spin(turns: number): void {
  let noise = fenceWord[0];
  for (let turn = 0; turn < turns; turn++) noise = Math.imul(noise, 69069) + 1;
  // Using the result keeps the optimizer from dropping the loop.
  fenceWord[0] = noise;
}

const SPINS_BEFORE_SLEEP = 100;

/**
 * Waits for a word to lose a value that is normally brief. If it lasts, its owner is probably off the core,
 * so give the core up. The sleep is timed, because such owners do not pay for a notification.
 * @outOfLine
 */
export function awaitChange(index: number, value: number, mostSleeps: number = Infinity): void {
  for (let turn = 0; turn < SPINS_BEFORE_SLEEP + mostSleeps && loadAcquire(index) === value; turn++)
    pause(index, value, turn);
}

/** Filled in when the thread joins: see recovery/stalls.ts. */
export const longWaits = {
  /** Called again and again in a wait that goes on, with the time at which it began. It throws if the wait is hopeless. */
  check: undefined as ((since: number) => void) | undefined,
  lookForDead: undefined as (() => void) | undefined,
};
let waitingSince = 0;

/** One turn of `awaitChange`. */
export function pause(index: number, value: number, turn: number): void {
  if (turn < SPINS_BEFORE_SLEEP) spin(40);
  else pauseLong(index, value, turn);
}

/** @outOfLine */
function pauseLong(index: number, value: number, turn: number): void {
  if (turn === SPINS_BEFORE_SLEEP) waitingSince = performance.now();
  else if (mayBlock || turn % 4096 === 0) longWaits.check?.(waitingSince);
  if (!mayBlock) spin(40);
  else Atomics.wait(heap.i32, index, value, Math.min(0.02 * (turn - SPINS_BEFORE_SLEEP + 1), 5));
}
