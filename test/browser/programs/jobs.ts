import type { Jobs } from "./worker.js";

interface Job<Result> {
  readonly worker: Worker;
  /** For the jobs that announce their start. */
  readonly started: Promise<void>;
  readonly result: Promise<Result>;
}

/** Runs one of the worker's jobs on a new Web Worker. */
export function startJob<Name extends keyof Jobs>(
  name: Name,
  ...args: Parameters<Jobs[Name]>
): Job<Awaited<ReturnType<Jobs[Name]>>> {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.postMessage({ name, args });
  return {
    worker,
    started: new Promise((resolve) => worker.addEventListener("message", () => resolve())),
    result: new Promise((resolve, reject) => {
      worker.addEventListener("error", (event) => reject(new Error(`The worker failed: ${event.message}`)));
      worker.addEventListener("message", ({ data }) => {
        if (data === "started") return;
        if ("error" in data) reject(data.error);
        else resolve(data.result);
      });
    }),
  };
}
