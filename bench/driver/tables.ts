// Figures as Markdown, for the terminal and the docs alike.
import type { Figure } from "./results.js";

export const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

const threeDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const twoDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 });

export const amount = (value: number): string => threeDigits.format(value);
export const threadsName = (threads: number): string => `${threads} thread${threads === 1 ? "" : "s"}`;

export function ratio(over?: number, under?: number): string {
  return over === undefined || !under ? "" : `${over / under < 10 ? (over / under).toFixed(2) : amount(over / under)}×`;
}

/** The median, and half the range of the rounds. */
export function withSpread(figure?: Figure): string {
  if (figure?.median === undefined) return figure?.failed ? "failed" : figure?.skipped ? "skipped" : "";
  const { median, lowest, highest, samples } = figure;
  if (median === 0 || samples!.length === 1) return amount(median);
  return `${amount(median)} ±${Math.round((50 * (highest! - lowest!)) / median)}%`;
}

/** The share of attempts that were undone. */
export function abortRate(figure?: Figure): string {
  const { commits, aborts } = figure?.counts ?? {};
  if (aborts === undefined) return "";
  const percent = (100 * aborts) / (commits + aborts);
  return aborts === 0 ? "0" : percent < 0.01 ? "<0.01%" : `${twoDigits.format(percent)}%`;
}

export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n");
}

export interface Row {
  readonly figures: readonly Figure[];
  at(threads: number): Figure | undefined;
}

export function rowOf(figures: readonly Figure[], workload: string, contender: string): Row {
  const own = figures.filter((figure) => figure.workload === workload && figure.contender === contender);
  return { figures: own, at: (threads) => own.find((figure) => figure.threads === threads) };
}

export const threadsOf = (figures: readonly Figure[]): number[] =>
  distinct(figures.map(({ threads }) => threads)).sort((a, b) => a - b);

/** A row for each workload and contender, and a column for each number of threads. */
export function byThreads(figures: readonly Figure[], { showsAborts = true } = {}): string {
  const threads = threadsOf(figures);
  const workloads = distinct(figures.map(({ workload }) => workload));
  const isAlone = distinct(figures.map(({ contender }) => contender)).length === 1;
  const aborting = threads.filter((count) => showsAborts && count > 1 && figures.some(abortRate));
  const isTime = figures[0].unit === "milliseconds" && threads.includes(1) && threads.includes(2);
  const rows = workloads.flatMap((workload) => {
    const contenders = distinct(
      figures.filter((figure) => figure.workload === workload).map(({ contender }) => contender),
    );
    return contenders.map((contender, position) => {
      const { at } = rowOf(figures, workload, contender);
      return [
        position === 0 ? workload : "",
        ...(isAlone ? [] : [contender]),
        ...threads.map((count) => withSpread(at(count))),
        ...(isTime ? [ratio(at(1)?.median, at(2)?.median)] : []),
        ...aborting.map((count) => abortRate(at(count))),
      ];
    });
  });
  const headings = [
    "workload",
    ...(isAlone ? [] : ["contender"]),
    ...threads.map(threadsName),
    ...(isTime ? ["speed-up on 2"] : []),
    ...aborting.map((count) => `aborts on ${count}`),
  ];
  return table([headings, ...rows]);
}

/** For each workload and number of threads, `subject` beside the fastest of the contenders that `isRival` picks. */
export function againstBest(
  figures: readonly Figure[],
  subject: string,
  rivals: string,
  isRival: (contender: string) => boolean,
): string {
  const rows = distinct(figures.map(({ workload }) => workload)).flatMap((workload) =>
    threadsOf(figures).flatMap((threads) => {
      const field = figures.filter(
        (figure) => figure.workload === workload && figure.threads === threads && figure.median,
      );
      const own = field.find(({ contender }) => contender === subject);
      const [best] = field.filter(({ contender }) => isRival(contender)).sort((a, b) => b.median! - a.median!);
      return own && best ? [[workload, String(threads), best.contender, ratio(own.median, best.median)]] : [];
    }),
  );
  return rows.length === 0 ? "" : table([["workload", "threads", rivals, `${subject} does`], ...rows]);
}

/** A line for each contender that was skipped or failed. */
export function notes(figures: readonly Figure[]): string[] {
  return distinct(
    figures.flatMap(({ workload, contender, threads, skipped, failed }) => {
      if (failed) return `FAILED: ${contender} on ${workload}, ${threadsName(threads)}: ${failed}`;
      return skipped ? `Skipped ${contender}: ${skipped}.` : [];
    }),
  );
}
