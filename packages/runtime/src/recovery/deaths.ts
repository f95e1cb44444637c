// Learning that a thread has died. Only proof counts: a parent's exit event, the system's list of threads, or a Web Lock
// that the browser has taken back. Silence never does.
import { isAnotherCopyInUse } from "../heap/copies.js";
import { releaseOrphanedGate } from "../engines/gate.js";
import { shortage } from "../heap/allocator.js";
import { isRunning, onWorkerExit } from "../heap/identity.js";
import { ensureHeap, hasHeap, heap, inheritsHeap } from "../heap/memory.js";
import {
  DEAD_TICKET,
  LINEAGE,
  LINEAGE_KEPT,
  recordOf,
  SYSTEM_THREAD,
  thread,
  threadHighWater,
  ticketOf,
} from "../heap/threads.js";
import { recover } from "./recovery.js";

shortage.patrol = patrol;

onWorkerExit((worker) => {
  if (isAnotherCopyInUse() || (!hasHeap() && !inheritsHeap())) return;
  ensureHeap();
  // Node has stopped a worker's own workers before it reports its end.
  patrol((record) => heap.i32.subarray(2 * record + LINEAGE, 2 * record + LINEAGE + LINEAGE_KEPT).includes(worker));
});

/** A ticket is one thread's for good, so a late report cannot hit the record's next owner. */
export function reportDeath(number: number, ticket: number): void {
  if (ticketOf(number) === ticket) Atomics.store(heap.i32, 2 * recordOf(number) + DEAD_TICKET, ticket);
}

/** Undefined where only an event could tell. */
export function isAlive(number: number): boolean | undefined {
  const record = 2 * recordOf(number);
  if (Atomics.load(heap.i32, record + DEAD_TICKET) === ticketOf(number)) return false;
  return isRunning(Atomics.load(heap.i32, record + SYSTEM_THREAD));
}

/** Looks for dead threads, and finishes or undoes what they were doing. */
export function patrol(hasEnded: (record: number) => boolean = () => false): void {
  const dead: [number: number, ticket: number][] = [];
  for (let number = threadHighWater(); number > 0; number--) {
    const ticket = ticketOf(number);
    if (ticket === 0 || number === thread.number) continue;
    // If the ticket is the same afterwards, then what was read in between was about its thread.
    if ((!hasEnded(recordOf(number)) && isAlive(number) !== false) || ticketOf(number) !== ticket) continue;
    reportDeath(number, ticket);
    dead.push([number, ticket]);
  }
  // Only now, since one of them may have died while it was recovering another.
  for (const [number, ticket] of dead) recover(number, ticket);
  releaseOrphanedGate();
}
