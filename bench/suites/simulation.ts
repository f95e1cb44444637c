// Aborts on more threads than there are cores, in simulation: see docs/papers.md.
import { compiled, stripped } from "../driver/builds.js";
import { Conversation } from "../driver/processes.js";
import type { Figure } from "../driver/results.js";
import type { Entry, Sample, Suite } from "../driver/suite.js";
import { amount, distinct, ratio, rowOf, table, threadsName, threadsOf } from "../driver/tables.js";
import { checkTotals } from "../driver/teams.js";

/** A thread's lead over the slowest, in steps, is a small part of a transaction. */
const WORKLOADS = { "hash-table": { transactions: 640, lead: 2048 }, bank: { transactions: 2000, lead: 48 } };
const ENGINES = ["norec", "tl2"];
const PATIENCE_MILLISECONDS = 300_000;

export const LIFTING = { lifted: [], plain: ["--no-semantic"] };

function entryOf(
  workload: keyof typeof WORKLOADS,
  engine: string,
  lifting: keyof typeof LIFTING,
  threads: number,
): Entry {
  const build = compiled("paper", "--coalesce", "off", ...LIFTING[lifting]);
  const { transactions, lead } = WORKLOADS[workload];
  // The process lasts for one sample, so that the threads of all entries are not alive at once.
  async function sample(): Promise<Sample> {
    const files = [await stripped.path("bench/simulation/main.js"), await build.path(`bench/paper/${workload}.js`)];
    const conversation = new Conversation(process.execPath, [...files, engine, String(threads), String(lead)]);
    try {
      const counts = await conversation.ask<Record<string, number>>(`run ${transactions}`, PATIENCE_MILLISECONDS);
      await checkTotals(conversation);
      return { value: (100 * counts.aborts) / counts.commits, counts };
    } finally {
      await conversation.end();
    }
  }
  return { workload, contender: `${engine}-${lifting}`, threads, builds: [stripped, build], start: () => ({ sample }) };
}

function tableOf(figures: readonly Figure[]): string {
  const threads = threadsOf(figures);
  const rows = distinct(figures.map(({ workload }) => workload)).flatMap((workload) =>
    ENGINES.flatMap((engine) => {
      const [plain, lifted] = ["plain", "lifted"].map((lifting) =>
        threads.map((count) => rowOf(figures, workload, `${engine}-${lifting}`).at(count)?.median),
      );
      const cells = (values: (number | undefined)[]): string[] =>
        values.map((value) => (value === undefined ? "" : amount(value)));
      return [
        [workload, engine, "not lifted", ...cells(plain)],
        ["", "", "lifted", ...cells(lifted)],
        ["", "", "**times fewer**", ...plain.map((value, index) => ratio(value, lifted[index]))],
      ];
    }),
  );
  return table([["workload", "engine", "simulated", ...threads.map(threadsName)], ...rows]);
}

export const simulation: Suite = {
  name: "simulation",
  unit: "aborts for 100 commits",
  threads: [4, 8, 16, 32, 64],
  rounds: 1,
  isCounted: true,
  entries: (threads) =>
    (["hash-table", "bank"] as const).flatMap((workload) =>
      ENGINES.flatMap((engine) => [
        entryOf(workload, engine, "plain", threads),
        entryOf(workload, engine, "lifted", threads),
      ]),
    ),
  tables: (figures) => [tableOf(figures)],
};
