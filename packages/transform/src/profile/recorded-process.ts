// The process that `tstm profile` starts. It runs the program as `tstm run` does, and saves the counters of all threads.
import { renameSync, writeFileSync } from "node:fs";
import { isMainThread, setEnvironmentData, Worker, workerData } from "node:worker_threads";
import { CELLS_KEY, createCells, readCells } from "../../../runtime/dist/profile-cells.js";
import type { Flags } from "../options.js";

export interface RecordingRequest {
  readonly file: string;
  readonly flags: Flags;
  /** Written at exit. */
  readonly final: string;
  /** Written now and then, since a process that a signal ends has no last word. */
  readonly interim: string;
}

const INTERIM_MS = 250;

function save(cells: SharedArrayBuffer, path: string): void {
  writeFileSync(`${path}.tmp`, JSON.stringify(readCells(cells)));
  renameSync(`${path}.tmp`, path);
}

if (isMainThread) {
  const [request, ...args] = process.argv.slice(2);
  const { file, flags, final, interim } = JSON.parse(request) as RecordingRequest;
  const cells = createCells();
  // On a thread of its own, as the program may never yield.
  new Worker(new URL(import.meta.url), { workerData: { cells, interim }, env: {} }).unref();
  setEnvironmentData(CELLS_KEY, cells);
  process.on("exit", () => save(cells, final));
  const { run } = await import("../cli/run.bundle.js");
  await run(file, args, flags);
} else {
  const { cells, interim } = workerData as { cells: SharedArrayBuffer; interim: string };
  setInterval(() => save(cells, interim), INTERIM_MS);
}
