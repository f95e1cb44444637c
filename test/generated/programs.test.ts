// Generated programs give the erased program's results under every option, also with an abort at each barrier in turn.
// PROGRAM_SEEDS=20 runs that many batches, from PROGRAM_SEED on, under all combinations of the options.
import { beforeAll, expect, test } from "vitest";
import { transform } from "../support/compiling.js";
import { erase } from "../support/oracle.js";
import { describeSeeds } from "../support/seeds.js";
import { abortAtEveryBarrier, differences, projectOf, statesOf } from "./support/comparing.js";
import { generatePrograms } from "./support/programs.js";
import { isLongRun } from "../support/long.js";

const PROGRAMS = 20;

const OPTIONS = ["static --factor 3 --no-semantic", "dynamic"];
if (isLongRun || process.env.PROGRAM_SEEDS) OPTIONS.push("off");
if (process.env.PROGRAM_SEEDS) OPTIONS.push("off --no-semantic", "static --factor 2", "dynamic --no-semantic");

describeSeeds("PROGRAM", (seed, temporary) => {
  const programs = generatePrograms(seed, PROGRAMS);

  let source: string;
  let expected: string[][];

  beforeAll(async () => {
    source = temporary(projectOf(programs));
    expected = await statesOf(temporary(erase(source)), PROGRAMS);
    programs.forEach((program, index) => expect(expected[index].at(-1), program).toMatch(/^step/));
  });

  function expectErasedStates(actual: string[][], how: string): void {
    programs.forEach((program, index) => {
      const title = `PROGRAM_SEED=${seed}, program ${index}, ${how}\n${program}\n`;
      expect(differences(expected[index], actual[index]), title).toEqual([]);
    });
  }

  test.each(OPTIONS)("--coalesce %s", async (options) => {
    const project = temporary(await transform(source, "--js", "--coalesce", ...options.split(" ")));
    expectErasedStates(await statesOf(project, PROGRAMS), "without aborts");

    abortAtEveryBarrier(project);
    const states = await statesOf(project, PROGRAMS);
    expectErasedStates(states, "with aborts");
    const [inBlocks, inBatches] = states[PROGRAMS].map(Number);
    expect(inBlocks).toBeGreaterThan(20 * PROGRAMS);
    expect(inBatches > 0).toBe(!options.startsWith("off"));
  });
});
