// Runs the contenders of a workload in turn, round after round, so that a machine's moods touch all of them alike.
import { availableParallelism, cpus } from "node:os";
import { type Entrant, type Entry, type Sample, Skip } from "./driver/suite.js";

export type Outcome = { readonly samples: Sample[] } | { readonly skipped: string } | { readonly failed: string };

export interface Turns {
  readonly rounds: number;
  readonly milliseconds: number;
  /** For one thread, in milliseconds. */
  readonly warmUp: number;
}

/** V8 optimizes in steps, in the background. Between two slices it finishes a step. */
const WARM_UP_SLICES = 10;

interface Lane {
  readonly entry: Entry;
  entrant?: Entrant;
  outcome: Outcome;
}

export function describeMachine(): string {
  return `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`;
}

/** The outcome of each entry. One that fails does not stop the others. */
export async function takeTurns(
  entries: readonly Entry[],
  turns: Turns,
  onStep: (step: string) => void,
): Promise<Outcome[]> {
  const lanes: Lane[] = entries.map((entry) => ({ entry, outcome: { samples: [] } }));
  const attempt = async (lane: Lane, action: (lane: Lane, samples: Sample[]) => unknown): Promise<void> => {
    try {
      if ("samples" in lane.outcome) await action(lane, lane.outcome.samples);
    } catch (error) {
      lane.outcome = error instanceof Skip ? { skipped: error.message } : { failed: (error as Error).message };
      // It may be spinning.
      await lane.entrant?.stop?.();
    }
  };
  const inTurn = async (step: string, action: (entrant: Entrant, samples: Sample[]) => unknown): Promise<void> => {
    onStep(step);
    for (const lane of lanes) await attempt(lane, ({ entrant }, samples) => action(entrant!, samples));
  };

  try {
    onStep("starting");
    await inParallel(lanes, (lane) => attempt(lane, async ({ entry }) => (lane.entrant = await entry.start())));
    const reference = lanes.find(({ entrant }) => entrant?.fingerprint !== undefined);
    await inTurn("comparing", ({ fingerprint }) => {
      if (fingerprint === undefined || fingerprint === reference!.entrant!.fingerprint) return;
      throw new Error(
        `its trial gave ${fingerprint}, and that of ${reference!.entry.contender} ${reference!.entrant!.fingerprint}`,
      );
    });
    for (let slice = 0; slice < WARM_UP_SLICES; slice++)
      await inTurn("warming up", (entrant) => entrant.warmUp?.(turns.warmUp / WARM_UP_SLICES));
    await inTurn("warming up", (entrant) => entrant.rest?.());
    for (let round = 1; round <= turns.rounds; round++) {
      await inTurn(`round ${round} of ${turns.rounds}`, async (entrant, samples) => {
        samples.push(await entrant.sample(turns.milliseconds));
        await entrant.rest?.();
      });
    }
    onStep("checking");
    await inParallel(lanes, (lane) => attempt(lane, ({ entrant }) => entrant!.check?.()));
  } finally {
    await Promise.all(lanes.map(({ entrant }) => entrant?.stop?.()));
  }
  return lanes.map(({ outcome }) => outcome);
}

/** For work that is not timed: as many at once as there are cores. */
export async function inParallel<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  const queue = items.values();
  const drain = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
}
