// The profile as it is saved. docs/profiling.md describes each field.

export const FORMAT = "tstm-profile";
export const VERSION = 1;

export const ABORT_CAUSES = ["read", "compare", "increment", "retry", "exception"] as const;
export type AbortCause = (typeof ABORT_CAUSES)[number];

export interface Profile {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly program: string;
  readonly threads: number;
  readonly runNs: number;
  readonly transactionNs: number;
  /** The hottest first. */
  readonly blocks: readonly BlockProfile[];
  /** The cells of both matrices that are not empty. */
  readonly transitions: readonly Transition[];
}

export interface BlockProfile {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly hash: string;
  readonly commits: number;
  readonly nestedRuns: number;
  readonly totalNs: number;
  readonly share: number;
  readonly meanNs: number;
  readonly typicalNs: number;
  readonly typicalCommitNs: number;
  readonly meanReads: number;
  readonly meanWrites: number;
  readonly compares: number;
  readonly increments: number;
  readonly promotions: number;
  readonly aborts: Readonly<Record<AbortCause, number>>;
  readonly fields: readonly Contention[];
}

export interface Contention {
  readonly field: string;
  readonly aborts: number;
}

export interface Transition {
  readonly from: string;
  readonly to: string;
  readonly count: number;
  readonly meanDistanceNs: number;
  readonly typicalDistanceNs: number;
}
