// What a contender's module gives its team. The module is loaded in the team's main thread and in each worker.
import { type MessagePort, workerData } from "node:worker_threads";

export interface Contender {
  /** In a worker: runs the next `count` operations. */
  run(tally: Tally, count: number, round: Round): void | Promise<void>;
  /** In the main thread, while no worker runs: the state, as whole numbers. */
  values(): number[] | Promise<number[]>;
  stats?(): { commits: number; aborts: number };
  /** In the main thread: a port for a new worker, which finds it in `seat`. */
  connect?(): MessagePort;
}

/** A worker's account of its operations. */
export interface Tally {
  /** The random number that the latest operation was made from. */
  ticket: number;
  /** What the updates have added to the sum of the values. */
  added: number;
  /** The sum of the lookups' answers, which keeps the optimizer from dropping them. */
  seen: number;
}

/** On the worker's `performance.now()`. */
export interface Round {
  readonly start: number;
  readonly end: number;
}

export interface Setting {
  /** The URL of the contender's module. */
  readonly module: string;
  readonly workload: string;
  /** For a module that holds several contenders. */
  readonly variant?: string;
  readonly threads: number;
  /** Operations between two looks at the clock. */
  readonly chunk: number;
  readonly metersAllocation?: boolean;
  /** An empty folder, which is removed afterwards. */
  readonly folder: string;
}

/** What a team answers to `run MILLISECONDS`. */
export interface Report {
  readonly operations: number;
  readonly milliseconds: number;
  readonly processorMilliseconds?: number;
  readonly commits?: number;
  readonly aborts?: number;
  readonly bytes?: number;
}

/** Outside a team, as in a profiling run, there is one thread. */
export const setting: Setting = JSON.parse(process.env.TSTM_BENCH_TEAM ?? '{ "threads": 1 }');
export const seat: { readonly index: number; readonly port?: MessagePort } = workerData ?? { index: 0 };
