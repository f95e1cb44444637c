// Entries whose contender is a team: a process that speaks the protocol of team/main.ts.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Report, Setting } from "../team/contract.js";
import { type Build, compiled, stripped } from "./builds.js";
import { Conversation, TUNED } from "./processes.js";
import type { Entrant, Entry, Sample } from "./suite.js";

const TRIAL_OPERATIONS = 200;
/** A chunk should take under a millisecond. */
const CHUNKS: Record<string, number> = { rows: 64, "red-black-tree": 256, sleepers: 1 };

export interface Team extends Partial<Pick<Setting, "variant" | "chunk" | "metersAllocation">> {
  readonly build: Build;
  /** Its module, in the build. */
  readonly file: string;
  readonly env?: Record<string, string>;
  readonly sampleOf?: (report: Report) => Sample;
  readonly skipsTrial?: boolean;
}

export const RATE = "million operations a second";

function rateOf({ operations, milliseconds, commits, aborts }: Report): Sample {
  const value = operations / milliseconds / 1000;
  return commits === undefined ? { value } : { value, counts: { commits, aborts: aborts! } };
}

export function tstmTeam(workload: string, ...flags: string[]): Team {
  return { build: compiled("tstm", ...flags), file: `bench/tstm/${workload}.js` };
}

export function teamEntry(workload: string, contender: string, threads: number, team: Team): Entry {
  const { build, file, env, variant, chunk = CHUNKS[workload] ?? 1024, metersAllocation } = team;
  async function start(): Promise<Entrant> {
    const [main, module] = [await stripped.path("bench/team/main.js"), pathToFileURL(await build.path(file)).href];
    const folder = mkdtempSync(join(tmpdir(), "tstm-bench-"));
    const setting: Setting = { module, workload, variant, threads, chunk, metersAllocation, folder };
    const conversation = new Conversation(process.execPath, [...TUNED, main], {
      ...env,
      TSTM_BENCH_TEAM: JSON.stringify(setting),
    });
    const stop = (): Promise<void> => conversation.end().then(() => rmSync(folder, { recursive: true, force: true }));
    const entrant = await enter(conversation, team).catch((error) => stop().then(() => Promise.reject(error)));
    // Each worker optimizes its own code, so those that share a core need longer.
    const crowding = Math.sqrt(Math.max(threads / availableParallelism(), 1));
    const warmUp = (milliseconds: number): Promise<Sample> =>
      entrant.sample(milliseconds * crowding * (threads > 1 ? 1.5 : 1));
    return { ...entrant, warmUp, rest: () => conversation.ask("rest"), stop };
  }
  return { workload, contender, threads, builds: [stripped, build], start };
}

export async function enter(
  conversation: Conversation,
  { sampleOf = rateOf, skipsTrial }: Partial<Team> = {},
): Promise<Entrant> {
  return {
    fingerprint: JSON.stringify(await conversation.ask(`trial ${skipsTrial ? 0 : TRIAL_OPERATIONS}`)),
    sample: async (milliseconds) => sampleOf(await conversation.ask(`run ${milliseconds}`, milliseconds)),
    check: () => checkTotals(conversation),
    stop: () => conversation.end(),
  };
}

export async function checkTotals(conversation: Conversation): Promise<void> {
  const { expected, found } = await conversation.ask<Record<string, number | null>>("check");
  if (found === null || found !== expected)
    throw new Error(`updates were lost: the values add up to ${found}, not ${expected}`);
}
