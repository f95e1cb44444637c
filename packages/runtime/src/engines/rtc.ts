// Remote transaction commit: NOrec whose commits run on a server worker, so that the lock stays in one core's cache.
// While the main server writes a long log, a secondary server commits one request that is independent of it.
import { mayBlock, workerThreads } from "../heap/host.js";
import { heap, keepingHeapPrivate } from "../heap/memory.js";
import { compareAndSet, loadAcquire, spin } from "../heap/ordering.js";
import type { Engine } from "./engine.js";
import { countEvent, MAIN_SERVER_COMMITS, SECONDARY_SERVER_COMMITS } from "./events.js";
import { norec } from "./norec.js";
import { commitRemotely } from "./remote/client.js";
import {
  ABSENT,
  ASLEEP,
  AWAKE,
  COMMITTED,
  COMMITTED_BY_SECONDARY,
  IS_ASLEEP,
  LONG_WRITE_LOG,
  MAIN_SERVER,
  PENDING,
  READY,
  REFUSED,
  SECONDARY_SERVER,
  SERVERS_STARTED_INDEX,
  STATE,
} from "./remote/requests.js";
import { serverSource } from "./remote/server-source.js";
import type { ServerOrders } from "./remote/server.js";
import { counts, WRITES } from "./state.js";

export const rtc: Engine = {
  ...norec,
  begin() {},
  // Until the server has started, and after its parent has ended, each client commits for itself.
  commit: () => (loadAcquire(MAIN_SERVER) === ABSENT ? norec.commit() : commitRemotely(awaitServer)),
};

const GLANCES_BEFORE_SLEEP = 200;
const TURNS_BETWEEN_GLANCES = 20;
/** A server that leaves a request pending for this long counts as absent, until it next looks for work. */
const PATIENCE_MILLISECONDS = 250;

/** The first thread to join starts them. They do not keep the process alive. */
export function startServers(): void {
  if (!compareAndSet(SERVERS_STARTED_INDEX, 0, 1)) return;
  keepingHeapPrivate(() => [MAIN_SERVER, SECONDARY_SERVER].forEach(startServer));
}

function startServer(server: number): void {
  const orders: ServerOrders = { memory: heap.memory, server };
  if (workerThreads) new workerThreads.Worker(serverSource, { eval: true, workerData: orders, execArgv: [] }).unref();
  else new Worker(URL.createObjectURL(new Blob([serverSource], { type: "text/javascript" }))).postMessage(orders);
}

function wake(server: number): void {
  // Not `compareAndSet`: if this thread were stopped after that, the server would pass for awake and sleep on.
  if (loadAcquire(server) === ASLEEP && Atomics.compareExchange(heap.i32, server, ASLEEP, AWAKE) === ASLEEP)
    Atomics.notify(heap.i32, server);
}

function awaitServer(request: number): number {
  if (counts[WRITES] >= LONG_WRITE_LOG) wake(SECONDARY_SERVER);
  wake(MAIN_SERVER);
  let state = loadAcquire(request + STATE);
  for (let glance = 0; state < REFUSED && glance < GLANCES_BEFORE_SLEEP; glance++) {
    spin(TURNS_BETWEEN_GLANCES);
    state = loadAcquire(request + STATE);
  }
  if (state < REFUSED) state = sleepUntilAnswered(request);
  if (state === COMMITTED) countEvent(MAIN_SERVER_COMMITS);
  if (state === COMMITTED_BY_SECONDARY) countEvent(SECONDARY_SERVER_COMMITS);
  return state;
}

function sleepUntilAnswered(request: number): number {
  const { i32 } = heap;
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  Atomics.store(i32, request + IS_ASLEEP, 1);
  let state: number;
  while ((state = Atomics.load(i32, request + STATE)) < REFUSED && state !== READY) {
    if (state === PENDING && performance.now() > deadline) withdraw(request);
    else if (mayBlock) Atomics.wait(i32, request + STATE, state, PATIENCE_MILLISECONDS);
  }
  i32[request + IS_ASLEEP] = 0;
  return state;
}

function withdraw(request: number): void {
  if (!compareAndSet(request + STATE, PENDING, READY)) return;
  // The notification makes a server that has fallen asleep meanwhile say that it is there.
  Atomics.store(heap.i32, MAIN_SERVER, ABSENT);
  Atomics.notify(heap.i32, MAIN_SERVER);
}
