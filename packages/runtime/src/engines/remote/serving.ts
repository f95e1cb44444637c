// Committing for another thread: the work of the main server and of a combiner, and the steps that the secondary shares.
import { CLOCK_INDEX, ERA_INDEX, PAGE_WORDS } from "../../heap/layout.js";
import { heap } from "../../heap/memory.js";
import { awaitChange, compareAndSet, loadAcquire, storeRelease } from "../../heap/ordering.js";
import { recordOf, threadHighWater } from "../../heap/threads.js";
import { isGateClosedTo } from "../gate.js";
import { freeClock, timeAfter, tryLock } from "../sequence-lock.js";
import { entriesHold, incrementsApply } from "../validation.js";
import { hasSleepers } from "../watch.js";
import { publishAmongOthers } from "../write-back.js";
import { FILTERS_INDICES } from "./filters.js";
import {
  CLAIMED,
  COMMITTED,
  ERA,
  FREES_MEMORY,
  HAS_SLEEPERS,
  IS_ASLEEP,
  LEFT_GARBAGE,
  LOG,
  LONG_WRITE_LOG,
  MAIN_REQUEST_INDEX,
  PAGE,
  PENDING,
  PRIVATE_READS,
  READ_COUNT,
  REFUSED,
  requestOf,
  SERVERS_LOCK_INDEX,
  SNAPSHOT,
  STATE,
  WRITE_COUNT,
} from "./requests.js";

/** Without its closure, a whole condition holds only if each part does. The client then validates, and asks again. */
const NO_OPERANDS: unknown[] = [];
/** By client. A record's page never changes. */
const readLogs: { entries: Int32Array; numbers: Float64Array }[] = [];

export function isPending(client: number): boolean {
  return loadAcquire(requestOf(client) + STATE) === PENDING;
}

/** One round of all clients. Returns whether any had a request. */
export function serveAll(hasSecondary: boolean): boolean {
  let wasBusy = false;
  for (let client = threadHighWater(); client > 0; client--) {
    if (!isPending(client)) continue;
    serve(client, hasSecondary);
    wasBusy = true;
  }
  return wasBusy;
}

function serve(client: number, hasSecondary: boolean): void {
  const { i32 } = heap;
  const request = requestOf(client);
  let time = freeClock();
  while (!tryLock(time)) time = freeClock();
  let state = PENDING;
  try {
    if (!compareAndSet(request + STATE, PENDING, CLAIMED)) return;
    state = REFUSED;
    if (!mayCommit(client, time === i32[request + SNAPSHOT] && i32[ERA_INDEX] === i32[request + ERA])) return;
    const invitesSecondary = hasSecondary && i32[request + WRITE_COUNT] >= LONG_WRITE_LOG;
    if (invitesSecondary) storeRelease(MAIN_REQUEST_INDEX, client);
    publishRequest(client);
    if (invitesSecondary) dismissSecondary();
    i32[request + SNAPSHOT] = time = timeAfter(time);
    i32[request + ERA] = i32[ERA_INDEX];
    state = COMMITTED;
  } finally {
    Atomics.store(i32, CLOCK_INDEX, time);
    // As `answer`, with no call: a combiner whose stack is full would leave its own request claimed, and wait for it.
    if (state !== PENDING) {
      Atomics.compareExchange(i32, request + STATE, CLAIMED, state);
      if (Atomics.load(i32, request + IS_ASLEEP) !== 0) Atomics.notify(i32, request + STATE);
    }
  }
}

/** Waits until the secondary server has written what it has begun to. */
function dismissSecondary(): void {
  while (!compareAndSet(SERVERS_LOCK_INDEX, 0, 1)) awaitChange(SERVERS_LOCK_INDEX, 1);
  heap.i32[MAIN_REQUEST_INDEX] = 0;
  storeRelease(SERVERS_LOCK_INDEX, 0);
}

/** Under the sequence lock. */
export function mayCommit(client: number, isSnapshotCurrent: boolean): boolean {
  const { i32 } = heap;
  const request = requestOf(client);
  if (isGateClosedTo(client)) return false;
  if (isSnapshotCurrent) return true;
  if (i32[request + READ_COUNT] === PRIVATE_READS) return false;
  const { entries, numbers } = (readLogs[client] ??= readLogIn(i32[request + PAGE]));
  return (
    entriesHold(entries, numbers, i32[request + READ_COUNT], NO_OPERANDS) &&
    incrementsApply(i32[request + LOG], i32[request + WRITE_COUNT])
  );
}

function readLogIn(page: number): (typeof readLogs)[number] {
  const [first, end] = [page + FILTERS_INDICES / 2, page + PAGE_WORDS];
  return { entries: heap.i32.subarray(2 * first, 2 * end), numbers: heap.f64.subarray(first, end) };
}

/** The client does the rest, off the lock: it wakes the sleepers and frees the garbage. */
export function publishRequest(client: number): void {
  const { i32 } = heap;
  const request = requestOf(client);
  const frees = i32[request + FREES_MEMORY] !== 0;
  i32[request + HAS_SLEEPERS] = Number(hasSleepers());
  const leftGarbage = publishAmongOthers(recordOf(client), i32[request + LOG], i32[request + WRITE_COUNT], frees);
  i32[request + LEFT_GARBAGE] = Number(leftGarbage);
}

export function answer(request: number, state: number): void {
  // A full fence, as in the client before it sleeps.
  compareAndSet(request + STATE, CLAIMED, state);
  if (loadAcquire(request + IS_ASLEEP) !== 0) Atomics.notify(heap.i32, request + STATE);
}
