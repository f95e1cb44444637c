// The run from which `--coalesce profile` learns: the coalescing workloads, each for the same time.
import type { Contender } from "../team/contract.js";
import * as interest from "./interest.js";
import * as phasedTable from "./phased-table.js";
import * as redBlackTree from "./red-black-tree.js";

const MILLISECONDS = 700;

for (const { run } of [interest, phasedTable, redBlackTree] as Contender[]) {
  const tally = { ticket: 1, added: 0, seen: 0 };
  const round = { start: performance.now(), end: performance.now() + MILLISECONDS };
  while (performance.now() < round.end) run(tally, 1024, round);
}
