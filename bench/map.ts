// One string-keyed map, two workers, nine reads to each write: SharedMap against the other ways to share a map.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread, MessageChannel, type MessagePort, Worker, workerData } from "node:worker_threads";
import { open, type RootDatabase } from "lmdb";
import { atomic, root, SharedMap } from "tstm";
import { measure, report, serve, type Workload } from "./harness.js";

const WORKERS = 2;
const KEYS = Array.from({ length: 10_000 }, (_, index) => `user:${100_000 + index}`);
const OPERATIONS = 4000;
/** How many reads a caller can have waiting for their answers. */
const IN_FLIGHT = 100;

let random = 1 + Math.floor(Math.random() * 2 ** 30);
function randomKey(): string {
  random = (Math.imul(random, 1664525) + 1013904223) | 0;
  return KEYS[(random >>> 8) % KEYS.length];
}

const isWrite = (turn: number): boolean => turn % 10 === 0;

function check(value: unknown): void {
  if (typeof value !== "number") throw new Error("A read found no value.");
}

const shared = root("map", () => new SharedMap(KEYS.map((key) => [key, 0])));

function useSharedMap(): number {
  for (let turn = 0; turn < OPERATIONS; turn++) {
    if (isWrite(turn)) shared.set(randomKey(), turn);
    else check(shared.get(randomKey()));
  }
  return OPERATIONS;
}

function useSharedMapInBlocks(): number {
  for (let turn = 0; turn < OPERATIONS; turn++) {
    const key = randomKey();
    if (isWrite(turn)) atomic(() => shared.set(key, turn));
    else check(atomic(() => shared.get(key)));
  }
  return OPERATIONS;
}

/** A key alone is a read. A write gets no answer. */
type Request = string | [key: string, value: number];

function own(ports: MessagePort[]): void {
  const map = new Map(KEYS.map((key) => [key, 0]));
  const apply = (request: Request): number | void =>
    typeof request === "string" ? map.get(request) : void map.set(request[0], request[1]);
  for (const port of ports) {
    port.on("message", (message: Request | { batch: Request[] }) => {
      const answer = typeof message === "object" && "batch" in message ? message.batch.map(apply) : apply(message);
      if (answer !== undefined) port.postMessage(answer);
    });
  }
}

const requestFor = (turn: number): Request => (isWrite(turn) ? [randomKey(), turn] : randomKey());

/** Sends `count` messages with at most `window` unanswered. `send` returns whether its message will be answered. */
function converse(port: MessagePort, count: number, window: number, send: (turn: number) => boolean): Promise<void> {
  return new Promise((resolve) => {
    let [sent, waiting] = [0, 0];
    const proceed = (): void => {
      while (sent < count && waiting < window) if (send(sent++)) waiting++;
      if (waiting > 0) return;
      port.off("message", receive);
      resolve();
    };
    const receive = (answer: unknown): void => {
      check(Array.isArray(answer) ? answer.at(-1) : answer);
      waiting--;
      proceed();
    };
    port.on("message", receive);
    proceed();
  });
}

function useMessages(port: MessagePort, window: number): Workload {
  const count = 10 * window;
  const send = (turn: number): boolean => (port.postMessage(requestFor(turn)), !isWrite(turn));
  return () => converse(port, count, window, send).then(() => count);
}

function useBatches(port: MessagePort): Workload {
  const send = (): boolean => {
    const batch: Request[] = [];
    for (let turn = 0; turn < IN_FLIGHT; turn++) batch.push(requestFor(turn));
    port.postMessage({ batch });
    return true;
  };
  return () => converse(port, OPERATIONS / IN_FLIGHT, 2, send).then(() => OPERATIONS);
}

/** Nothing is flushed to disk, as a SharedMap is not durable either. */
const openStore = (path: string): RootDatabase<number, string> =>
  open({ path, noSync: true, useWritemap: true, encoding: "ordered-binary" });

/** Writes are batched and committed in the background, while the next batch of reads runs. */
function useStore(store: RootDatabase<number, string>): Workload {
  let committed: Promise<unknown> | undefined;
  return async () => {
    const earlier = committed;
    for (let turn = 0; turn < OPERATIONS; turn++) {
      if (isWrite(turn)) committed = store.put(randomKey(), turn);
      else check(store.get(randomKey()));
    }
    await earlier;
    return OPERATIONS;
  };
}

if (isMainThread) {
  const path = mkdtempSync(join(tmpdir(), "tstm-bench-"));
  const store = openStore(path);
  store.transactionSync(() => KEYS.forEach((key) => store.putSync(key, 0)));
  const channels = Array.from({ length: WORKERS }, () => new MessageChannel());
  own(channels.map(({ port1 }) => port1));
  const workers = channels.map(
    ({ port2: port }) => new Worker(new URL(import.meta.url), { workerData: { port, path }, transferList: [port] }),
  );
  try {
    report(`${KEYS.length} string keys, 90% reads, ${WORKERS} workers`, await measure(workers));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
    await store.close();
    rmSync(path, { recursive: true });
  }
} else {
  const { port, path } = workerData as { port: MessagePort; path: string };
  serve({
    SharedMap: useSharedMap,
    "SharedMap, each operation in a block": useSharedMapInBlocks,
    "postMessage, one read at a time": useMessages(port, 1),
    [`postMessage, ${IN_FLIGHT} reads in flight`]: useMessages(port, IN_FLIGHT),
    [`postMessage, ${IN_FLIGHT} operations a message`]: useBatches(port),
    lmdb: useStore(openStore(path)),
  });
}
