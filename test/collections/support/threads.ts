import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import * as tstm from "tstm";
import { TM_ATOMIC, TM_OR_ELSE } from "tstm/abi";
import { afterAll } from "vitest";

export type Runtime = Omit<typeof tstm, "atomic" | "orElse"> & { atomic: typeof TM_ATOMIC; orElse: typeof TM_OR_ELSE };

/** It is sent as source text, so it may use only its parameters. */
export type Task<A extends unknown[], R> = (runtime: Runtime, ...inputs: A) => R;

/** Only to end a hang. */
export const PATIENCE_MS = 120_000;

/** Ends a block that would run for ever. */
const MOST_ATTEMPTS = 50;

/** A real worker whose answers can be awaited synchronously, and so from inside a block. */
export class Peer {
  readonly #channel = new MessageChannel();
  readonly #progress = new Int32Array(new SharedArrayBuffer(4));
  #tasks = 0;

  constructor() {
    const worker = new Worker(new URL("peer.mjs", import.meta.url), {
      workerData: { port: this.#channel.port2, progress: this.#progress },
      transferList: [this.#channel.port2],
    });
    afterAll(() => worker.terminate());
  }

  /** Returns a function that waits for the task's result. */
  start<A extends unknown[], R>(task: Task<A, R>, ...values: A): () => R {
    const inputs = values.map((value) => (value instanceof tstm.Shared ? { token: tstm.share(value) } : { value }));
    this.#channel.port1.postMessage({ source: String(task), inputs });
    const earlier = this.#tasks++;
    return () => {
      while (Atomics.load(this.#progress, 0) === earlier) {
        if (Atomics.wait(this.#progress, 0, earlier, PATIENCE_MS) === "timed-out") throw new Error("The peer hangs.");
      }
      const answer = receiveMessageOnPort(this.#channel.port1)!.message;
      if ("error" in answer) throw answer.error;
      return answer.result;
    };
  }

  run<A extends unknown[], R>(task: Task<A, R>, ...values: A): R {
    return this.start(task, ...values)();
  }

  /** How many attempts `body` takes if this peer commits `task` between the first attempt's end and its commit. */
  attemptsAround<A extends unknown[]>(body: () => unknown, task: Task<A, unknown>, ...values: A): number {
    // A thread that has met no other's commit for long keeps no read log, and would run again whatever it has read.
    this.#countAttempts(
      () => {},
      ({ free, SharedArray }) => free(new SharedArray()),
    );
    return this.#countAttempts(body, task, ...values);
  }

  #countAttempts<A extends unknown[]>(body: () => unknown, task: Task<A, unknown>, ...values: A): number {
    let attempts = 0;
    TM_ATOMIC(() => {
      if (++attempts === MOST_ATTEMPTS) return;
      body();
      if (attempts === 1) this.run(task, ...values);
    });
    return attempts;
  }
}
