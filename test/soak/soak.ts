// Eight workers use collections while one after another is terminated. It fails if an invariant breaks or the heap grows.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { readArguments } from "../../examples/support/arguments.js";
import { audit, bytesWhenEmpty, conclude, randomBelow, work } from "./shop.js";

const WORKERS = 8;
/** To start a worker takes a tenth of a second of a core. Among busy ones, only many at a time get that often enough. */
const SPARES = 32;

async function prepare(): Promise<Worker> {
  const worker = new Worker(new URL(import.meta.url));
  await once(worker, "message");
  return worker;
}

async function setToWork(worker: Worker): Promise<void> {
  worker.postMessage("work");
  await once(worker, "message");
}

if (isMainThread) {
  const { terminations, seconds } = readArguments({ terminations: 1000, seconds: 120 });
  const before = bytesWhenEmpty();
  const spares = Array.from({ length: Math.min(SPARES, terminations) }, prepare);
  await Promise.all(spares);
  const began = performance.now();
  const interval = (1000 * seconds) / terminations;
  let [hired, terminated] = [0, 0];

  const succeedOneAnother = async (): Promise<void> => {
    while (hired < terminations) {
      const due = began + interval * hired++ + randomBelow(interval);
      if (hired + SPARES <= terminations) spares.push(prepare());
      const worker = await spares.shift()!;
      await setToWork(worker);
      await sleep(Math.max(due - performance.now(), randomBelow(interval)));
      await worker.terminate();
      audit();
      if (++terminated % 100 === 0)
        console.log(`${terminated} after ${Math.round((performance.now() - began) / 1000)} s`);
    }
  };
  await Promise.all(Array.from({ length: WORKERS }, succeedOneAnother));
  conclude(`${terminated} terminations`, before, began);
} else {
  parentPort!.postMessage("ready");
  await once(parentPort!, "message");
  parentPort!.postMessage("working");
  for (;;) work();
}
