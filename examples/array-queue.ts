// A bounded queue in an array. Each end asks only whether the other has reached it, so a put and a take do not
// conflict unless the queue is empty or full.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { atomic, root, Shared, SharedArray } from "tstm";
import { readArguments } from "./support/arguments.js";
import { range, seededRandom } from "./support/numbers.js";
import { runAsWorker, startWorkers } from "./support/workers.js";

const size = readArguments({ workers: 4, capacity: 64, items: 200_000 });

class ArrayQueue extends Shared {
  private readonly slots: SharedArray<number>;
  private taken: number = 0;
  private added: number = 0;

  constructor(capacity: number) {
    super();
    this.slots = SharedArray.from({ length: capacity }, () => 0);
  }

  /** Returns whether there was room. */
  put(item: number): boolean {
    return atomic(() => {
      const capacity = this.slots.length;
      if (this.taken === this.added - capacity) return false;
      this.slots[this.added % capacity] = item;
      this.added++;
      return true;
    });
  }

  take(): number | undefined {
    return atomic(() => {
      if (this.taken === this.added) return undefined;
      const item = this.slots[this.taken % this.slots.length];
      this.taken++;
      return item;
    });
  }
}

const queue = root("queue", () => new ArrayQueue(size.capacity));

/** Puts the worker's own run of numbers in rising order, takes about as often, and returns what it took. */
function work(worker: number): number[] {
  const random = seededRandom(worker);
  const taken: number[] = [];
  for (let next = worker * size.items; next < (worker + 1) * size.items;) {
    if (random(2) === 0) {
      if (queue.put(next)) next++;
    } else {
      const item = queue.take();
      if (item !== undefined) taken.push(item);
    }
  }
  return taken;
}

function checkOrder(taken: readonly number[]): void {
  const latest = new Array<number>(size.workers).fill(-1);
  for (const item of taken) {
    const producer = Math.floor(item / size.items);
    assert.ok(item > latest[producer], "an item overtook an earlier one of its producer");
    latest[producer] = item;
  }
}

if (isMainThread) {
  const takenByWorkers = await startWorkers<number[]>(import.meta.url, size.workers);
  const left: number[] = [];
  for (let item = queue.take(); item !== undefined; item = queue.take()) left.push(item);
  for (const taken of takenByWorkers) checkOrder([...taken, ...left]);
  const all = [...takenByWorkers, left].flat().sort((a, b) => a - b);
  assert.deepEqual(all, range(size.workers * size.items), "an item was lost, or taken twice");
  console.log(`${all.length} items passed through ${size.capacity} slots, each once and in its producer's order.`);
} else {
  runAsWorker(work);
}
