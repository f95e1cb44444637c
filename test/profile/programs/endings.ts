// Each worker commits ten times and ends in its own way. The main thread then exits, or is killed.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { atomic, root, Shared } from "tstm";

class Tally extends Shared {
  count = 0;
}
const tally = root("tally", () => new Tally());

function isSavedMeanwhile(): boolean {
  const saved = readdirSync(tmpdir(), { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".json"));
  return saved.some((name) => readFileSync(join(tmpdir(), name), "utf8").includes("farewell"));
}

if (isMainThread) {
  const ending = async (way: string): Promise<void> => {
    const worker = new Worker(new URL(import.meta.url), { workerData: way });
    await once(worker, way === "return" || way === "exit" ? "exit" : "message");
    if (way === "terminate") await worker.terminate();
    if (way === "unref") worker.unref();
  };
  await Promise.all(["return", "exit", "terminate", "unref"].map(ending));
  if (process.argv[2] !== "kill") process.exit(3);
  atomic(() => void tally.count++, { name: "farewell" });
  while (!isSavedMeanwhile()) await setTimeout(20);
  process.kill(process.pid, "SIGKILL");
} else {
  for (let turn = 0; turn < 10; turn++) atomic(() => void tally.count++, { name: "count" });
  if (workerData === "exit") process.exit();
  if (workerData !== "return") parentPort!.on("message", () => {}).postMessage("counted");
}
