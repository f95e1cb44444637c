import { root } from "tstm";
import { PHASES, Table, useTable } from "../../examples/phased-table/table.js";
import type { Round, Tally } from "../team/contract.js";
import { nextSeed, presentKeys } from "./key-sets.js";

export { stats } from "tstm";
const KEYS = 1024;

const table = root("table", () => new Table(KEYS / 2));

/** The clock keeps the workers in the same phase, and each round covers all phases equally. */
function updatePercent({ start, end }: Round): number {
  const phase = Math.floor((PHASES.length * (performance.now() - start)) / (end - start));
  return PHASES[phase] ?? PHASES.at(-1);
}

export function run(tally: Tally, count: number, round: Round): void {
  tally.added += useTable(table, KEYS, updatePercent(round), nextSeed(tally, count), count);
}

export const values = (): number[] => presentKeys(table, KEYS);
