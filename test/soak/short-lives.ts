// Ten times more workers than a heap has places for use it, a few at a time, and end in every way that a worker can.
import assert from "node:assert/strict";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { atomic, root, SharedArray } from "tstm";
import { readArguments } from "../../examples/support/arguments.js";
import { bytesWhenEmpty, conclude, randomBelow, toggleOrder } from "./shop.js";

const AT_A_TIME = 3;
const visits = root("visits", () => SharedArray.from([0]));

const toggleAny = (): void => atomic(() => toggleOrder(randomBelow(1000)));

function inOpenBlock(end: () => void): void {
  atomic(() => (visits[0]--, toggleAny(), end()), { mode: "irrevocable" });
}

function awaitTermination(action: () => void): void {
  parentPort!.postMessage("terminate me");
  for (;;) action();
}

const endings: (() => void)[] = [
  toggleAny,
  () => inOpenBlock(() => process.exit()),
  () => inOpenBlock(() => assert.fail("a crash")),
  () => inOpenBlock(() => awaitTermination(() => {})),
  () => awaitTermination(toggleAny),
];

function live(ending: number): Promise<unknown> {
  const worker = new Worker(new URL(import.meta.url), { workerData: ending });
  worker.on("message", () => void worker.terminate());
  worker.on("error", (error) => assert.equal(error.message, "a crash"));
  return new Promise((resolve) => worker.on("exit", resolve));
}

if (isMainThread) {
  const { workers } = readArguments({ workers: 10_000 });
  const [before, began] = [bytesWhenEmpty(), performance.now()];
  let born = 0;
  const succeedOneAnother = async (): Promise<void> => {
    while (born < workers) await live(born++ % endings.length);
  };
  await Promise.all(Array.from({ length: AT_A_TIME }, succeedOneAnother));
  assert.equal(visits[0], workers);
  conclude(`${born} workers`, before, began);
} else {
  visits[0]++;
  endings[workerData as number]();
}
