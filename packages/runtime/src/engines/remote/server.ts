// The program of a commit server's worker. The build bundles it by itself, into server-source.ts.
import { workerThreads } from "../../heap/host.js";
import { heap, joinHeap } from "../../heap/memory.js";
import { compareAndSet, loadAcquire, spin, storeRelease, useBarrierWord } from "../../heap/ordering.js";
import { threadHighWater } from "../../heap/threads.js";
import { NO_SNAPSHOT } from "../state.js";
import { isIndependent } from "./filters.js";
import {
  ASLEEP,
  AWAKE,
  CLAIMED,
  COMMITTED_BY_SECONDARY,
  LONG_WRITE_LOG,
  MAIN_REQUEST_INDEX,
  MAIN_SERVER,
  PAGE,
  PENDING,
  PRIVATE_READS,
  READ_COUNT,
  REFUSED,
  requestOf,
  SERVER_BARRIER,
  SERVERS_LOCK_INDEX,
  SNAPSHOT,
  STATE,
  WRITE_COUNT,
} from "./requests.js";
import { answer, isPending, mayCommit, publishRequest, serveAll } from "./serving.js";

/** About a tenth of a millisecond without work. */
const IDLE_ROUNDS = 2000;
const TURNS_BETWEEN_ROUNDS = 20;

export interface ServerOrders {
  readonly memory: unknown;
  /** The index of its own word. */
  readonly server: number;
}

function run({ memory, server }: ServerOrders): void {
  joinHeap(memory);
  useBarrierWord(server + SERVER_BARRIER);
  const round = server === MAIN_SERVER ? (): boolean => serveAll(true) : assistMainServer;
  for (;;) {
    Atomics.store(heap.i32, server, AWAKE);
    for (let idle = 0; idle < IDLE_ROUNDS; idle = round() ? 0 : idle + 1) spin(TURNS_BETWEEN_ROUNDS);
    // A client posts and then reads this word, so one of us sees the other.
    Atomics.store(heap.i32, server, ASLEEP);
    if (!round()) Atomics.wait(heap.i32, server, ASLEEP);
  }
}

/** Returns whether the main server is writing a long log, or is about to. */
function assistMainServer(): boolean {
  const hasMainRequest = loadAcquire(MAIN_REQUEST_INDEX) !== 0;
  let expectsLongLog = hasMainRequest;
  for (let client = threadHighWater(); client > 0; client--) {
    if (!isPending(client)) continue;
    expectsLongLog ||= heap.i32[requestOf(client) + WRITE_COUNT] >= LONG_WRITE_LOG;
    if (hasMainRequest && compareAndSet(SERVERS_LOCK_INDEX, 0, 1)) {
      serveBesideMain(client);
      storeRelease(SERVERS_LOCK_INDEX, 0);
    }
  }
  return expectsLongLog;
}

/** The servers' lock keeps the main server in its commit, so this one runs under the sequence lock too. */
function serveBesideMain(client: number): void {
  const { i32 } = heap;
  const request = requestOf(client);
  const mainClient = loadAcquire(MAIN_REQUEST_INDEX);
  const fitsBeside = (): boolean =>
    i32[request + READ_COUNT] !== PRIVATE_READS &&
    isIndependent(i32[request + PAGE], i32[requestOf(mainClient) + PAGE]);
  if (mainClient === 0 || !fitsBeside() || !compareAndSet(request + STATE, PENDING, CLAIMED)) return;
  // The client may have withdrawn that request, and posted another.
  if (!fitsBeside() || !mayCommit(client, false)) return answer(request, REFUSED);
  publishRequest(client);
  // A further request would have to be independent of this one too.
  i32[MAIN_REQUEST_INDEX] = 0;
  // The main server is still writing, so no time is current yet.
  i32[request + SNAPSHOT] = NO_SNAPSHOT;
  answer(request, COMMITTED_BY_SECONDARY);
}

if (workerThreads) run(workerThreads.workerData as ServerOrders);
else addEventListener("message", ({ data }: MessageEvent<ServerOrders>) => run(data), { once: true });
