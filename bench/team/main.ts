// One contender on one workload, in a process of its own: a heap has one engine, and V8 learns from all that it runs.
// It answers each line of its input with a line of JSON. rivals/gcc.c does the same.
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { type Contender, type Report, setting } from "./contract.js";
import type { Order, Work } from "./worker.js";

const GLANCE_MILLISECONDS = 4;
const MOST_GLANCES = 50;

const contender: Contender = await import(setting.module);
const workers = Array.from({ length: setting.threads }, (_, index) => {
  const port = contender.connect?.();
  const options = { workerData: { index, port }, transferList: port ? [port] : [] };
  return new Worker(new URL("worker.js", import.meta.url), options);
});
await Promise.all(workers.map((worker) => once(worker, "message")));

const sumOf = <T>(items: T[], valueOf: (item: T, index: number) => number): number =>
  items.reduce((sum, item, index) => sum + valueOf(item, index), 0);
const total = async (): Promise<number> => sumOf(await contender.values(), (value) => value);
const openingTotal = await total();
let latest: Work[] = [];

async function give(order: Order, team: Worker[]): Promise<void> {
  for (const worker of team) worker.postMessage(order);
  latest = await Promise.all(team.map(async (worker) => (await once(worker, "message"))[0]));
}

const commands: Record<string, (amount: number) => Promise<object>> = {
  /** The first command. Contenders that do the same work give the same answer. */
  async trial(singles) {
    await give({ singles }, workers.slice(0, 1));
    const digest = sumOf(await contender.values(), (value, index) => value * (1 + (index % 251)));
    return { seen: latest[0].seen, digest };
  },

  /** One clock times all workers: with more of them than cores, some start late. */
  async run(length): Promise<Report> {
    const [before, usage, start] = [contender.stats?.(), process.cpuUsage(), process.hrtime.bigint()];
    await give({ deadline: start + BigInt(Math.round(1e6 * length)) }, workers);
    const milliseconds = Number(process.hrtime.bigint() - start) / 1e6;
    const [{ user, system }, after] = [process.cpuUsage(usage), contender.stats?.()];
    return {
      operations: sumOf(latest, ({ operations }) => operations),
      milliseconds,
      processorMilliseconds: (user + system) / 1000,
      ...(before && after && { commits: after.commits - before.commits, aborts: after.aborts - before.aborts }),
      ...(setting.metersAllocation && { bytes: sumOf(latest, ({ bytes }) => bytes!) }),
    };
  },

  /** Until the collector, the optimizer and any servers have stopped working. */
  async rest() {
    for (let glance = 0; glance < MOST_GLANCES; glance++) {
      const before = process.cpuUsage();
      await sleep(GLANCE_MILLISECONDS);
      const { user, system } = process.cpuUsage(before);
      if ((user + system) / 1000 < GLANCE_MILLISECONDS / 4) break;
    }
    return {};
  },

  async check() {
    return { expected: openingTotal + sumOf(latest, ({ added }) => added), found: await total() };
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [command, amount] = line.split(" ");
  console.log(JSON.stringify(await commands[command](Number(amount))));
}
process.exit();
