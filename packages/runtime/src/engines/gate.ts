// The gate gives one thread precedence over all other writers. Readers pass it freely.
// Its word is 0, or the holder's ticket doubled: a request for priority, or, plus one, the right to run alone.
import { mayBlock } from "../heap/host.js";
import { EVICTING_INDEX, GATE_INDEX, GATE_QUEUE_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { compareAndSet, loadAcquire, longWaits, pause, spin } from "../heap/ordering.js";
import {
  DEAD_TICKET,
  LOSSES,
  numberOfTicket,
  recordOf,
  thread,
  threadHighWater,
  ticketOf,
  WANTS_GATE,
} from "../heap/threads.js";
import { ELABORATE, tx } from "./state.js";

const ALONE = 1;
/** A writer that has found the gate closed this often queues for it, since its holders may never pause. */
const DEFERRALS_BEFORE_QUEUEING = 16;
const PRIORITY_MILLISECONDS = 0.05;

/** Between looks for a dead holder. */
const NAP_MILLISECONDS = 10;

let isHeld = false;

export function runsAlone(): boolean {
  return isHeld && heap.i32[GATE_INDEX] === 2 * thread.ticket + ALONE;
}

/** Whether a writer that has deferred this many times may commit now. Priority is honoured once. */
export function gateAdmits(deferrals: number): boolean {
  const gate = loadAcquire(GATE_INDEX);
  return gate === 0 || gate >> 1 === thread.ticket || ((gate & ALONE) === 0 && deferrals > 0);
}

export function isGateClosedTo(threadNumber: number): boolean {
  const gate = loadAcquire(GATE_INDEX);
  return (gate & ALONE) !== 0 && numberOfTicket(gate >> 1) !== threadNumber;
}

/** @outOfLine */
export function deferToGate(deferrals: number): void {
  if (deferrals >= DEFERRALS_BEFORE_QUEUEING) return runAlone();
  const gate = loadAcquire(GATE_INDEX);
  // This wait ends by itself, so it is never given up. But a dead holder would slow every commit down for good.
  if (gate !== 0 && outlasts(gate, gate & ALONE ? 1 : PRIORITY_MILLISECONDS)) longWaits.lookForDead?.();
}

/** Waits for the gate's word to change, and returns whether it has not. */
function outlasts(gate: number, milliseconds: number): boolean {
  for (let turn = 0; turn < 50; turn++) {
    if (loadAcquire(GATE_INDEX) !== gate) return false;
    spin(50);
  }
  if (mayBlock) Atomics.wait(heap.i32, GATE_INDEX, gate, milliseconds);
  return loadAcquire(GATE_INDEX) === gate;
}

export function askForPriority(): void {
  if (compareAndSet(GATE_INDEX, 0, 2 * thread.ticket)) noteHeld();
}

/** Takes priority from a holder that has lost less often. Returns whether this thread has it. */
export function competeForPriority(losses: number): boolean {
  heap.i32[2 * thread.record + LOSSES] = losses;
  const gate = loadAcquire(GATE_INDEX);
  const isWeaker =
    gate === 0 || ((gate & ALONE) === 0 && heap.i32[2 * recordOf(numberOfTicket(gate >> 1)) + LOSSES] < losses);
  if (isWeaker && compareAndSet(GATE_INDEX, gate, 2 * thread.ticket)) noteHeld();
  return heap.i32[GATE_INDEX] >> 1 === thread.ticket;
}

/** As `runAlone`, unless that would mean waiting. */
export function tryToRunAlone(): boolean {
  const gate = loadAcquire(GATE_INDEX);
  if ((gate & ALONE) === 0 && compareAndSet(GATE_INDEX, gate, 2 * thread.ticket + ALONE)) noteHeld();
  return runsAlone();
}

/** For the thread that runs alone, which cannot give way: while it waits for a lock, all that hold any undo their attempts. */
export function evictUntil(isDone: () => boolean, index: number): void {
  try {
    for (let turn = 0; !isDone(); turn++) {
      if (loadAcquire(EVICTING_INDEX) === 0) Atomics.store(heap.i32, EVICTING_INDEX, 1);
      pause(index, loadAcquire(index), turn);
    }
  } finally {
    Atomics.store(heap.i32, EVICTING_INDEX, 0);
  }
}

export function isEvicted(): boolean {
  return loadAcquire(EVICTING_INDEX) !== 0 && !runsAlone();
}

function noteHeld(): void {
  isHeld = true;
  tx.flags |= ELABORATE;
}

/** From its return, no other thread starts to commit a write. One that has started is met at the next validation. */
export function runAlone(): void {
  const { i32 } = heap;
  const mine = 2 * thread.ticket + ALONE;
  noteHeld();
  if (i32[GATE_INDEX] === mine || compareAndSet(GATE_INDEX, 0, mine)) return;
  Atomics.add(i32, GATE_QUEUE_INDEX, 1);
  Atomics.store(i32, 2 * thread.record + WANTS_GATE, thread.ticket);
  try {
    const since = performance.now();
    for (let gate; (gate = Atomics.load(i32, GATE_INDEX)) !== mine;) {
      if ((gate & ALONE) === 0) compareAndSet(GATE_INDEX, gate, mine);
      else if (outlasts(gate, NAP_MILLISECONDS)) longWaits.check?.(since);
    }
  } finally {
    leaveQueue();
  }
}

export function leaveQueue(): void {
  if (Atomics.exchange(heap.i32, 2 * thread.record + WANTS_GATE, 0) !== 0) Atomics.sub(heap.i32, GATE_QUEUE_INDEX, 1);
}

export function releaseGate(): void {
  if (!isHeld) return;
  if (runsAlone()) Atomics.store(heap.i32, GATE_INDEX, nextInQueue());
  else compareAndSet(GATE_INDEX, 2 * thread.ticket, 0);
  isHeld = false;
  Atomics.notify(heap.i32, GATE_INDEX);
}

/** The gate goes round in the order of thread numbers, so nobody waits for more than one turn of each. */
function nextInQueue(): number {
  if (Atomics.load(heap.i32, GATE_QUEUE_INDEX) === 0) return 0;
  const threads = threadHighWater();
  for (let step = 0; step < threads - 1; step++) {
    const number = ((thread.number + step) % threads) + 1;
    const ticket = Atomics.load(heap.i32, 2 * recordOf(number) + WANTS_GATE);
    if (ticket !== 0) return 2 * ticket + ALONE;
  }
  return 0;
}

export function gateHolder(): number {
  return numberOfTicket(Atomics.load(heap.i32, GATE_INDEX) >> 1);
}

/** Opens the gate if its holder has died, even before it was handed the gate. A commit in flight has locks of its own. */
export function releaseOrphanedGate(): void {
  const gate = Atomics.load(heap.i32, GATE_INDEX);
  const [ticket, number] = [gate >> 1, numberOfTicket(gate >> 1)];
  if (
    gate === 0 ||
    (ticketOf(number) === ticket && Atomics.load(heap.i32, 2 * recordOf(number) + DEAD_TICKET) !== ticket)
  )
    return;
  // First, in case this thread dies too. If the gate has a new holder already, that one sets the word again.
  Atomics.store(heap.i32, EVICTING_INDEX, 0);
  compareAndSet(GATE_INDEX, gate, 0);
  Atomics.notify(heap.i32, GATE_INDEX);
}
