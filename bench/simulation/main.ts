// Runs a compiled program on simulated threads. It answers `run TRANSACTIONS` and `check` with a line of JSON.
// Arguments: FILE ENGINE THREADS LEAD.
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { sum } from "../../examples/support/numbers.js";
import { Clocks } from "./clocks.js";
import { bundle, loadProgram, loadRuntime } from "./host.js";
import type { Account, Seat } from "./thread.js";

const [file, engine] = process.argv.slice(2);
const [threads, lead] = process.argv.slice(4).map(Number);

const script = await bundle(file);
const runtime = loadRuntime(engine, { touch: (view) => view, pause() {} });
const { total } = loadProgram(script, runtime);
const token = runtime.share(runtime.SharedArray.from([]));
const [clockBuffer, left] = [Clocks.bufferFor(threads), new Int32Array(new SharedArrayBuffer(4))];

const workers: Worker[] = [];
// One after the other, so that each run numbers them alike.
for (let me = 0; me < threads; me++) {
  const workerData: Seat = { me, engine, script, token, clockBuffer, lead, left };
  workers.push(new Worker(new URL("thread.js", import.meta.url), { workerData }));
  await once(workers[me], "message");
}

let [expected, time] = [total(), 0];

async function run(commits: number): Promise<object> {
  const before = runtime.stats().aborts;
  left[0] = commits;
  for (const worker of workers) worker.postMessage("run");
  new Clocks(clockBuffer, -1, lead).start(time);
  const accounts: Account[] = await Promise.all(workers.map(async (worker) => (await once(worker, "message"))[0]));
  expected += sum(accounts.map(({ added }) => added));
  time = Math.max(...accounts.map((account) => account.time));
  return { commits, aborts: sum(accounts.map(({ aborts }) => aborts ?? 0)) - before };
}

for await (const line of createInterface({ input: process.stdin })) {
  const [command, amount] = line.split(" ");
  console.log(JSON.stringify(command === "run" ? await run(Number(amount)) : { expected, found: total() }));
}
process.exit();
