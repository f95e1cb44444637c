// Runs workloads on a set of workers, in turn within one run, so that a machine's moods touch all of them alike.
import { once } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { parentPort, type Worker } from "node:worker_threads";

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
export async function measure(workers: Worker[], rounds = 7, milliseconds = 500): Promise<Map<string, Rates>> {
  const answers = async <T>(): Promise<T[]> =>
    (await Promise.all(workers.map((worker) => once(worker, "message")))).map(([answer]) => answer);
  const [names] = await answers<string[]>();
  const samples = new Map(names.map((name) => [name, [] as number[]]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, rates] of samples) {
      for (const worker of workers) worker.postMessage({ name, milliseconds });
      const rate = (await answers<number>()).reduce((sum, part) => sum + part);
      if (round > 0) rates.push(rate);
    }
  }
  return new Map([...samples].map(([name, rates]) => [name, summarize(rates)]));
}

function summarize(rates: number[]): Rates {
  const sorted = [...rates].sort((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], lowest: sorted[0], highest: sorted[sorted.length - 1] };
}

/** Prints a table that compares the first workload with each of the others. */
export function report(title: string, results: Map<string, Rates>): void {
  const [[subject, { median: baseline }]] = results;
  const millions = (rate: number): string => (rate / 1e6).toPrecision(3);
  console.log(`${title}\nNode ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
  console.log(`| | million operations a second | range | ${subject} does |\n| --- | --- | --- | --- |`);
  for (const [name, { median, lowest, highest }] of results) {
    const ratio = (baseline / median).toFixed(1);
    console.log(`| ${name} | ${millions(median)} | ${millions(lowest)} to ${millions(highest)} | ${ratio}× |`);
  }
}
