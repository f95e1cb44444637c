import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { type Outcome, repository, Sandbox, success } from "../hosts/support/sandbox.js";

// One sandbox, and so one cache: the examples are one program, which is compiled once.
const project = new Sandbox();
afterAll(() => project.remove());

function run(commandLine: string): Promise<Outcome> {
  const [example, ...args] = commandLine.split(" ");
  return project.tstm("run", join(repository, "examples", example), ...args);
}

function expectSuccess({ code, stdout, stderr }: Outcome, report: string | RegExp): void {
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(report);
}

test("npm start runs the bank", async () => {
  const args = ["--prefix", repository, "start", "--", "--workers", "3", "--accounts", "4", "--transactions", "5000"];
  project.env.npm_config_update_notifier = "false";
  const { code, stdout, stderr } = await project.start("npm", args).ended;
  expect(code, stderr).toBe(0);
  expect(stdout).toContain("The 4 accounts still hold 4000");
});

test.each([
  ["hash-table.ts --workers 3 --keys 8 --transactions 3000", "After 90000 operations"],
  ["array-queue.ts --workers 3 --capacity 4 --items 10000", "30000 items passed through 4 slots"],
  ["lru-cache.ts --workers 3 --lines 2 --buckets 4 --transactions 3000", "45000 lookups, each counted once"],
  ["kmeans/main.ts --workers 3 --points 1000 --dimensions 4 --clusters 5", /^1000 points.*sizes:( \d+){5}\n/],
  ["philosophers.ts --philosophers 3 --meals 200", "3 philosophers ate 200 meals each"],
  ["pipeline.ts --producers 2 --consumers 2 --capacity 2 --jobs 2000", "2000 jobs went"],
  ["interest/main.ts --workers 3 --periods 20001", /^60003 blocks took \d+ commits, and every balance is exact/],
  ["phased-table/main.ts --workers 3 --keys 32 --operations 10000", "120000 operations in 4 phases"],
  ["red-black-tree/main.ts --workers 3 --keys 64 --operations 10000", "The tree is balanced"],
  ["http-cache/main.ts --workers 2 --capacity 5 --requests 100", "2 workers answered 200 requests"],
])("%s", async (commandLine, report) => {
  expectSuccess(await run(commandLine), report);
});

test.each([
  ["bank.ts --workers 0", '--workers takes a positive whole number, not "0"'],
  ["bank.ts --wrokers 2", "--workers 4 --accounts 64"],
])("%s is refused", async (commandLine, message) => {
  expect(await run(commandLine)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(message) });
});

describe("k-means on a file", () => {
  test("finds two plain groups", async () => {
    project.write({ "groups.txt": "1 0.1 0.2\r\n2 0.3 -1e-1\r\n\r\n3 9.5 10\r\n4\t10.1  9.7\r\n5 .2 0\r\n" });
    expect(await run("kmeans/main.ts groups.txt --clusters 2 --workers 2")).toEqual(
      success(
        "5 points, 3 rounds. Cluster sizes: 2 3",
        "Every centre and every point's cluster equal the sequential run's.",
      ),
    );
  });

  test.each([
    ["a word", "1 0.5 0.5\n2 0.5 x\n", 'bad.txt:2: "x" is not a number'],
    ["a short line", "1 0.5 0.5\n\n2 0.5\n", "bad.txt:3: expected 2 features, found 1"],
    ["no ids", "0.5 0.5\n", 'bad.txt:1: the id "0.5" is not a whole number'],
    ["no points", "\n", "bad.txt holds no points"],
    ["too few points", "1 0.5\n", "1 points cannot fill 16 clusters"],
  ])("refuses %s", async (_, content, message) => {
    project.write({ "bad.txt": content });
    const outcome = await run("kmeans/main.ts bad.txt");
    expect(outcome).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(`error: ${message}`) });
  });

  test("refuses a file that is missing", async () => {
    const outcome = await run("kmeans/main.ts missing.txt");
    expect(outcome).toMatchObject({ code: 1, stderr: "error: cannot read missing.txt (ENOENT).\n" });
  });
});
