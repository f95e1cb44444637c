// Adds up the threads' counters, and takes the cost of reading the clock out of their times.
import type { Costs } from "../../../runtime/dist/profile.js";
import { Counter, type Recording, type Subject } from "../../../runtime/dist/profile-cells.js";
import { sum } from "./figures.js";
import { ABORT_CAUSES, type BlockProfile, FORMAT, type Profile, VERSION } from "./format.js";

type Total<Kind> = Extract<Subject, { kind: Kind }> & { readonly counters: number[] };

const rounded = (value: number, digits: number = 1): number => Number(value.toFixed(digits));

/** Where the recorder has cut down most intervals, they were no outliers. */
const LONGEST_TYPICAL_NS = 10_000;
const typical = (cutNs: number, meanNs: number): number => (cutNs < LONGEST_TYPICAL_NS ? cutNs : meanNs);

function totalsOf<Kind extends Subject["kind"]>(kind: Kind, { cells }: Recording): Total<Kind>[] {
  const totals = new Map<string, Total<Kind>>();
  for (const { subject, counters } of cells.filter((cell) => cell.subject.kind === kind)) {
    const key = JSON.stringify(subject);
    const before = totals.get(key)?.counters;
    const added = counters.map((value, index) => value + (before?.[index] ?? 0));
    totals.set(key, { ...subject, counters: added } as Total<Kind>);
  }
  return [...totals.values()];
}

export function assemble(program: string, recording: Recording, { transactionNs, clockNs }: Costs): Profile {
  const netNs = (counters: number[], time: number, intervals: number = counters[Counter.count]): number =>
    Math.max(1e6 * counters[time] - intervals * clockNs, 0);
  const fields = totalsOf("field", recording);

  const blocks = totalsOf("block", recording).map(({ block: { name, file, line, hash }, counters }): BlockProfile => {
    const commits = counters[Counter.count];
    const mean = (total: number): number => rounded(commits && total / commits, 2);
    const aborts = Object.fromEntries(ABORT_CAUSES.map((cause) => [cause, counters[Counter[cause]]]));
    const typicalCommitNs = netNs(counters, Counter.typicalCommitTime);
    const committedNs = netNs(counters, Counter.time) + netNs(counters, Counter.commitTime);
    const lostNs = netNs(counters, Counter.lostTime, sum(Object.values(aborts), Number));
    return {
      name,
      file,
      line,
      hash,
      commits,
      nestedRuns: counters[Counter.nested],
      totalNs: Math.round(committedNs + lostNs),
      share: 0,
      meanNs: mean(committedNs),
      typicalNs: typical(mean(netNs(counters, Counter.typicalTime) + typicalCommitNs), mean(committedNs)),
      typicalCommitNs: typical(mean(typicalCommitNs), mean(netNs(counters, Counter.commitTime))),
      meanReads: mean(counters[Counter.reads]),
      meanWrites: mean(counters[Counter.writes]),
      compares: counters[Counter.compares],
      increments: counters[Counter.increments],
      promotions: counters[Counter.promotions],
      aborts: aborts as BlockProfile["aborts"],
      fields: fields
        .filter(({ block }) => block === name)
        .map(({ field, counters }) => ({ field, aborts: counters[Counter.count] }))
        .sort((a, b) => b.aborts - a.aborts),
    };
  });
  const betweenNs = sum(totalsOf("thread", recording), ({ counters }) => netNs(counters, Counter.time));
  const runNs = Math.round(betweenNs) + sum(blocks, ({ totalNs }) => totalNs);

  return {
    format: FORMAT,
    version: VERSION,
    program,
    threads: recording.cells.filter(({ subject }) => subject.kind === "thread").length,
    runNs,
    transactionNs: rounded(transactionNs),
    blocks: blocks
      .map((block) => ({ ...block, share: rounded(runNs && block.totalNs / runNs, 6) }))
      .sort((a, b) => b.totalNs - a.totalNs),
    transitions: totalsOf("transition", recording)
      .map(({ from, to, counters }) => {
        const count = counters[Counter.count];
        const mean = (time: number): number => rounded(count && netNs(counters, time) / count);
        return {
          from,
          to,
          count,
          meanDistanceNs: mean(Counter.time),
          typicalDistanceNs: typical(mean(Counter.typicalTime), mean(Counter.time)),
        };
      })
      .sort((a, b) => b.count - a.count),
  };
}

/** By name, the text of each block that ran. */
export function sourcesIn(recording: Recording): Map<string, string> {
  return new Map(totalsOf("block", recording).map(({ block }) => [block.name, block.source]));
}
