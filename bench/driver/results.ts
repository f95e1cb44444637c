// The figures of a run, and the file that keeps them.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Outcome } from "../harness.js";

const FORMAT = "tstm-bench";

export interface Place {
  readonly suite: string;
  readonly workload: string;
  readonly contender: string;
  readonly threads: number;
}

export interface Measured {
  readonly median: number;
  readonly lowest: number;
  readonly highest: number;
  readonly samples: readonly number[];
  readonly counts?: Readonly<Record<string, number>>;
}

/** Where it comes from. Only figures of one `run` can be compared. */
export interface Origin {
  readonly unit: string;
  readonly milliseconds?: number;
  readonly machine: string;
  readonly run: string;
}

export type Figure = Place & Origin & Partial<Measured> & { readonly skipped?: string; readonly failed?: string };

/** Bad input, which is reported without a stack. */
export class Refusal extends Error {}

export function summarize(outcome: Outcome): Measured | { skipped: string } | { failed: string } {
  if (!("samples" in outcome)) return outcome;
  const round = (value: number): number => Number(value.toPrecision(5));
  const samples = outcome.samples.map(({ value }) => round(value));
  const sorted = samples.toSorted((a, b) => a - b);
  const median = round((sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2);
  const counts: Record<string, number> = {};
  for (const [name, count] of outcome.samples.flatMap((sample) => Object.entries(sample.counts ?? {})))
    counts[name] = (counts[name] ?? 0) + count;
  return {
    median,
    lowest: sorted[0],
    highest: sorted.at(-1)!,
    samples,
    ...(Object.keys(counts).length > 0 && { counts }),
  };
}

export function readResults(file: string): Figure[] {
  let parsed: { format?: unknown; figures?: unknown } | null;
  try {
    parsed = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new Refusal(`cannot read ${file}: ${(error as Error).message}`);
  }
  const isFigure = (figure?: Figure): boolean =>
    typeof figure?.suite === "string" && typeof figure.threads === "number";
  if (parsed?.format !== FORMAT || !Array.isArray(parsed.figures) || !parsed.figures.every(isFigure))
    throw new Refusal(`${file} does not hold results of the benchmark`);
  return parsed.figures;
}

/** Puts these figures in the places of their earlier ones, and keeps the rest of the file. */
export function updateResults(file: string, figures: readonly Figure[]): void {
  const keyOf = ({ suite, workload, contender, threads }: Place): string =>
    JSON.stringify([suite, workload, contender, threads]);
  const all = [...(existsSync(file) ? readResults(file) : []), ...figures];
  const lines = [...new Map(all.map((figure) => [keyOf(figure), JSON.stringify(figure)])).values()];
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.draft`, `{ "format": "${FORMAT}", "figures": [\n${lines.join(",\n")}\n] }\n`);
    renameSync(`${file}.draft`, file);
  } catch (error) {
    throw new Refusal(`cannot write ${file}: ${(error as Error).message}`);
  }
}
