// What a transaction logs, with and without lifting, beside Table 2 of the paper on semantic primitives.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tstm } from "../driver/processes.js";
import type { Figure } from "../driver/results.js";
import type { Sample, Suite } from "../driver/suite.js";
import { amount, distinct, rowOf, table } from "../driver/tables.js";
import { LIFTING } from "./simulation.js";

const KINDS = ["reads", "writes", "compares", "increments", "promotions"] as const;
type Counts = Record<(typeof KINDS)[number] | "transactions", number>;

interface Program {
  readonly command: string;
  /** Picks the blocks that do the work, and not those that set up, wait or check. */
  readonly blocks: RegExp;
  /** The paper's reads and writes without its primitives, and then each of KINDS with them. */
  readonly paper: readonly number[];
}

const example = (name: string, args: string): string => `examples/${name}/main.ts --workers 1 ${args}`;

const PROGRAMS: Record<string, Program> = {
  "hash-table": {
    command: "bench/paper/main.ts hash-table",
    blocks: /transact/,
    paper: [3440, 6.2, 0, 6.2, 3440, 0, 0],
  },
  bank: { command: "bench/paper/main.ts bank", blocks: /transact/, paper: [22.5, 12.7, 0.05, 0, 10, 12.7, 0.05] },
  "lru-cache": {
    command: "examples/lru-cache.ts --workers 1 --transactions 10000",
    blocks: /work/,
    paper: [173, 19.7, 12, 19.7, 161, 0.03, 0.01],
  },
  vacation: {
    command: example("vacation", "--relations 256 --requests 30000"),
    blocks: /agency/,
    paper: [14704, 28.5, 13714, 12, 989.5, 16.7, 15.7],
  },
  kmeans: {
    command: example("kmeans", "--points 2048 --dimensions 24 --rounds 5"),
    blocks: /add/,
    paper: [25, 25, 0, 0, 0, 25, 0],
  },
  labyrinth: { command: example("labyrinth", "--pairs 32"), blocks: /tryRoute/, paper: [176, 173, 4, 173, 172, 0, 0] },
  yada: { command: example("yada", "--points 1000"), blocks: /refine/, paper: [142, 21.4, 135, 21.4, 7, 0, 0] },
  ssca2: { command: example("ssca2", "--vertices 4096"), blocks: /build/, paper: [2, 2, 1, 1, 0, 1, 0] },
  genome: { command: example("genome", "--gene 4096"), blocks: /sequencer/, paper: [84, 3, 84, 3, 0.06, 0.01, 0] },
  intruder: {
    command: example("intruder", "--flows 2048"),
    blocks: /reassemble/,
    paper: [28.5, 2.6, 28.5, 2.6, 0, 0, 0],
  },
};

/** The fields of docs/profiling.md that are used here. */
type Block = { name: string } & Record<
  "commits" | "meanReads" | "meanWrites" | "compares" | "increments" | "promotions",
  number
>;

async function count({ command, blocks }: Program, flags: readonly string[]): Promise<Sample> {
  const folder = mkdtempSync(join(tmpdir(), "tstm-bench-"));
  try {
    const file = join(folder, "profile.json");
    await tstm("profile", ...flags, "--profile", file, ...command.split(" "));
    const chosen = (JSON.parse(readFileSync(file, "utf8")).blocks as Block[]).filter(({ name }) => blocks.test(name));
    const sum = (valueOf: (block: Block) => number): number =>
      Math.round(chosen.reduce((total, block) => total + valueOf(block), 0));
    // In a profile, the reads include the compares, and the writes the increments.
    const counts: Counts = {
      transactions: sum((block) => block.commits),
      reads: sum((block) => block.commits * block.meanReads - block.compares),
      writes: sum((block) => block.commits * block.meanWrites - block.increments),
      compares: sum((block) => block.compares),
      increments: sum((block) => block.increments),
      promotions: sum((block) => block.promotions),
    };
    if (counts.transactions === 0) throw new Error(`no block's name matches ${blocks}`);
    return {
      value: (counts.reads + counts.writes + counts.compares + counts.increments) / counts.transactions,
      counts,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function tableOf(figures: readonly Figure[]): string {
  const rows = distinct(figures.map(({ workload }) => workload)).flatMap((workload) => {
    const meansOf = (lifting: string): string[] => {
      const counts = rowOf(figures, workload, lifting).at(1)?.counts;
      return KINDS.map((kind) => (counts ? amount(Number((counts[kind] / counts.transactions).toFixed(2))) : ""));
    };
    return [
      [workload, "paper", ...PROGRAMS[workload].paper.map((value) => value.toLocaleString("en-US"))],
      ["", "tstm", ...meansOf("plain").slice(0, 2), ...meansOf("lifted")],
    ];
  });
  return table([["program", "", "reads, not lifted", "writes, not lifted", ...KINDS], ...rows]);
}

export const operations: Suite = {
  name: "operations",
  unit: "log entries for each transaction",
  threads: [1],
  rounds: 1,
  isCounted: true,
  entries: (threads) =>
    Object.entries(threads === 1 ? PROGRAMS : {}).flatMap(([workload, program]) =>
      Object.entries(LIFTING).map(([contender, flags]) => {
        return { workload, contender, threads, builds: [], start: () => ({ sample: () => count(program, flags) }) };
      }),
    ),
  tables: (figures) => [tableOf(figures)],
};
