// What this machine pays for a transaction, and for timing one.
import { write } from "../barriers/writing.js";
import { SCRATCH, thread } from "../heap/threads.js";
import { begin, end } from "../transaction/attempts.js";

export interface Costs {
  /** To begin and commit a transaction of one write, with no other thread running. */
  readonly transactionNs: number;
  readonly clockNs: number;
}

const ROUNDS = 40;
const TURNS = 10_000;

/** It commits, so the program that is being profiled should not be the one to call it. */
export function measureCosts(): Costs {
  const clock = performance;
  return { transactionNs: fastest(writeOneWord), clockNs: fastest(() => clock.now()) };
}

function writeOneWord(): void {
  const depth = begin();
  write(thread.record + SCRATCH, 1);
  end(depth);
}

/** The best round is the one that neither the optimizer nor another process has disturbed. */
function fastest(action: () => unknown): number {
  let best = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    for (let turn = 0; turn < TURNS; turn++) action();
    best = Math.min(best, performance.now() - start);
  }
  return (1e6 * best) / TURNS;
}
