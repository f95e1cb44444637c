// Eight workers use collections while one after another is terminated. It fails if an invariant breaks or the heap grows.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { atomic, free, retry, root, Shared, SharedArray, SharedMap, SharedQueue, SharedSortedMap, stats } from "tstm";
import { readArguments } from "../../examples/support/arguments.js";

const WORKERS = 8;
const ACCOUNTS = 64;
/** A thread that dies between two steps of the allocator loses the block in its hands. */
const BYTES_LOST_PER_DEATH = 16;

class Order extends Shared {
  constructor(
    readonly key: number,
    readonly note: string,
  ) {
    super();
  }
}

const balances = root("balances", () => SharedArray.from({ length: ACCOUNTS }, () => 100));
const byNote = root("by note", () => new SharedMap<string, Order>());
const byKey = root("by key", () => new SharedSortedMap<number, Order>());
const baton = root("baton", () => new SharedQueue<string>(2));

const randomBelow = (limit: number): number => Math.floor(Math.random() * limit);

function toggleOrder(key: number): void {
  const order = byKey.get(key);
  if (order === undefined) {
    const added = new Order(key, `order ${key} `.repeat(1 + (key % 9)));
    byKey.set(key, added);
    byNote.set(added.note, added);
  } else {
    assert.ok(byKey.delete(key) && byNote.delete(order.note));
    free(order);
  }
}

function rotateBalances(): void {
  const first = balances[0];
  for (let index = 1; index < ACCOUNTS; index++) balances[index - 1] = balances[index];
  balances[ACCOUNTS - 1] = first;
}

function work(): void {
  const [from, to, choice] = [randomBelow(ACCOUNTS), randomBelow(ACCOUNTS), randomBelow(1000)];
  if (choice < 500) atomic(() => void (balances[from]--, balances[to]++));
  else if (choice < 950) atomic(() => toggleOrder(choice));
  else if (choice < 995) atomic(rotateBalances);
  else if (choice < 998) atomic(() => (rotateBalances(), toggleOrder(from)), { mode: "irrevocable" });
  else if (choice < 999) baton.poll();
  else atomic(() => (baton.size < 2 ? baton.put("a text that needs a block") : balances[from] % 2 === 0 || retry()));
}

function audit(): void {
  atomic(() => {
    assert.equal(
      balances.reduce((sum, balance) => sum + balance),
      100 * ACCOUNTS,
    );
    assert.equal(byNote.size, byKey.size);
    for (const [key, order] of byKey) assert.ok(order.key === key && byNote.get(order.note) === order);
  });
}

async function start(): Promise<Worker> {
  const worker = new Worker(new URL(import.meta.url));
  await once(worker, "message");
  return worker;
}

/** With everything removed, so that two readings can be compared. */
function bytesWhenEmpty(): number {
  atomic(() => {
    for (const key of [...byKey.keys()]) toggleOrder(key);
    for (const collection of [byKey, byNote, baton]) collection.clear();
  });
  return stats().heapBytesUsed;
}

if (isMainThread) {
  const { terminations, seconds } = readArguments({ terminations: 1000, seconds: 120 });
  const before = bytesWhenEmpty();
  const workers = await Promise.all(Array.from({ length: WORKERS }, start));
  const began = performance.now();
  let deaths = 0;
  // Several at a time, or starting their successors on busy cores would take all the time.
  const reap = async (slot: number): Promise<void> => {
    while (deaths < terminations) {
      await sleep(Math.max((1000 * seconds * ++deaths) / terminations - (performance.now() - began), randomBelow(20)));
      await workers[slot].terminate();
      audit();
      workers[slot] = await start();
    }
  };
  await Promise.all(workers.map((_, slot) => reap(slot)));
  await Promise.all(workers.map((worker) => worker.terminate()));
  audit();
  const lost = bytesWhenEmpty() - before;
  const elapsed = Math.round((performance.now() - began) / 1000);
  console.log(`${deaths} terminations and ${stats().commits} commits in ${elapsed} s; the heap grew by ${lost} bytes.`);
  assert.ok(Math.abs(lost) <= BYTES_LOST_PER_DEATH * deaths + 4096);
} else {
  parentPort!.postMessage("running");
  for (;;) work();
}
