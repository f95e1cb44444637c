import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { type Outcome, repository, Sandbox, success } from "../hosts/support/sandbox.js";
import { unlessQuick } from "../support/long.js";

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

type Case = [commandLine: string, report: string | RegExp];

test.each<Case>([
  ["philosophers.ts --philosophers 3 --meals 200", "3 philosophers ate 200 meals each"],
  ["interest/main.ts --workers 3 --periods 20001", /^60003 blocks took \d+ commits, and every balance is exact/],
  ["vacation/main.ts --workers 3 --relations 16 --requests 10000 --reserving 60", "They reconcile with the offers"],
  ...unlessQuick<Case>(
    ["hash-table.ts --workers 3 --keys 8 --transactions 3000", "After 90000 operations"],
    ["array-queue.ts --workers 3 --capacity 4 --items 10000", "30000 items passed through 4 slots"],
    ["lru-cache.ts --workers 3 --lines 2 --buckets 4 --transactions 3000", "45000 lookups, each counted once"],
    ["kmeans/main.ts --workers 3 --points 1000 --dimensions 4 --clusters 5", /^1000 points.*sizes:( \d+){5}$/m],
    ["pipeline.ts --producers 2 --consumers 2 --capacity 2 --jobs 2000", "2000 jobs went"],
    ["phased-table/main.ts --workers 3 --keys 32 --operations 10000", "120000 operations in 4 phases"],
    ["red-black-tree/main.ts --workers 3 --keys 64 --operations 10000", "The tree is balanced"],
    ["ssca2/main.ts --workers 3 --vertices 500", "is with its source, once, among 500 vertices"],
    ["genome/main.ts --workers 3 --gene 2000 --copies 8", "spell the gene of 2000 bases"],
    ["intruder/main.ts --workers 3 --flows 500", /The [1-9]\d+ planted attacks were found, and no others/],
    ["clomp/main.ts --workers 3 --parts 4 --zones 8 --crossing 50 --rounds 200", "25600 deposits, and every zone"],
    ["sorted-list/main.ts --workers 3 --keys 32 --updates 80 --operations 20000", "the list is in order"],
    ["labyrinth/main.ts --workers 3 --width 24 --height 20 --layers 3 --pairs 120", /Routed [1-9]\d+ of 120 pairs/],
    ["yada/main.ts --workers 3 --points 300", /Refined 602 triangles into \d{4}\./],
    ["bayes/main.ts --workers 3 --variables 12 --records 12001", /is acyclic, and its \d+ edges hold [1-9]\d of/],
    ["http-cache/main.ts --workers 2 --capacity 5 --requests 100", "2 workers answered 200 requests"],
  ),
])("%s", async (commandLine, report) => {
  expectSuccess(await run(commandLine), report);
});

test.each([
  ["bank.ts --workers 0", '--workers takes a positive whole number, not "0"'],
  ["genome/main.ts --gene 30 --read 32", "--read must be from 24 to --gene"],
  ["labyrinth/main.ts missing.txt", "error: cannot read missing.txt (ENOENT).\n"],
  ["yada/main.ts missing", "error: cannot read missing.node (ENOENT).\n"],
  ["bank.ts --wrokers 2", "--workers 4 --accounts 64"],
])("%s is refused", async (commandLine, message) => {
  expect(await run(commandLine)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(message) });
});

describe("k-means on a file", () => {
  test("finds two plain groups", async () => {
    project.write({ "groups.txt": "1 0.1 0.2\r\n2 0.3 -1e-1\r\n\r\n3 9.5 10\r\n4\t10.1  9.7\r\n5 .2 0\r\n" });
    const outcome = await run("kmeans/main.ts groups.txt --clusters 2 --workers 2");
    expect({ ...outcome, stdout: outcome.stdout.replace(/^Parallel phase: .*\n/, "") }).toEqual(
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
    ["too few points", "1 0.5\n", "1 points cannot fill 40 clusters"],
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

test("labyrinth leads two of three pairs through a wall with two doors", async () => {
  project.write({ "doors.txt": `d 3 5 1\n${[0, 2, 4].map((y) => `w 1 ${y} 0\np 0 ${y} 0 2 ${y} 0\n`).join("")}` });
  expectSuccess(await run("labyrinth/main.ts doors.txt"), "Routed 2 of 3 pairs");
});

test("yada refines a strip that has a segment along its inside", async () => {
  project.write({
    "strip.node": "6 2 0 0\n1 0 0\n2 40 0\n3 0 1\n4 40 1\n5 0 4\n6 40 4\n",
    "strip.ele": "4 3 0\n1 1 2 3\n2 2 4 3\n3 3 4 5\n4 4 5 6\n",
    "strip.poly": "0 2 0 0\n1 0\n1 3 4\n0\n",
  });
  expectSuccess(await run("yada/main.ts strip --angle 20"), /Refined 4 triangles into \d{2,3}\./);
});
