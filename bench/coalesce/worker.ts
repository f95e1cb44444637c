// Compiled once for each mode, by ../coalesce.ts.
import { workerData } from "node:worker_threads";
import { root } from "tstm";
import { openAccounts, payInterest } from "../../examples/interest/accounts.js";
import { PHASES, Table, useTable } from "../../examples/phased-table/table.js";
import { Tree, useTree } from "../../examples/red-black-tree/tree.js";
import { serve } from "../harness.js";

const { mode, index, milliseconds } = workerData as { mode: string; index: number; milliseconds: number };
const KEYS = 1024;
const TURNS = 4096;

const accounts = openAccounts(2);
const table = root(`table, ${mode}`, () => new Table(KEYS / 2));
const tree = root(`tree, ${mode}`, () => new Tree());

let seed = index << 28;
const nextSeed = (): number => (seed = (seed + TURNS) & (2 ** 30 - 1));
/** The clock keeps the workers in the same phase, and each measurement covers all phases equally. */
const updatePercent = (): number => PHASES[Math.floor((Date.now() * PHASES.length) / milliseconds) % PHASES.length];

serve({
  [`interest, ${mode}`]: () => (payInterest(accounts, TURNS), TURNS),
  [`phased table, ${mode}`]: () => (useTable(table, KEYS, updatePercent(), nextSeed(), TURNS), TURNS),
  [`red-black tree, ${mode}`]: () => (useTree(tree, KEYS, nextSeed(), TURNS / 8), TURNS / 8),
});
