import { once } from "node:events";
import { parentPort, Worker, workerData } from "node:worker_threads";

/**
 * Runs the module at `url` on `count` workers, which see this program's arguments and inherit its heap.
 * Resolves to what each returns from `runAsWorker`, and rejects if one throws.
 */
export function startWorkers<Result>(url: string | URL, count: number, input?: unknown): Promise<Result[]> {
  const results = Array.from({ length: count }, async (_, index) => {
    const worker = new Worker(new URL(url), { argv: process.argv.slice(2), workerData: { index, input } });
    const [result] = await once(worker, "message");
    return result as Result;
  });
  return Promise.all(results);
}

export function runAsWorker<Input>(work: (index: number, input: Input) => unknown): void {
  parentPort?.postMessage(work(workerData.index, workerData.input));
}
