// Runs workloads on a set of workers, in turn within one run, so that a machine's moods touch all of them alike.
import { once } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { parentPort, type Worker } from "node:worker_threads";

const WARM_UP_MILLISECONDS = 500;

/** Does a millisecond's work or so, and returns how many operations that was. */
export type Workload = () => number | Promise<number>;

export interface Rates {
  readonly median: number;
  readonly lowest: number;
  readonly highest: number;
}

/** In a worker: runs these workloads as `measure` asks for them. */
export function serve(workloads: Record<string, Workload>): void {
  parentPort!.on("message", async ({ name, milliseconds }: { name: string; milliseconds: number }) => {
    const start = performance.now();
    let operations = 0;
    while (performance.now() - start < milliseconds) operations += await workloads[name]();
    parentPort!.postMessage((1000 * operations) / (performance.now() - start));
  });
  parentPort!.postMessage(Object.keys(workloads));
}

/** For each workload that the new `workers` serve, their operations a second together. A first round only warms up. */
export function measure(workers: Worker[], rounds = 7, milliseconds = 500): Promise<Map<string, Rates>> {
  return measureTeams([workers], rounds, milliseconds);
}

async function answersOf<T>(workers: Worker[]): Promise<T[]> {
  return (await Promise.all(workers.map((worker) => once(worker, "message")))).map(([answer]) => answer);
}

/** The same for several teams of workers, which take turns. Each serves as many workloads, under names of its own. */
export async function measureTeams(
  teams: Worker[][],
  rounds: number,
  milliseconds: number,
): Promise<Map<string, Rates>> {
  const served = await Promise.all(teams.map(async (team) => (await answersOf<string[]>(team))[0]));
  const entries = served[0].flatMap((_, position) =>
    teams.map((team, index) => ({ team, name: served[index][position], rates: [] as number[] })),
  );
  for (let round = 0; round <= rounds; round++) {
    const length = round > 0 ? milliseconds : Math.max(milliseconds, WARM_UP_MILLISECONDS);
    for (const { team, name, rates } of entries) {
      for (const worker of team) worker.postMessage({ name, milliseconds: length });
      const rate = (await answersOf<number>(team)).reduce((sum, part) => sum + part);
      if (round > 0) rates.push(rate);
    }
  }
  return new Map(entries.map(({ name, rates }) => [name, summarize(rates)]));
}

function summarize(rates: number[]): Rates {
  const sorted = [...rates].sort((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], lowest: sorted[0], highest: sorted[sorted.length - 1] };
}

export const millions = (rate: number): string => (rate / 1e6).toPrecision(3);

export function describeMachine(): string {
  return `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`;
}

/** Prints a table that compares the first workload with each of the others. */
export function report(title: string, results: Map<string, Rates>): void {
  const [[subject, { median: baseline }]] = results;
  console.log(`${title}\n${describeMachine()}\n`);
  console.log(`| | million operations a second | range | ${subject} does |\n| --- | --- | --- | --- |`);
  for (const [name, { median, lowest, highest }] of results) {
    const ratio = (baseline / median).toFixed(1);
    console.log(`| ${name} | ${millions(median)} | ${millions(lowest)} to ${millions(highest)} | ${ratio}× |`);
  }
}
