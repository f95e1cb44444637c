// The harness, with contenders that only pretend.
import { describe, expect, test as plainTest } from "vitest";
import { choose, readOptions } from "../../bench/driver/options.js";
import { readResults } from "../../bench/driver/results.js";
import { runSuites } from "../../bench/driver/run.js";
import { type Entrant, type Entry, Skip, type Suite } from "../../bench/driver/suite.js";
import { takeTurns } from "../../bench/harness.js";
import { SUITES } from "../../bench/suites/index.js";
import { sampleOf } from "../../bench/suites/programs.js";
import { test } from "../hosts/support/sandbox.js";

function entry(contender: string, entrant: Partial<Entrant> = {}, workload = "work", threads = 1): Entry {
  const sample = async () => ({ value: 1 });
  return { workload, contender, threads, builds: [], start: () => ({ sample, ...entrant }) };
}

plainTest("contenders take turns, and one that cannot run or is wrong does not stop the others", async () => {
  const order: string[] = [];
  const stopped = new Set<string>();
  const noting = (name: string, entrant: Partial<Entrant> = {}) =>
    entry(name, {
      fingerprint: "same",
      sample: async () => ({ value: order.push(name) }),
      stop: async () => void stopped.add(name),
      ...entrant,
    });
  const entries = [
    noting("a"),
    { ...entry("absent"), start: () => Promise.reject(new Skip("no compiler")) },
    noting("astray", { fingerprint: "other" }),
    noting("b", { check: () => Promise.reject(new Error("lost")) }),
    noting("c"),
  ];
  expect(await takeTurns(entries, { rounds: 2, milliseconds: 1, warmUp: 1 }, () => {})).toEqual([
    { samples: [{ value: 1 }, { value: 4 }] },
    { skipped: "no compiler" },
    { failed: "its trial gave other, and that of a same" },
    { failed: "lost" },
    { samples: [{ value: 3 }, { value: 6 }] },
  ]);
  expect(order.join("")).toBe("abcabc");
  expect(stopped.size).toBe(4);
});

describe("a run", () => {
  async function run(values: number[], ...args: string[]) {
    const entries = (threads: number) =>
      ["one", "two"].map((workload) => {
        const left = [...values];
        const sample = async () => ({ value: left.shift() ?? expect.fail("spent"), counts: { commits: 3, aborts: 1 } });
        return entry("only", { sample }, workload, threads);
      });
    const suites: Suite[] = [{ name: "pretend", unit: "units", threads: [1, 2], rounds: 3, entries }];
    let printed = "";
    const output = { print: (text: string) => (printed += text), progress() {} };
    return { isRight: await runSuites(suites, readOptions(args, suites), output), printed };
  }

  plainTest("prints the median, the spread and the share of aborts", async () => {
    const { isRight, printed } = await run([30, 10, 20]);
    expect(isRight).toBe(true);
    expect(printed).toMatch(/\| one +\| 20 ±50% +\| 20 ±50% +\| 25% +\|/);
  });

  plainTest("says when a contender has failed", async () => {
    expect(await run([])).toEqual({
      isRight: false,
      printed: expect.stringContaining("FAILED: only on one, 1 thread"),
    });
  });

  test("with filters updates its part of the file", async ({ project }) => {
    const file = project.path("results.json");
    await run([1, 2, 3], "--json", file);
    await run([7, 9], "--json", file, "--workload", "one", "--threads", "2", "--rounds", "2");
    const figures = readResults(file).map(({ workload, threads, median }) => `${workload} ${threads}: ${median}`);
    expect(figures).toEqual(["one 1: 2", "one 2: 8", "two 1: 2", "two 2: 2"]);
  });

  test.for(['{ "name": "mine" }', "null", "{"])("leaves a file that holds %s alone", async (text, { project }) => {
    project.write({ "other.json": text });
    await expect(run([1, 2, 3], "--json", project.path("other.json"))).rejects.toThrow("other.json");
    expect(project.read("other.json").toString()).toBe(text);
  });

  plainTest("refuses a name that it does not know", () =>
    expect(run([], "--workload", "three")).rejects.toThrow('there is no workload "three" here, only one, two'),
  );
});

plainTest("a run of everything is of the timed suites, and a named suite runs whole", () => {
  const heatsOf = (...args: string[]) => choose(SUITES, readOptions(args, SUITES));
  const sizeOfEngines = (...args: string[]) =>
    heatsOf(...args).flatMap(({ suite, entries }) => (suite.name === "engines" ? entries : [])).length;
  expect(heatsOf().filter(({ suite }) => suite.isCounted)).toEqual([]);
  expect(sizeOfEngines()).toBeGreaterThan(0);
  expect(sizeOfEngines()).toBeLessThan(sizeOfEngines("engines"));
});

plainTest("a program's phases are added up", () => {
  const phase = "Parallel phase: 1.5 ms, 20 commits, 3 aborts.\n";
  expect(sampleOf(`${phase}Checked.\n${phase}`)).toEqual({ value: 3, counts: { commits: 40, aborts: 6 } });
  expect(() => sampleOf("Checked.\n")).toThrow("no parallel phase");
});
