// Preloaded, it starts every counter near its end, and keeps moving the shared clock there while the threads work.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { MARK } from "../../packages/runtime/build/engines/state.js";
import * as layout from "../../packages/runtime/build/heap/layout.js";
import { counts, ensureHeap, heap, tx } from "../../packages/runtime/dist/core.js";

const END = 2 ** 30;
const BLOCKS_TO_THE_END = 200;

tx.epoch = counts[MARK] = END - BLOCKS_TO_THE_END;

if (isMainThread) {
  ensureHeap();
  const { i32, f64 } = heap;
  const [firstEra, firstCount] = [END - 2, 2 ** 53 - BLOCKS_TO_THE_END];
  i32[layout.ERA_INDEX] = firstEra;
  i32[layout.TICKETS_INDEX] = 2 ** 31 - 3;
  i32.fill(2 ** 31 - 3, layout.CHANNELS_INDEX, layout.CHANNELS_INDEX + 16 * layout.CHANNEL_COUNT);
  f64[layout.COUNTER_ADDRESS] = firstCount;
  // Four years ago, so that the readings of the clock "tick" round.
  f64[layout.TICK_ORIGIN_ADDRESS] -= 2 ** 27;

  const late = END - 2 * BLOCKS_TO_THE_END;
  setInterval(() => {
    const time = Atomics.load(i32, layout.CLOCK_INDEX);
    if (time % 2 === 0 && time < late) Atomics.compareExchange(i32, layout.CLOCK_INDEX, time, late);
  }, 1).unref();

  process.on("exit", () => {
    const hasWrapped = i32[layout.ERA_INDEX] < firstEra || f64[layout.COUNTER_ADDRESS] > 2 ** 53;
    assert.ok(hasWrapped || heap.usesTick || process.env.TSTM_ENGINE === "2pl", "the clock has not reached its end");
  });
}
