// What the host can tell of a thread: its place among Node's workers and, on Linux, whether the system still runs it.
import { nodeProcess, workerThreads } from "./host.js";

interface Files {
  readlinkSync(path: string): string;
  statSync(path: string, options: { throwIfNoEntry: false }): object | undefined;
}

const LINEAGE_KEY = "tstm.lineage";

/** Node's number for this thread, plus one, and then those of its ancestors that have loaded tstm, the nearest first. */
export const lineage: readonly number[] = workerThreads
  ? [workerThreads.threadId + 1, ...((workerThreads.getEnvironmentData(LINEAGE_KEY) as number[] | undefined) ?? [])]
  : [];
workerThreads?.setEnvironmentData(LINEAGE_KEY, lineage);

/** Deno would ask the user for leave to read these. */
const hasTasks = nodeProcess?.platform === "linux" && nodeProcess.versions?.deno === undefined;
const files = (): Files => nodeProcess!.getBuiltinModule!("node:fs") as Files;

/** The system's number for this thread, or 0. */
export function ownSystemThread(): number {
  try {
    return hasTasks ? Number(files().readlinkSync("/proc/thread-self").split("/").pop()) | 0 : 0;
  } catch {
    return 0;
  }
}

/** Undefined where there is no telling. A number that the system has given to a new thread counts as running. */
export function isRunning(systemThread: number): boolean | undefined {
  const exists = (path: string): boolean => files().statSync(path, { throwIfNoEntry: false }) !== undefined;
  try {
    if (systemThread === 0 || !hasTasks) return undefined;
    return exists(`/proc/self/task/${systemThread}`) || (exists("/proc/thread-self") ? false : undefined);
  } catch {
    return undefined;
  }
}

/** Calls `listener` with the first number of the lineage of each worker of this thread's that has ended. */
export function onWorkerExit(listener: (worker: number) => void): void {
  // Node has joined the thread by then. Of other hosts that is not known.
  if (nodeProcess?.versions?.bun !== undefined || nodeProcess?.versions?.deno !== undefined) return;
  nodeProcess?.on?.("worker", (worker) => {
    const { threadId } = worker;
    if (threadId > 0) worker.once("exit", () => listener(threadId + 1));
  });
}
