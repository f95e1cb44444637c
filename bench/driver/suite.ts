import type { Build } from "./builds.js";
import type { Figure } from "./results.js";

export interface Suite {
  readonly name: string;
  readonly unit: string;
  readonly threads: readonly number[];
  readonly rounds: number;
  /** The length of a round, where the suite is free to choose it. */
  readonly milliseconds?: number;
  /** Its figures are counts, which no other load on the machine changes. It runs only when named. */
  readonly isCounted?: boolean;
  entries(threads: number): Entry[];
  /** Whether a run of everything leaves the entry out, to save time. */
  isExtra?(entry: Entry): boolean;
  /** The tables to print, if one by threads is not all. */
  tables?(figures: readonly Figure[]): string[];
}

/** One figure to take. */
export interface Entry {
  readonly workload: string;
  readonly contender: string;
  readonly threads: number;
  /** Made before anything is timed. */
  readonly builds: readonly Build[];
  start(): Entrant | Promise<Entrant>;
}

export interface Entrant {
  /** Of a fixed run of operations. All contenders on a workload must agree in it. */
  readonly fingerprint?: string;
  warmUp?(milliseconds: number): Promise<unknown>;
  sample(milliseconds: number): Promise<Sample>;
  /** Waits for what it does in the background, which would slow the next contender. */
  rest?(): Promise<unknown>;
  /** Throws if the result is wrong. */
  check?(): Promise<void>;
  stop?(): Promise<void>;
}

export interface Sample {
  readonly value: number;
  /** They are summed over the rounds. */
  readonly counts?: Readonly<Record<string, number>>;
}

/** Says why a contender cannot run here. */
export class Skip extends Error {}
