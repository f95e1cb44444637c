import { expect, test } from "vitest";
import { Controller } from "../../packages/runtime/src/transaction/controller.js";

/** Microseconds a turn, by factor. */
type Costs = (factor: number) => number;

const cheapestAt =
  (best: number): Costs =>
  (factor) =>
    0.1 + 0.05 * Math.abs(Math.log2(factor / best));

/** A loop on a clock that only its turns advance. */
class SimulatedLoop {
  milliseconds = 0;
  readings = 0;
  afterBatch: (factor: number) => void = () => {};
  readonly controller = new Controller(() => (this.readings++, this.milliseconds));

  /** Returns the share of the turns that each factor ran. */
  run(costs: Costs, turns: number, batchesFail = false): Record<number, number> {
    const shares: Record<number, number> = {};
    for (let done = 0; done < turns;) {
      const { factor } = this.controller;
      this.milliseconds += (factor * costs(factor)) / 1000;
      if (batchesFail && factor > 1) this.controller.noteFailure();
      this.afterBatch(factor);
      this.controller.count(factor);
      shares[factor] = (shares[factor] ?? 0) + factor / turns;
      done += factor;
    }
    return shares;
  }
}

test.each([1, 2, 4, 8, 16])("it climbs to factor %i and stays there", (best) => {
  const loop = new SimulatedLoop();
  loop.run(cheapestAt(best), 200_000);
  expect(loop.run(cheapestAt(best), 1_000_000)[best]).toBeGreaterThan(0.9);
});

test("it follows changes of phase", () => {
  const loop = new SimulatedLoop();
  for (const best of [16, 2, 8, 1, 16]) {
    loop.run(cheapestAt(best), 500_000);
    expect(loop.run(cheapestAt(best), 500_000)[best]).toBeGreaterThan(0.9);
  }
});

test("when batches keep failing, it backs off before the period is over", () => {
  const unmergedShare = (batchesFail: boolean): number => {
    const loop = new SimulatedLoop();
    loop.run(cheapestAt(16), 1_000_000);
    // Into the start of a long run of the best factor.
    while (loop.controller.factor === 16) loop.run(cheapestAt(16), 16);
    loop.run(cheapestAt(16), 12_000);
    return loop.run(cheapestAt(1), 100_000, batchesFail)[1] ?? 0;
  };
  expect(unmergedShare(false)).toBe(0);
  expect(unmergedShare(true)).toBeGreaterThan(0.5);
});

test("an oversized batch halves the factor at once", () => {
  const loop = new SimulatedLoop();
  loop.run(cheapestAt(8), 32);
  const { controller } = loop;
  const before = controller.factor;
  controller.noteOversized();
  expect(controller.factor).toBe(before / 2);
});

test("under a ceiling that keeps coming back, it spends little time on samples", () => {
  const loop = new SimulatedLoop();
  loop.afterBatch = (factor) => factor > 16 && loop.controller.noteOversized();
  loop.run(cheapestAt(64), 1_000_000);
  expect(loop.run(cheapestAt(64), 2_000_000)[16]).toBeGreaterThan(0.95);
});

test("among other threads, it does not commit far more often for a small gain of its own", () => {
  const loop = new SimulatedLoop();
  const slightlyCheaperUnmerged: Costs = (factor) => (factor === 1 ? 0.4 : 0.5);
  expect(loop.run(slightlyCheaperUnmerged, 500_000)[1]).toBeGreaterThan(0.8);
  loop.afterBatch = (factor) => factor > 1 && loop.controller.noteCompany();
  loop.run(slightlyCheaperUnmerged, 200_000);
  expect(loop.run(slightlyCheaperUnmerged, 500_000)[1]).toBeLessThan(0.1);
});

test("nothing is merged before the turns have been timed", () => {
  const loop = new SimulatedLoop();
  expect(loop.run(cheapestAt(8), 16)).toEqual({ 1: 1 });
  expect(loop.run(cheapestAt(8), 64)[8]).toBeGreaterThan(0.9);
});

test("turns that are slow from the start are never merged, not even for a sample", () => {
  expect(Object.keys(new SimulatedLoop().run(() => 1000, 20_000))).toEqual(["1"]);
});

test("it stops merging when the turns become slow, and starts again", () => {
  const loop = new SimulatedLoop();
  loop.run(cheapestAt(16), 200_000);
  loop.run(() => 1000, 2000);
  expect(Object.keys(loop.run(() => 1000, 20_000))).toEqual(["1"]);
  expect(loop.run(cheapestAt(16), 1_000_000)[16]).toBeGreaterThan(0.9);
});

test("slow turns are not merged", () => {
  const loop = new SimulatedLoop();
  loop.run(() => 100, 20_000);
  expect(loop.run(() => 100, 200_000)[1]).toBeGreaterThan(0.9);
});

test("readings of the clock, at 70 ns each, take under 1% of the time", () => {
  const loop = new SimulatedLoop();
  loop.run(() => 0.01, 1_000_000);
  expect(loop.readings * 70e-6).toBeLessThan(0.01 * loop.milliseconds);
});
