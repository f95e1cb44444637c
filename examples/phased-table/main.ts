// A hash table whose load goes from lookups to updates in four phases. The best factor differs from phase to phase.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { root, stats } from "tstm";
import { readArguments } from "../support/arguments.js";
import { range, sum } from "../support/numbers.js";
import { runAsWorker, startWorkers } from "../support/workers.js";
import { PHASES, Table, useTable } from "./table.js";

const size = readArguments({ workers: 2, keys: 1024, operations: 250_000 });
const table = root("table", () => new Table(Math.ceil(size.keys / 2)));

function work(worker: number): number {
  const seedOf = (phase: number): number => (worker * PHASES.length + phase) * size.operations;
  return sum(PHASES.map((percent, phase) => useTable(table, size.keys, percent, seedOf(phase), size.operations)));
}

if (isMainThread) {
  const changes = await startWorkers<number>(import.meta.url, size.workers);
  const { commits, aborts } = stats();
  const present = range(size.keys + 1).filter((key) => table.has(key));
  assert.equal(sum(present), sum(changes), "the keys differ from what the workers added and removed");
  const operations = size.workers * PHASES.length * size.operations;
  console.log(`${operations} operations in ${PHASES.length} phases took ${commits} commits and ${aborts} aborts.`);
  console.log(`The ${present.length} keys in the table agree with the workers' accounts.`);
} else {
  runAsWorker(work);
}
