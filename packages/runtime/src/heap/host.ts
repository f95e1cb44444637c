// What the runtime needs to know of its host, without importing anything that a browser lacks.

interface WorkerThreads {
  readonly isMainThread: boolean;
  readonly threadId: number;
  readonly workerData: unknown;
  readonly Worker: new (source: string, options: object) => { unref(): void };
  getEnvironmentData(key: string): unknown;
  setEnvironmentData(key: string, value: unknown): void;
}

interface NodeProcess {
  readonly arch?: string;
  readonly platform?: string;
  readonly versions?: Record<string, string | undefined>;
  readonly env?: Record<string, string | undefined>;
  readonly hrtime?: () => [seconds: number, nanoseconds: number];
  getBuiltinModule?(name: string): unknown;
  emitWarning?(warning: Error): void;
  on?(
    event: "exit" | "worker",
    listener: (worker: { readonly threadId: number; once(event: "exit", listener: () => void): void }) => void,
  ): void;
}

export const nodeProcess = (globalThis as { process?: NodeProcess }).process;

export const workerThreads = nodeProcess?.getBuiltinModule?.("node:worker_threads") as WorkerThreads | undefined;

export const isWorker: boolean = workerThreads ? !workerThreads.isMainThread : "WorkerGlobalScope" in globalThis;

/** A page's main thread may never call Atomics.wait. */
export const mayBlock: boolean = workerThreads !== undefined || isWorker;

export const highResolutionTime = nodeProcess?.hrtime;

export function environmentVariable(name: string): string | undefined {
  try {
    return nodeProcess?.env?.[name] || undefined;
  } catch {
    return undefined; // Deno without --allow-env
  }
}

/** Use Atomics alone and every fence, as on a host that we know nothing about. */
export const isPortable: boolean = environmentVariable("TSTM_PORTABLE") === "1";

/** x86 keeps loads in order with loads, and stores with stores and earlier loads. */
export const isStronglyOrdered: boolean = !isPortable && (nodeProcess?.arch === "x64" || nodeProcess?.arch === "ia32");

export function warn(warning: Error): void {
  if (nodeProcess?.emitWarning) nodeProcess.emitWarning(warning);
  else console.warn(warning);
}

export function onThreadExit(listener: () => void): void {
  nodeProcess?.on?.("exit", listener);
}
