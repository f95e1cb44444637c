// Generated loops give the erased program's results in every mode. LOOP_SEEDS=20 runs more files, from LOOP_SEED on.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { emptyProject, fixtures, transform, typeCheck } from "../support/compiling.js";
import { erase, injectAborts, recordsOf, sourcesIn } from "../support/oracle.js";
import { describeSeeds } from "../support/seeds.js";
import { generatePrograms, moduleOf } from "./support/programs.js";
import { inLongRun, isLongRun } from "../support/long.js";

const PROGRAMS = 30;

describeSeeds("LOOP", (seed, temporary) => {
  const programs = generatePrograms(seed, PROGRAMS);

  let source: string;
  let expected: string[];
  let unmergedCommits: number;

  /** Returns the number of commits. */
  async function expectErasedResults(project: string): Promise<number> {
    const actual = await recordsOf(project, "main", { ABORT_SEED: String(seed) });
    programs.forEach((program, index) =>
      expect(actual[index], `LOOP_SEED=${seed}\n${program}\n`).toBe(expected[index]),
    );
    return Number(actual[PROGRAMS]);
  }

  beforeAll(async () => {
    source = temporary(emptyProject());
    cpSync(join(fixtures, "coalesce/generated"), source, { recursive: true });
    writeFileSync(join(source, "main.ts"), moduleOf(programs));
    expected = await recordsOf(temporary(erase(source)), "main");
    expect(expected).toHaveLength(PROGRAMS + 1);
    unmergedCommits = await expectErasedResults(temporary(await transform(source, "--js", "--coalesce", "off")));
  });

  test.each(["static --factor 3 --no-semantic", "dynamic", ...inLongRun("static --factor 2", "static --factor 16")])(
    "--coalesce %s, also with aborts",
    async (mode) => {
      const project = temporary(await transform(source, "--js", "--coalesce", ...mode.split(" ")));
      const commits = await expectErasedResults(project);
      expect(commits).toBeLessThan(0.9 * unmergedCommits);
      const commitsWithAborts = await expectErasedResults(injectAborts(project));
      expect(commitsWithAborts).toBeLessThan(unmergedCommits);
      // The controller's choices depend on the clock.
      if (mode !== "dynamic") expect(commitsWithAborts).not.toBe(commits);
    },
  );

  test.runIf(isLongRun)("the output type-checks under strict", async () => {
    const project = temporary(await transform(source));
    await typeCheck(project, sourcesIn(project));
  });
});
