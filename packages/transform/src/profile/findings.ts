// What the summary and the report both tell.
import { duration, sum } from "./figures.js";
import { ABORT_CAUSES, type BlockProfile, type Contention, type Profile } from "./format.js";

export interface ContendedField extends Contention {
  /** The names of the blocks that lost. */
  readonly blocks: string[];
}

export function describeRun({ threads, runNs, transactionNs }: Profile): string {
  const run = `${duration(runNs)} on ${threads} thread${threads === 1 ? "" : "s"}`;
  return `${run}; a begin and commit costs ${duration(transactionNs)}`;
}

export function abortsOf({ aborts }: BlockProfile): number {
  return sum(ABORT_CAUSES, (cause) => aborts[cause]);
}

/** The most contended first. */
export function contendedFields({ blocks }: Profile): ContendedField[] {
  const totals = new Map<string, ContendedField>();
  for (const { name, fields } of blocks) {
    for (const { field, aborts } of fields) {
      const before = totals.get(field);
      totals.set(field, { field, aborts: aborts + (before?.aborts ?? 0), blocks: [...(before?.blocks ?? []), name] });
    }
  }
  return [...totals.values()].sort((a, b) => b.aborts - a.aborts);
}
