// A thread that has had the heap to itself for long takes the sequence lock before a batch instead of after it. Nothing can
// then conflict, so the batch logs no reads and writes its numbers in place. All else that it writes waits for the commit as usual.
// The undo log is in shared memory, for whoever finds the thread dead.
import { isStronglyOrdered, isWorker } from "../heap/host.js";
import { isRunning, ownSystemThread } from "../heap/identity.js";
import {
  CLOCK_INDEX,
  ERA_INDEX,
  GATE_INDEX,
  IMPATIENCE_INDEX,
  IN_PLACE_INDEX,
  IN_PLACE_INDICES,
  RECLAIMS_ADDRESS,
} from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { compareAndSet, fence, loadAfterSwap } from "../heap/ordering.js";
import { thread } from "../heap/threads.js";
import { noteForeignCommit, UNLOGGED } from "./calm.js";
import { hasSentinels, retireAllSentinels } from "./sentinels.js";
import { CLOCK_MASK, clockHolder, HELD_LONG } from "./sequence-lock.js";
import { counts, IN_PLACE_AT, READS, tx, WRITES } from "./state.js";
import { hasSleepers } from "./watch.js";
import { publishAlone, reclaim } from "./write-back.js";

/** The undo log grows downwards, and ends at the address 0. An entry is two words: an address, then its old number. */
const ENTRY = 4;
const FIRST_ENTRY = IN_PLACE_INDEX + IN_PLACE_INDICES - ENTRY;

const held = { since: 0, hasUndone: false, isSafe: undefined as boolean | undefined };

/** Meanwhile the snapshot is the lock's own word, so that every validation finds it current. */
export function holdsHeap(): boolean {
  return (tx.snapshot & 1) !== 0;
}

/** Such a thread holds the lock nearly all the time, so the others must be able to see its death for themselves. */
export function isSafeToHold(): boolean {
  return (held.isSafe ??= tx.idleDepth === 0 && (!isWorker || isRunning(ownSystemThread()) === true));
}

/** Between blocks. It never waits. @outOfLine */
export function tryToHoldHeap(): boolean {
  const { i32 } = heap;
  if (i32[IMPATIENCE_INDEX] !== 0) {
    i32[IMPATIENCE_INDEX] = 0;
    noteForeignCommit();
    return false;
  }
  if (!isSafeToHold()) return false;
  const [time, word] = [tx.snapshot, HELD_LONG | (2 * thread.number + 1)];
  if (!compareAndSet(CLOCK_INDEX, time, word)) return false;
  held.since = time;
  tx.snapshot = word;
  // Read under the lock: whoever closes the gate or falls asleep later waits for this batch, and sees all of it.
  if (i32[ERA_INDEX] !== tx.era || loadAfterSwap(GATE_INDEX) !== 0 || hasSleepers()) {
    Atomics.store(i32, CLOCK_INDEX, time);
    tx.snapshot = time;
    return false;
  }
  if (hasSentinels()) retireAllSentinels();
  // A function's first call needs much stack, and the undo's may come when little is left.
  if (!held.hasUndone) {
    undoInPlace();
    held.hasUndone = true;
    return tryToHoldHeap();
  }
  // Collections keep addresses as numbers. Whoever follows one that was written in place must validate before it trusts what it finds.
  heap.f64[RECLAIMS_ADDRESS]++;
  fence();
  counts[READS] = UNLOGGED;
  counts[IN_PLACE_AT] = FIRST_ENTRY;
  return true;
}

export function hasRoomInPlace(): boolean {
  return counts[IN_PLACE_AT] > IN_PLACE_INDEX;
}

/** The word holds a number, and has no entry in the write log. */
export function storeInPlace(address: number, value: number): void {
  const at = counts[IN_PLACE_AT];
  const next = (counts[IN_PLACE_AT] = (at - ENTRY) | 0);
  // In this order, a death at any point leaves a log that undoes all that was done.
  heap.i32[next] = 0;
  heap.f64[(at >> 1) | 1] = heap.f64[address];
  heap.i32[at] = address;
  heap.f64[address] = value;
}

export function hasWrittenInPlace(): boolean {
  return holdsHeap() && heap.i32[FIRST_ENTRY] !== 0;
}

/** @outOfLine */
export function commitInPlace(): true {
  const leftGarbage = counts[WRITES] > 0 && publishAlone();
  releaseHeap(true);
  if (leftGarbage) reclaim();
  return true;
}

/** Before any memory of the attempt's is given back. */
export function undoInPlace(): void {
  if (holdsHeap()) releaseHeap(false);
}

function takeBack(): void {
  const { i32, f64 } = heap;
  let end = FIRST_ENTRY;
  while (i32[end] !== 0) end -= ENTRY;
  for (let at = end + ENTRY; at <= FIRST_ENTRY; at += ENTRY) {
    f64[i32[at]] = f64[(at >> 1) | 1];
    i32[at] = 0;
  }
}

/** The clock moves after an undo too, since others may have read what was undone. As in `commit`, no call can stop it halfway. */
function releaseHeap(commits: boolean): void {
  const { i32 } = heap;
  if (commits) i32[FIRST_ENTRY] = 0;
  else takeBack();
  counts[IN_PLACE_AT] = 0;
  tx.snapshot = (held.since + 2) & CLOCK_MASK;
  if (tx.snapshot === 0) i32[ERA_INDEX] = tx.era = (tx.era + 1) & CLOCK_MASK;
  // The release of `commit`: the stores in place are at computed addresses, and so stay before it.
  if (isStronglyOrdered) i32[CLOCK_INDEX] = tx.snapshot;
  else Atomics.store(i32, CLOCK_INDEX, tx.snapshot);
}

/** As a dead thread, before its lock is freed. */
export function settleInPlace(hasCommitted: boolean): void {
  if (clockHolder() !== thread.number) return;
  if (hasCommitted) heap.i32[FIRST_ENTRY] = 0;
  else takeBack();
}
