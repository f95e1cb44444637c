// Remote commit by flat combining: there is no server, and whichever client gets the combiner's lock serves all requests.
import { heap } from "../heap/memory.js";
import { awaitChange, compareAndSet, loadAcquire } from "../heap/ordering.js";
import { thread } from "../heap/threads.js";
import type { Engine } from "./engine.js";
import { COMBINED_COMMITS, countEvent } from "./events.js";
import { norec } from "./norec.js";
import { commitRemotely } from "./remote/client.js";
import { COMBINER_INDEX, COMMITTED, REFUSED, STATE } from "./remote/requests.js";
import { serveAll } from "./remote/serving.js";

export const rtcWithFlatCombining: Engine = { ...norec, begin() {}, commit: () => commitRemotely(awaitCombiner) };

function awaitCombiner(request: number): number {
  for (;;) {
    const state = loadAcquire(request + STATE);
    if (state === COMMITTED) countEvent(COMBINED_COMMITS);
    if (state >= REFUSED) return state;
    const combiner = loadAcquire(COMBINER_INDEX);
    if (combiner !== 0) awaitChange(COMBINER_INDEX, combiner);
    else if (compareAndSet(COMBINER_INDEX, 0, thread.number)) return combine(request);
  }
}

function combine(request: number): number {
  try {
    serveAll(false);
  } finally {
    Atomics.store(heap.i32, COMBINER_INDEX, 0);
  }
  return loadAcquire(request + STATE);
}
