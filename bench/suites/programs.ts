// The examples that are whole programs. Each checks its own result, and prints what its parallel phase took.
import { hasProgram, PROGRAMS, programs as build } from "../driver/builds.js";
import { execute, TUNED } from "../driver/processes.js";
import { type Entrant, type Sample, Skip, type Suite } from "../driver/suite.js";

/** A program may have several phases. */
export function sampleOf(output: string): Sample {
  const phases = [...output.matchAll(/^Parallel phase: ([\d.]+) ms, (\d+) commits, (\d+) aborts\.$/gm)];
  if (phases.length === 0) throw new Error(`it printed no parallel phase: ${output}`);
  const [value, commits, aborts] = [1, 2, 3].map((group) =>
    phases.reduce((sum, phase) => sum + Number(phase[group]), 0),
  );
  return { value, counts: { commits, aborts } };
}

/** Each takes a few seconds on one thread. In one second, V8's compiler keeps the second core busy by itself. */
const SIZES: Record<string, string> = {
  vacation: "--requests 1000000",
  kmeans: "--points 32768 --rounds 60",
  ssca2: "--vertices 524288",
  genome: "--copies 256",
  intruder: "--flows 65536",
  labyrinth: "--layers 7 --pairs 1024",
  yada: "--points 30000",
  bayes: "--records 32000",
  clomp: "--rounds 2400",
  "sorted-list": "--operations 3000000",
};

async function start(name: string, threads: number): Promise<Entrant> {
  if (!hasProgram(name)) throw new Skip(`there is no examples/${name}/main.ts`);
  const args = [...TUNED, await build.path(`${name}/main.js`), "--workers", String(threads), ...SIZES[name].split(" ")];
  return { sample: async () => sampleOf(await execute(process.execPath, args)) };
}

export const programs: Suite = {
  name: "programs",
  unit: "milliseconds",
  threads: [1, 2, 8],
  rounds: 3,
  isExtra: ({ threads }) => threads === 8,
  entries: (threads) =>
    PROGRAMS.map((workload) => ({
      workload,
      contender: "tstm",
      threads,
      builds: [build],
      start: () => start(workload, threads),
    })),
};
