// The runtime's orderings, inlined whole into a reader that runs beside a writer. In a block, calls and log entries
// happen to lie between the loads, and hide what an optimizer does to them. Prints what should never have been seen.
import { once } from "node:events";
import { isMainThread, Worker } from "node:worker_threads";
import * as memory from "../../../packages/runtime/build/heap/memory.js";
import * as ordering from "../../../packages/runtime/build/heap/ordering.js";

const { heap } = memory;
const { fence, loadAcquire, storeRelease, useBarrierWord } = ordering;
memory.ensureHeap();
useBarrierWord(isMainThread ? 2200 : 2300);

/** These, and the two words above, lie in the table of watches, which nothing else uses here. */
const LOCK = 2048;
const X = 1040;
const Y = 1056;
const ROUNDS = 20_000;
const TURNS = 10_000;

function write() {
  for (let time = 0; ; time = (time + 2) & 0xfffffff) {
    Atomics.store(heap.i32, LOCK, time + 1);
    heap.f64[X]++;
    heap.f64[Y]++;
    storeRelease(LOCK, time + 2);
    for (let turn = 0; turn < 30; turn++) Atomics.load(heap.i32, 0);
  }
}

/** Node 24 merges the lock's two loads only if no branch parts them, and the index is a literal, as it is in the bundle. */
function acceptsTornPair() {
  const before = heap.i32[2048 /* LOCK */];
  fence();
  const x = heap.f64[1040 /* X */];
  // Always 0, and slow, so that a reader that shares its core with the writer is often stopped just here.
  const zero = (Math.sqrt(Math.sqrt(x + 2)) / (x + 9)) | 0;
  const y = heap.f64[1056 /* Y */ + zero];
  fence();
  return (((before & 1) | (before ^ heap.i32[2048 /* LOCK */])) === 0) & (x - y !== 0);
}

function countTornPairs() {
  let torn = 0;
  for (let turn = 0; turn < TURNS; turn++) torn += acceptsTornPair();
  return torn;
}

function seesChange(turns) {
  const before = loadAcquire(LOCK);
  for (let turn = 0; turn < turns; turn++) if (loadAcquire(LOCK) !== before) return true;
  return false;
}

if (isMainThread) {
  for (let round = 0; round < 300; round++) seesChange(TURNS);
  const writer = new Worker(new URL(import.meta.url));
  await once(writer, "online");
  while (Atomics.load(heap.i32, LOCK) === 0);
  let [torn, missed] = [0, 0];
  for (let round = 0; round < ROUNDS; round++) torn += countTornPairs();
  for (let round = 0; round < 3; round++) missed += Number(!seesChange(2 ** 31 - 1));
  console.log(`${torn} torn pairs, ${missed} missed changes`);
  process.exit(torn + missed === 0 ? 0 : 1);
} else {
  write();
}
