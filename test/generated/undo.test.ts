// Whatever a block does to the thread's own state is undone, or diagnosed.
//   UNDO_PROGRAMS=500      samples that many; `pairs` has every invocation on every route, `singles` each part by itself
//   UNDO_ONLY='trap|JSX'   keeps the combinations whose names match
//   UNDO_SHRINK=100        shrinks that many failures of each kind
//   UNDO_SEED, UNDO_SEEDS  the first seed, and how many
import { afterAll, beforeAll, expect, test } from "vitest";
import { isLongRun } from "../support/long.js";
import { describeSeeds } from "../support/seeds.js";
import { Judge, type Verdict } from "./undo/judge.js";
import {
  ALL_PAIRS,
  type Combination,
  EACH_PART_ONCE,
  nameOf,
  partsOf,
  sample,
  singles,
  sourceOf,
} from "./undo/programs.js";
import { describeFailures } from "./undo/shrinking.js";

const { UNDO_PROGRAMS, UNDO_ONLY = "", UNDO_SHRINK = "2" } = process.env;

/** Of the programs that can be undone and do not use `any`. */
const MOST_WARNED = 0.2;

/** The number of programs has no bound, so neither has their time. */
const NO_TIMEOUT = 0;

function chosen(seed: number): Combination[] {
  if (UNDO_PROGRAMS === "singles") return singles();
  if (UNDO_PROGRAMS) return sample(seed, UNDO_PROGRAMS === "pairs" ? ALL_PAIRS : Number(UNDO_PROGRAMS));
  return isLongRun ? [...singles(), ...sample(seed, 600)] : sample(seed, EACH_PART_ONCE);
}

describeSeeds("UNDO", (seed) => {
  let judge: Judge;
  let verdicts: Verdict[];
  beforeAll(async () => {
    judge = new Judge();
    verdicts = await judge.verdictsOn(chosen(seed).filter((each) => new RegExp(UNDO_ONLY).test(nameOf(each))));
    expect(verdicts).not.toEqual([]);
  }, NO_TIMEOUT);
  afterAll(() => judge.remove());

  async function expectAtMost(most: number, outcome: Verdict["outcome"], among = verdicts): Promise<void> {
    const found = among.filter((verdict) => verdict.outcome === outcome);
    if (found.length > most) expect.fail(await describeFailures(judge, found, Number(UNDO_SHRINK)));
  }

  test("a block that draws no diagnostic is undone", () => expectAtMost(0, "wrong"), NO_TIMEOUT);

  test("a block that can be undone draws no error", () => expectAtMost(0, "refused"), NO_TIMEOUT);

  test("few blocks that can be undone draw a warning", { timeout: NO_TIMEOUT }, () => {
    const clear = verdicts.filter(({ combination }) =>
      partsOf(combination).every(({ isIrreversible, isUntyped }) => !isIrreversible && !isUntyped),
    );
    return expectAtMost(MOST_WARNED * clear.length, "warned", clear);
  });

  test.runIf(isLongRun || UNDO_PROGRAMS)("the programs type-check under strict, and so does their compiled form", () =>
    judge.typeCheck(verdicts.flatMap(({ combination, output }) => [sourceOf(combination), output])),
  );
});
