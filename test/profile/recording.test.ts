import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Profile } from "../../packages/transform/dist/profile/format.js";
import { findChromium, launchChromium } from "../browser/support/chromium.js";
import { type Outcome, refusal, repository, Sandbox, tsconfig } from "../hosts/support/sandbox.js";
import { inLongRun } from "../support/long.js";

// One sandbox, so that the programs are compiled once.
const project = new Sandbox();
afterAll(() => project.remove());

async function record(name: string, ...args: string[]): Promise<Outcome & { profile: Profile }> {
  const program = join(repository, "test/profile/programs", `${name}.ts`);
  const outcome = await project.tstm("profile", "--profile", `out/${name}.json`, program, ...args);
  expect(outcome.stderr).toContain(`Wrote out/${name}.json and out/${name}.html`);
  return { ...outcome, profile: JSON.parse(project.read(`out/${name}.json`).toString()) as Profile };
}

describe("a profile of one thread", () => {
  const named = (suffix: string) => `test/profile/programs/kinds.ts:${suffix}`;
  const block = (name: string) => run.profile.blocks.find((each) => each.name === name)!;
  let run: Awaited<ReturnType<typeof record>>;
  beforeAll(async () => void (run = await record("kinds", "--factor", "x")));

  test("leaves the program's arguments and output alone", () => {
    expect(run).toMatchObject({ code: 0, stdout: "SyntaxError\nsecond\nwoken 1103 --factor x\n" });
    expect(run.stderr).toMatch(/^scan .* 3,000 /m);
  });

  test("counts what each block does", () => {
    const counts = { commits: 100, nestedRuns: 1, meanWrites: 2, compares: 100, increments: 200, promotions: 0 };
    expect(block(named("transfer#1"))).toMatchObject({ ...counts, line: 11 });
    expect(block(named("promote#1"))).toMatchObject({ commits: 2, promotions: 2 });
    expect(block("<script>outer</script>")).toMatchObject({ commits: 1, increments: 2 });
    expect(block("deferring")).toMatchObject({ commits: 1, promotions: 0 });
    expect(block(named("(top level)#1"))).toMatchObject({ commits: 1, compares: 1 });
    expect(block("throwing")).toMatchObject({ commits: 0, aborts: { exception: 1 } });
    expect(block("waiting")).toMatchObject({ commits: 1, aborts: { retry: 1 } });
  });

  test("sees the reads of long transactions in a calm", () => {
    expect(block("scan").meanReads).toBeGreaterThanOrEqual(40);
  });

  test("counts transitions", () => {
    const from = (name: string) =>
      run.profile.transitions.filter((each) => each.from === name).map(({ to, count }) => [to, count]);
    expect(from(named("transfer#1"))).toEqual([
      [named("transfer#1"), 99],
      ["scan", 1],
    ]);
    expect(from("deferring")).toEqual([[named("promote#1"), 1]]);
  });

  test.runIf(findChromium())("has a report in which sources and names stay text", async () => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.goto(pathToFileURL(project.path("out/kinds.html")).href);
      expect(await page.locator("script, img, link").count()).toBe(0);
      expect((await page.locator("h3").allTextContents()).join()).toContain("<script>outer</script>");
      expect((await page.locator("pre").allTextContents()).join()).toContain("// </pre><img src=x>");
      expect(await page.locator(".matrix").first().locator("td").allTextContents()).toContain("99%");
    } finally {
      await browser.close();
    }
  });
});

test("an abort names its cause and its field", async () => {
  const { profile } = await record("conflicts");
  const losses = profile.blocks.map(({ name, aborts, fields }) => [
    name,
    [...Object.entries(aborts).filter(([, count]) => count > 0), ...fields.map(Object.values)].flat().join(" "),
  ]);
  expect(Object.fromEntries(losses)).toEqual({
    field: "read 1 Shop.price 1",
    comparison: "compare 1 Shop.stock 1",
    element: "read 1 Shop.shelves[] 1",
    "loose element": "read 1 SharedArray[] 1",
    entry: "read 1 Shop.orders[] 1",
  });
});

test.each([["exit", 3], ...inLongRun<[string, number]>(["kill", 137])])(
  "workers count however they end, and the process by %s",
  async (way, code) => {
    mkdirSync((project.env.TMPDIR = project.path(`temporary-${way}`)));
    const run = await record("endings", way);
    expect(run).toMatchObject({ code, profile: { threads: 5 } });
    expect(run.profile.blocks.find(({ name }) => name === "count")).toMatchObject({ commits: 40, increments: 40 });
    expect(project.list(`temporary-${way}`)).toEqual([]);
  },
);

test("a run that records nothing replaces nothing", async () => {
  const files = { "tstm.profile.json": `{ "format": "tstm-profile"`, "data.json": `{ "precious": true }` };
  project.write({ ...files, ...tsconfig(), "idle.js": "" });
  const outcomes = await Promise.all([
    project.tstm("profile", "idle.js"),
    project.tstm("profile", "absent.ts"),
    project.tstm("profile", "--profile", "data.json", "idle.js"),
    project.tstm("profile", "--profile", "idle.js/a.json", "idle.js"),
  ]);
  expect(outcomes).toEqual([
    refusal("idle.js ran no block, so no profile is written"),
    refusal("cannot find absent.ts"),
    refusal("data.json is not a profile; remove it, or name another with --profile"),
    refusal("cannot write idle.js/a.json: idle.js is a file"),
  ]);
  for (const [name, text] of Object.entries(files)) expect(project.read(name).toString()).toBe(text);
});
