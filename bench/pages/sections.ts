// What stands between the markers of the docs: for each suite, its chart, its tables and where they come from.
import type { Figure } from "../driver/results.js";
import { amount, byThreads, distinct, notes, rowOf, table, threadsOf } from "../driver/tables.js";
import type { Suite } from "../driver/suite.js";
import { aborts, rates, speedUps } from "./charts.js";

export interface Chart {
  readonly description: string;
  specOf(figures: readonly Figure[]): object;
}

export const CHARTS: Record<string, Chart | undefined> = {
  rivals: {
    description: "Operations a second of tstm and of each rival, by workload and number of threads",
    // Unsynchronized code would dwarf the others.
    specOf: (figures) =>
      rates(
        figures.filter(({ contender }) => contender !== "unsynchronized"),
        "tstm and its rivals",
        "tstm",
      ),
  },
  programs: { description: "Each program's speed-up from one thread to two", specOf: speedUps },
  coalescing: {
    description: "Operations a second under each coalescing mode",
    specOf: (figures) => rates(figures, "Coalescing modes", "dynamic"),
  },
  simulation: { description: "Simulated aborts with and without lifting, by number of threads", specOf: aborts },
};

/** tstm's speed over each rival's. */
function standings(figures: readonly Figure[]): string {
  const workloads = distinct(figures.map(({ workload }) => workload));
  const threads = threadsOf(figures);
  const cell = (workload: string, rival: string): string => {
    const ratios = threads.flatMap((count) => {
      const [own, other] = ["tstm", rival].map((contender) => rowOf(figures, workload, contender).at(count)?.median);
      if (!own || !other) return [];
      const text = amount(Number((own / other).toPrecision(2)));
      return own < other ? `**${text}**` : text;
    });
    return ratios.join(" / ");
  };
  const rivals = distinct(figures.map(({ contender }) => contender)).filter((contender) => contender !== "tstm");
  const rows = rivals.map((rival) => [rival, ...workloads.map((workload) => cell(workload, rival))]);
  return `tstm's speed over each rival's, on ${threads.join(" / ")} threads. **Bold is a loss.**\n\n${table([["rival", ...workloads], ...rows])}`;
}

function origin(suite: Suite, figures: readonly Figure[]): string {
  const unit = suite.unit[0].toUpperCase() + suite.unit.slice(1);
  const command = `\`npm run bench -- ${suite.name}\``;
  if (suite.isCounted) return `${unit}, from ${command}.`;
  const methods = figures.flatMap(({ samples, milliseconds, machine }) =>
    samples ? `${samples.length} ${milliseconds ? `rounds of ${milliseconds} ms` : "runs"} on ${machine}` : [],
  );
  return `${unit}, from ${command}: the median ± half the range of\n${distinct(methods).join(", or ")}.`;
}

/** The workloads whose contenders did not take turns, since a filtered run has replaced some. */
export function mixedWorkloads(figures: readonly Figure[]): string[] {
  const runsOf = (workload: string): string[] =>
    distinct(figures.flatMap((figure) => (figure.workload === workload ? figure.run : [])));
  return distinct(figures.map(({ workload }) => workload)).filter((workload) => runsOf(workload).length > 1);
}

export function sectionOf(suite: Suite, figures: readonly Figure[]): string {
  const chart = CHARTS[suite.name];
  const mixed = suite.isCounted ? [] : mixedWorkloads(figures);
  const tables =
    suite.name === "rivals"
      ? [standings(figures), "<details><summary>All figures</summary>", byThreads(figures), "</details>"]
      : (suite.tables?.(figures) ?? [byThreads(figures)]);
  return [
    chart && `![${chart.description}](charts/${suite.name}.svg)`,
    ...tables,
    origin(suite, figures),
    mixed.length > 0 && `The figures of ${mixed.join(", ")} come from several runs, so their ratios are less sure.`,
    ...notes(figures),
  ]
    .filter(Boolean)
    .join("\n\n");
}
