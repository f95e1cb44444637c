// A bank on 1, 2 and 8 threads against one mutex, and what a sleeping waiter costs.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { atomic, atomicAsync, retry, root, SharedArray } from "tstm";
import { measure, report, serve } from "./harness.js";

const ACCOUNTS = 1024;
const CHUNK = 4096;
const SLEEP_MILLISECONDS = 2000;

const balances = root("balances", () => SharedArray.from({ length: ACCOUNTS }, () => 1000));
const bell = root("bell", () => SharedArray.from([false]));

let seed = (Math.random() * 2 ** 31) | 1;

function next(x: number): number {
  x ^= x << 13;
  x ^= x >>> 17;
  return x ^ (x << 5);
}

function transfer(from: number, to: number): void {
  atomic(() => {
    if (balances[from] >= 5) {
      balances[from] -= 5;
      balances[to] += 5;
    }
  });
}

function merged(): number {
  let x = seed;
  for (let i = 0; i < CHUNK; i++) transfer((x = next(x)) & (ACCOUNTS - 1), (x >>> 10) & (ACCOUNTS - 1));
  seed = x;
  return CHUNK;
}

function unmerged(): number {
  let x = seed;
  // @noCoalesce
  for (let i = 0; i < CHUNK; i++) transfer((x = next(x)) & (ACCOUNTS - 1), (x >>> 10) & (ACCOUNTS - 1));
  seed = x;
  return CHUNK;
}

/** Under a mutex that spins briefly and then sleeps: 0 is free, 1 held, and 2 held with sleepers. */
function locked(lock: Int32Array, plain: Float64Array): number {
  let x = seed;
  for (let i = 0; i < CHUNK; i++) {
    const from = (x = next(x)) & (ACCOUNTS - 1);
    const to = (x >>> 10) & (ACCOUNTS - 1);
    let tries = 50;
    while (tries > 0 && Atomics.compareExchange(lock, 0, 0, 1) !== 0) tries--;
    if (tries === 0) while (Atomics.exchange(lock, 0, 2) !== 0) Atomics.wait(lock, 0, 2);
    if (plain[from] >= 5) {
      plain[from] -= 5;
      plain[to] += 5;
    }
    if (Atomics.exchange(lock, 0, 0) === 2) Atomics.notify(lock, 0, 1);
  }
  seed = x;
  return CHUNK;
}

const start = (data: unknown): Worker => new Worker(new URL(import.meta.url), { workerData: data });

async function measureBank(threads: number): Promise<void> {
  const lock = new Int32Array(new SharedArrayBuffer(64));
  const plain = new Float64Array(new SharedArrayBuffer(8 * ACCOUNTS)).fill(1000);
  const workers = Array.from({ length: threads }, () => start({ lock, plain }));
  report(`\nTransfers on ${threads} thread${threads > 1 ? "s" : ""}`, await measure(workers, 7, 300));
  await Promise.all(workers.map((worker) => worker.terminate()));
  if (balances.reduce((sum, balance) => sum + balance) !== 1000 * ACCOUNTS) throw new Error("Money was lost.");
}

async function processorTimeWhileAsleep(): Promise<number> {
  // Time for the optimizer and the garbage collector to finish.
  await sleep(3000);
  const before = process.cpuUsage();
  await sleep(SLEEP_MILLISECONDS);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Workers do work of their own some time after they start, so the control is workers in a plain Atomics.wait. */
async function measureSleep(): Promise<void> {
  const futex = new Int32Array(new SharedArrayBuffer(4));
  const timeOf = async (data: unknown, wake: () => void): Promise<string> => {
    const workers = Array.from({ length: 4 }, () => start(data));
    await Promise.all(workers.map((worker) => once(worker, "message")));
    const time = await processorTimeWhileAsleep();
    wake();
    await Promise.all(workers.map((worker) => once(worker, "exit")));
    return time.toFixed(1);
  };
  const control = await timeOf({ futex }, () => void (Atomics.store(futex, 0, 1), Atomics.notify(futex, 0)));
  const waiter = atomicAsync(() => bell[0] || retry());
  const waiting = await timeOf({ retries: true }, () => void (bell[0] = true));
  await waiter;
  console.log(
    `Processor time in ${SLEEP_MILLISECONDS} ms: ${waiting} ms with four workers and the main thread in retry,`,
  );
  console.log(`and ${control} ms with four workers in Atomics.wait.`);
}

if (isMainThread) {
  await measureSleep();
  for (const threads of [1, 2, 8]) await measureBank(threads);
} else if (workerData.retries || workerData.futex) {
  parentPort!.postMessage("ready");
  if (workerData.futex) Atomics.wait(workerData.futex, 0, 0);
  else atomic(() => bell[0] || retry());
} else {
  serve({ tstm: merged, "tstm, not coalesced": unmerged, mutex: () => locked(workerData.lock, workerData.plain) });
}
