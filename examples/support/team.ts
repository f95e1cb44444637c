// Workers that start their work together, so that its time can be taken without that of loading.
import { once } from "node:events";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { stats } from "tstm";

/**
 * Runs the module at `url` on `count` workers, and resolves to what each returns from `runInTeam`.
 * Prints what the work cost, in a line that the benchmark reads.
 */
export async function startTeam<Result>(url: string | URL, count: number, input?: unknown): Promise<Result[]> {
  const team = Array.from(
    { length: count },
    (_, index) => new Worker(new URL(url), { argv: process.argv.slice(2), workerData: { index, input } }),
  );
  const answers = (): Promise<Result[]> => Promise.all(team.map(async (worker) => (await once(worker, "message"))[0]));
  await answers();
  const [start, before] = [performance.now(), stats()];
  for (const worker of team) worker.postMessage("start");
  const results = await answers();
  const [milliseconds, after] = [(performance.now() - start).toFixed(1), stats()];
  const [commits, aborts] = [after.commits - before.commits, after.aborts - before.aborts];
  console.log(`Parallel phase: ${milliseconds} ms, ${commits} commits, ${aborts} aborts.`);
  return results;
}

export function runInTeam<Input>(work: (index: number, input: Input) => unknown): void {
  parentPort?.once("message", () => parentPort?.postMessage(work(workerData.index, workerData.input)));
  parentPort?.postMessage("ready");
}
