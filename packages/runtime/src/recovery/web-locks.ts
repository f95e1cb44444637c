// A browser reports no worker's end, but it takes a dead worker's Web Locks back. So each worker holds one, and the
// founder asks for it.
import { isWorker, workerThreads } from "../heap/host.js";
import { BIRTHS_INDEX } from "../heap/layout.js";
import { heap, isFounder } from "../heap/memory.js";
import { recordOf, SYSTEM_THREAD, thread, threadHighWater, ticketOf } from "../heap/threads.js";
import { patrol, reportDeath } from "./deaths.js";

const LOOKS = 200;
const MILLISECONDS_BETWEEN_LOOKS = 5;

const locks = workerThreads ? undefined : globalThis.navigator?.locks;
const nameOf = (id: number): string => `tstm worker ${id}`;
/** Without the lock, a death goes unnoticed, which ends in STALLED at worst. */
const ignore = (): void => {};

// As early as can be: a browser sends the request only from the event loop, to which a busy worker may never return.
const ownId = locks && isWorker ? crypto.getRandomValues(new Int32Array(1))[0] | 1 : 0;
if (ownId !== 0) locks!.request(nameOf(ownId), () => new Promise(ignore)).catch(ignore);

/** Once this thread has its record. */
export function useWebLocks(): void {
  if (locks === undefined) return;
  if (isFounder()) watchWorkers(locks).catch(ignore);
  Atomics.store(heap.i32, 2 * thread.record + SYSTEM_THREAD, ownId);
  Atomics.add(heap.i32, BIRTHS_INDEX, 1);
  Atomics.notify(heap.i32, BIRTHS_INDEX);
}

async function watchWorkers(manager: LockManager): Promise<void> {
  const watched: number[] = [];
  for (;;) {
    const births = Atomics.load(heap.i32, BIRTHS_INDEX);
    for (let number = threadHighWater(); number > 0; number--) {
      const ticket = ticketOf(number);
      const id = Atomics.load(heap.i32, 2 * recordOf(number) + SYSTEM_THREAD);
      if (id === 0 || number === thread.number || watched[number] === ticket) continue;
      watchWorker(manager, nameOf(id), number, (watched[number] = ticket)).catch(ignore);
    }
    await Atomics.waitAsync(heap.i32, BIRTHS_INDEX, births).value;
  }
}

async function watchWorker(manager: LockManager, name: string, number: number, ticket: number): Promise<void> {
  // To get the lock proves a death only if the worker has had it first.
  for (let look = 0; !(await manager.query()).held?.some((lock) => lock.name === name); look++) {
    if (look === LOOKS) return;
    await new Promise((resolve) => setTimeout(resolve, MILLISECONDS_BETWEEN_LOOKS * (1 + look / 10)));
  }
  await manager.request(name, () => {
    reportDeath(number, ticket);
    patrol();
  });
}
