// Who sleeps on what. A table maps hashed addresses to sets of channels; a channel is a counter to wait on.
// Collisions in either cause only a needless validation.
import { CHANNEL_COUNT, CHANNELS_INDEX, SLEEPERS_INDEX, WATCH_TABLE_BITS, WATCH_TABLE_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { loadAcquire, loadAfterSwap } from "../heap/ordering.js";
import { SLEEPS, thread } from "../heap/threads.js";
import { counts, WRITES } from "./state.js";
import { addressOf } from "./write-log.js";

const INDICES_PER_CACHE_LINE = 16;

const bucketOf = (address: number): number =>
  WATCH_TABLE_INDEX + (Math.imul(address, 0x9e3779b1) >>> (32 - WATCH_TABLE_BITS));
const counterOf = (channel: number): number => CHANNELS_INDEX + INDICES_PER_CACHE_LINE * channel;

/** The index of the counter that rises when an address that this thread watches is written. */
export function ownChannel(): number {
  return counterOf(thread.number % CHANNEL_COUNT);
}

/** Lasts until the channel's counter next rises. */
export function watch(address: number): void {
  const bit = 1 << (thread.number % CHANNEL_COUNT);
  if ((Atomics.load(heap.i32, bucketOf(address)) & bit) === 0) Atomics.or(heap.i32, bucketOf(address), bit);
}

/** Asked under a lock, or after a full fence, so that a sleeper either sees the writes or is seen. */
export function hasSleepers(): boolean {
  return loadAfterSwap(SLEEPERS_INDEX) !== 0;
}

// The thread's own count is never above its share of the total, which therefore never falls too low if it dies.
export function addSleep(): void {
  Atomics.add(heap.i32, SLEEPERS_INDEX, 1);
  heap.i32[2 * thread.record + SLEEPS]++;
}

export function endSleep(): void {
  heap.i32[2 * thread.record + SLEEPS]--;
  Atomics.sub(heap.i32, SLEEPERS_INDEX, 1);
}

export function withdrawSleeps(): void {
  Atomics.sub(heap.i32, SLEEPERS_INDEX, Atomics.exchange(heap.i32, 2 * thread.record + SLEEPS, 0));
}

export function wakeEveryone(): void {
  for (let channel = 0; channel < CHANNEL_COUNT && Atomics.load(heap.i32, SLEEPERS_INDEX) !== 0; channel++)
    wakeChannel(counterOf(channel));
}

/** Wakes those who watch an address in the write log. @outOfLine */
export function wakeWatchers(firstEntry: number = 0): void {
  let channels = 0;
  for (let entry = firstEntry; entry < counts[WRITES]; entry++) {
    const bucket = bucketOf(addressOf(entry));
    if (loadAcquire(bucket) !== 0) channels |= Atomics.exchange(heap.i32, bucket, 0);
  }
  for (; channels !== 0; channels &= channels - 1) wakeChannel(counterOf(31 - Math.clz32(channels & -channels)));
}

export function wakeChannel(counter: number): void {
  Atomics.add(heap.i32, counter, 1);
  Atomics.notify(heap.i32, counter);
}
