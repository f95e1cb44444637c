// The real contenders, in rounds too short to measure anything.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { Build } from "../../bench/driver/builds.js";
import { readOptions } from "../../bench/driver/options.js";
import { readResults } from "../../bench/driver/results.js";
import { runSuites } from "../../bench/driver/run.js";
import { teamEntry } from "../../bench/driver/teams.js";
import { takeTurns } from "../../bench/harness.js";
import { SUITES } from "../../bench/suites/index.js";
import { repository, type Sandbox, success, test } from "../hosts/support/sandbox.js";
import { inLongRun, isLongRun } from "../support/long.js";

const BRIEFLY = "--rounds 1 --milliseconds 5 --warm-up 1";

async function figuresOf(commandLine: string, project: Sandbox) {
  const file = project.path("results.json");
  const options = readOptions([...commandLine.split(" "), "--json", file], SUITES);
  await runSuites(SUITES, options, { print() {}, progress() {} });
  const figures = readResults(file);
  expect(figures.filter(({ failed, skipped, contender }) => failed || (skipped && contender !== "gcc-tm"))).toEqual([]);
  return figures.filter(({ skipped }) => !skipped);
}

test.for([
  "rivals --workload probes --threads 2",
  ...inLongRun("rivals --threads 1 3", "engines lifting coalescing programs --threads 2", "waiting allocation"),
])("every contender has the right result: %s", { timeout: 900_000 }, async (commandLine, { project }) => {
  const figures = await figuresOf(`${commandLine} ${BRIEFLY}`, project);
  expect(figures.length).toBeGreaterThan(5);
  for (const { median } of figures) expect(median).toBeGreaterThan(0);
});

test("a team that loses updates fails", async () => {
  const build = new Build("forgetful", [], async (out) => {
    const source = "export const values = () => [5]; export const run = (tally) => void (tally.added = 2);";
    writeFileSync(join(out, "forgetful.js"), source);
  });
  const entry = teamEntry("bank", "forgetful", 2, { build, file: "forgetful.js" });
  expect(await takeTurns([entry], { rounds: 1, milliseconds: 1, warmUp: 1 }, () => {})).toEqual([
    { failed: "updates were lost: the values add up to 5, not 9" },
  ]);
});

test("the meter sees an object of 40 bytes, across collections too", async ({ project }) => {
  const [{ median }] = await figuresOf("allocation --contender one-object-each --rounds 3 --milliseconds 50", project);
  expect(median).toBeGreaterThan(38);
  expect(median).toBeLessThan(44);
});

test.runIf(isLongRun)("simulated threads conflict, and in the same way each time", async ({ project }) => {
  const [{ samples }] = await figuresOf(
    "simulation --workload bank --contender norec-lifted --threads 3 --rounds 2",
    project,
  );
  expect(samples![0]).toBeGreaterThan(0);
  expect(samples![1]).toBe(samples![0]);
});

test.for(inLongRun("bank"))("a profile counts the increments of the %s", async (workload, { project }) => {
  const [lifted, plain] = (await figuresOf(`operations --workload ${workload}`, project)).map(({ counts }) => counts!);
  expect(lifted.increments / lifted.transactions).toBeGreaterThan(10);
  expect(plain.increments).toBe(0);
});

test.for(inLongRun(".", "pages", "paper", "rivals", "simulation", "team", "tstm"))(
  "bench/%s type-checks",
  async (folder, { project }) => {
    const tsc = join(repository, "node_modules/typescript/bin/tsc");
    expect(await project.node(tsc, "--project", join(repository, "bench", folder))).toEqual(success());
  },
);
