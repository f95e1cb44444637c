// The atomic steps that everything else is built from. docs/internals.md gives the argument in full.
import { isStronglyOrdered, mayBlock } from "./host.js";
import { COMMON_BARRIER_INDEX } from "./layout.js";
import { heap } from "./memory.js";

const fenceWord = new Int32Array(typeof SharedArrayBuffer === "undefined" ? 1 : (new SharedArrayBuffer(4) as never));

/**
 * x86 keeps plain accesses in order, but an optimizer may merge two loads of a word, or hoist one out of a loop. The
 * _compiler barrier_ against that flips a spare word of the heap, whose index is kept here, where no optimizer can know it.
 * That word could be any other, so no access can move past it. It costs a twentieth of `Atomics.load`.
 */
const barrier = Int32Array.of(COMMON_BARRIER_INDEX);

/** Threads that flipped one word would take its cache line from each other. */
export function useBarrierWord(index: number): void {
  barrier[0] = index;
}

/**
 * Keeps earlier loads before later loads, and earlier accesses before later stores. On ARM the two atomic steps become a
 * store-release and a load-acquire, which stay in order with each other and so order all that surrounds them.
 */
export function fence(): void {
  if (isStronglyOrdered) heap.i32[barrier[0]] ^= 1;
  else fenceAtomically();
}

function fenceAtomically(): void {
  Atomics.store(fenceWord, 0, 0);
  Atomics.load(fenceWord, 0);
}

/** Keeps earlier stores before later loads too, which x86 does not do by itself. */
export function fullFence(): void {
  Atomics.add(fenceWord, 0, 0);
}

/** No later access moves before this load, so a loop that has it loads anew in each turn. */
export function loadAcquire(index: number): number {
  const { i32 } = heap;
  if (!isStronglyOrdered) return Atomics.load(i32, index);
  const value = i32[index];
  i32[barrier[0]] ^= 1;
  return value;
}

/** The load of "I write and then look, and so does the other". The swap or full fence before it is the compiler barrier. */
export function loadAfterSwap(index: number): number {
  return isStronglyOrdered ? heap.i32[index] : Atomics.load(heap.i32, index);
}

/** No earlier access moves after this store. */
export function storeRelease(index: number, value: number): void {
  const { i32 } = heap;
  if (!isStronglyOrdered) return void Atomics.store(i32, index, value);
  i32[barrier[0]] ^= 1;
  i32[index] = value;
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
