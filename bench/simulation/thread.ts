// One simulated thread. Its accesses to the heap take simulated time, and nothing else does but pauses and sleeps.
import { parentPort, workerData } from "node:worker_threads";
import { seededRandom } from "../../examples/support/numbers.js";
import { Clocks } from "./clocks.js";
import { loadProgram, loadRuntime } from "./host.js";

export interface Seat {
  readonly me: number;
  readonly engine: string;
  readonly script: string;
  readonly token: unknown;
  readonly clockBuffer: SharedArrayBuffer;
  readonly lead: number;
  /** The transactions that are left in this round. */
  readonly left: Int32Array;
}

export interface Account {
  readonly added: number;
  readonly time: number;
  /** From the thread that made the round's last commit: all threads' aborts at that moment. */
  readonly aborts?: number;
}

/** A plain access is a step. */
const NANOSECONDS_PER_STEP = 1;
const STEPS_PER_MILLISECOND = 1e6 / NANOSECONDS_PER_STEP;
const STEPS_PER_ATOMIC = 8;

const { me, engine, script, token, clockBuffer, lead, left }: Seat = workerData;
const clocks = new Clocks(clockBuffer, me, lead);
let isScheduled = false;

const random = seededRandom(1000 + me);
const backoffRandom = seededRandom(2000 + me);
Math.random = () => backoffRandom(2 ** 32) / 2 ** 32;

function advance(steps: number): void {
  if (isScheduled) clocks.advance(steps);
}

const atomics: Record<string, unknown> = {
  wait(view: Int32Array, index: number, value: number, milliseconds: number) {
    if (view[index] !== value) return "not-equal";
    return clocks.sleep(index, milliseconds * STEPS_PER_MILLISECOND) ? "ok" : "timed-out";
  },
  notify: (_: Int32Array, index: number) => clocks.notify(index),
};
for (const name of ["load", "store", "add", "sub", "and", "or", "exchange", "compareExchange"] as const) {
  const operation = Atomics[name] as (view: Int32Array, ...operands: number[]) => number;
  atomics[name] = (view: Int32Array, index: number, first: number, second: number) => {
    // A view of one word is a fence, which x86 does without.
    if (view.length > 1) advance(name === "load" ? 1 : STEPS_PER_ATOMIC);
    return operation(view, index, first, second);
  };
}

const runtime = loadRuntime(engine, {
  atomics,
  now: () => clocks.now / STEPS_PER_MILLISECOND,
  touch: (view) => (advance(1), view),
  pause: (turns) => advance(turns / NANOSECONDS_PER_STEP),
});
runtime.receive(token);
const { transact } = loadProgram(script, runtime);

parentPort!.on("message", () => {
  let [added, aborts]: [number, number?] = [0];
  clocks.awaitTurn();
  while (left[0] > 0) {
    isScheduled = true;
    added += transact(random);
    isScheduled = false;
    if (--left[0] === 0) aborts = runtime.stats().aborts;
  }
  clocks.end();
  parentPort!.postMessage({ added, aborts, time: clocks.now } satisfies Account);
});
parentPort!.postMessage("ready");
