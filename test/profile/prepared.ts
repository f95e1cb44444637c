// Profiles with chosen figures, so that no test depends on a clock.
import type { BlockProfile, Profile, Transition } from "../../packages/transform/dist/profile/format.js";

/** Small and frequent, unless `figures` say otherwise. */
export function block(name: string, figures: Partial<BlockProfile> = {}): BlockProfile {
  return {
    ...{ name, file: "main.ts", line: 1, hash: "", commits: 1000, nestedRuns: 0, totalNs: 50_000, share: 0.4 },
    ...{ meanNs: 50, typicalNs: 50, typicalCommitNs: 10, meanReads: 2, meanWrites: 1 },
    ...{ compares: 0, increments: 0, promotions: 0, fields: [] },
    aborts: { read: 0, compare: 0, increment: 0, retry: 0, exception: 0 },
    ...figures,
  };
}

export function transition(from: string, to: string, count: number = 1000, distance: number = 10): Transition {
  return { from, to, count, meanDistanceNs: distance, typicalDistanceNs: distance };
}

export function profileOf(blocks: BlockProfile[], transitions: Transition[]): Profile {
  const run = { program: "main.ts", threads: 1, runNs: 125_000, transactionNs: 20 };
  return { format: "tstm-profile", version: 1, ...run, blocks, transitions };
}
