import { describeMachine, inParallel, takeTurns } from "../harness.js";
import { choose, type Heat, type Options } from "./options.js";
import { type Figure, summarize, updateResults } from "./results.js";
import type { Suite } from "./suite.js";
import { byThreads, distinct, notes } from "./tables.js";

export interface Output {
  print(text: string): void;
  /** A step is part of the latest task. */
  progress(task: string, step?: string): void;
}

/** Returns whether every contender that ran had the right result. */
export async function runSuites(suites: readonly Suite[], options: Options, output: Output): Promise<boolean> {
  const heats = choose(suites, options);
  if (options.list) {
    for (const { suite, workload, entries } of heats)
      output.print(`${suite.name}, ${workload}: ${distinct(entries.map(({ contender }) => contender)).join(" ")}`);
    return true;
  }
  // A file that cannot take the figures is refused before they are taken.
  if (options.json) updateResults(options.json, []);
  await inParallel(distinct(heats.flatMap(({ entries }) => entries.flatMap(({ builds }) => builds))), async (build) => {
    output.progress(`preparing ${build.name}`);
    // The entries that need it will report a failure.
    await build.path().catch(() => {});
  });
  if (options.prepare) return true;

  const run = new Date().toISOString();
  let isRight = true;
  output.print(describeMachine());
  for (const suite of distinct(heats.map(({ suite }) => suite))) {
    const figures: Figure[] = [];
    for (const heat of heats.filter((heat) => heat.suite === suite)) {
      const task = `[${heats.indexOf(heat) + 1}/${heats.length}] ${suite.name}, ${heat.workload}`;
      output.progress(task);
      figures.push(...(await runHeat(heat, options, run, (step) => output.progress(task, step))));
      if (options.json) updateResults(options.json, figures);
    }
    const tables = suite.tables?.(figures) ?? [byThreads(figures)];
    const title = `${suite.name}: ${suite.unit}${suite.isCounted ? "" : ", median ± half the range"}`;
    output.print(["", title, ...tables.filter(Boolean), ...notes(figures)].join("\n\n").slice(1));
    isRight &&= figures.every(({ failed }) => !failed);
  }
  return isRight;
}

async function runHeat(
  { suite, entries }: Heat,
  options: Options,
  run: string,
  onStep: (step: string) => void,
): Promise<Figure[]> {
  const milliseconds = suite.milliseconds && (options.milliseconds ?? suite.milliseconds);
  const turns = { rounds: options.rounds ?? suite.rounds, milliseconds: milliseconds ?? 0, warmUp: options.warmUp };
  const outcomes = await takeTurns(entries, turns, onStep);
  const origin = { unit: suite.unit, milliseconds, machine: describeMachine(), run };
  return entries.map(({ workload, contender, threads }, index) => {
    return { suite: suite.name, workload, contender, threads, ...summarize(outcomes[index]), ...origin };
  });
}
