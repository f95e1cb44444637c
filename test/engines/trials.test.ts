import { expect, test } from "vitest";
import { stateLength, Trials } from "../../packages/runtime/src/engines/trials.js";

/** A program on a clock of its own, whose candidates commit at given rates. */
class SimulatedProgram {
  readonly trials = new Trials(new Float64Array(stateLength(3)), 3);
  now = 0;
  work = 0;
  running = 0;

  /** Returns the share of the time that each candidate ran. */
  run(rates: number[], milliseconds: number): number[] {
    const shares = [0, 0, 0];
    for (let step = 0; step < milliseconds; step++) {
      if (this.trials.isDue(this.now)) this.running = this.trials.step(this.now, this.work);
      this.now++;
      this.work += rates[this.running];
      shares[this.running] += 1 / milliseconds;
    }
    return shares;
  }
}

test("it settles on the fastest candidate, and follows when that changes", () => {
  const program = new SimulatedProgram();
  for (const best of [1, 2, 0]) {
    const rates = [0, 1, 2].map((candidate) => (candidate === best ? 150 : 100));
    program.run(rates, 4000);
    expect(program.run(rates, 10_000)[best]).toBeGreaterThan(0.98);
  }
});

test("a slight lead changes nothing", () => {
  expect(new SimulatedProgram().run([100, 103, 90], 10_000)[0]).toBeGreaterThan(0.98);
});
