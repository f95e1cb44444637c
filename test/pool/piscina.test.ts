import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { repository, Sandbox } from "../hosts/support/sandbox.js";

// One sandbox, and so one cache: the programs are compiled once.
const project = new Sandbox();
afterAll(() => project.remove());

async function resultOf(program: string, ...args: string[]): Promise<unknown> {
  const { code, stdout, stderr } = await project.tstm("run", join(repository, "test/pool/programs", program), ...args);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return JSON.parse(stdout);
}

test("a pool's workers inherit the heap, which outlives them", async () => {
  expect(await resultOf("main.ts", "inherited")).toEqual({ threads: 3, count: 30_003, afterSecondPool: 31_003 });
});

test("tokens serve as tasks and results, a task can wait, and one that throws is undone", async () => {
  expect(await resultOf("main.ts", "tokens")).toEqual({
    released: ["made here"],
    failure: "the task failed",
    counts: [
      ["made here", 10_001],
      ["made by a task", 20_000],
    ],
  });
});

test("a pool that started before tstm was imported has no heap until a token brings it", async () => {
  expect(await resultOf("early-pool.ts")).toEqual({ failure: expect.stringContaining("has no heap"), count: 2000 });
});

test.each(["norec", "tl2"])(
  "under %s, an aborted task's irrevocable block is dropped, and the other tasks go on",
  async (engine) => {
    expect(await resultOf("main.ts", "aborted", engine)).toEqual({ failure: "AbortError", count: 2000 });
  },
);
