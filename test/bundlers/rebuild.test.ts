// A module is compiled again when its output would differ, even though its own text is the same.
import { utimesSync } from "node:fs";
import { describe, expect, onTestFinished } from "vitest";
import { test, tsconfig } from "../hosts/support/sandbox.js";
import { buildOnce, drivers, type Report } from "./support/drivers.js";
import { NOTES, outputOf, SOON, WITH_BLOCK, WITHOUT_BLOCK } from "./support/notes.js";

describe.each(Object.entries(drivers))("%s in watch mode", (_, driver) => {
  test("follows a new block, a class that is imported as a type, and the options", async ({ project }) => {
    const item = (base: string): string =>
      `import { Shared } from "tstm";\nexport class Item ${base} { weight = 0; }\nexport type Unused = Shared;`;
    project.install("tstm");
    project.write({
      ...NOTES,
      "item.ts": item(""),
      "scale.ts": `import type { Item } from "./item.js";\nexport const load = (item: Item) => { item.weight += 1; };`,
      "main.ts": `${NOTES["main.ts"]}export { load } from "./scale.js";`,
    });
    let latest: Report | undefined;
    const close = await driver(project, (report) => (latest = report));
    onTestFinished(async () => void (await close()));
    const output = (): string => project.read("out/main.mjs").toString();
    const expectBuilt = async (result: string): Promise<void> => {
      await expect.poll(() => latest, SOON).toEqual({ errors: [], warnings: [] });
      await expect.poll(() => outputOf(project), SOON).toBe(result);
    };

    await expectBuilt("1 notes");
    project.write(WITH_BLOCK);
    await expectBuilt("0 notes");

    expect(output()).not.toContain('"weight"');
    project.write({ "item.ts": item("extends Shared") });
    await expect.poll(output, SOON).toContain('"weight"');

    project.write(tsconfig({ plugins: [{ transform: "tstm/tsc", semantik: false }] }));
    await expect.poll(() => latest?.errors.join(), SOON).toContain('did you mean "semantic"?');
    project.write({ ...tsconfig(), ...WITHOUT_BLOCK });
    await expectBuilt("1 notes");
  });
});

test("webpack's cache on disk gives way to a new block, and is used otherwise", async ({ project }) => {
  project.install("tstm");
  project.write({
    ...NOTES,
    "spy.cjs": `module.exports = function (code) {
      require("node:fs").appendFileSync(__dirname + "/built.log", require("node:path").basename(this.resourcePath) + " ");
      return code;
    };`,
  });
  const build = async (): Promise<string[]> => {
    project.write({ "built.log": "" });
    const cache = { type: "filesystem", cacheDirectory: project.path("../webpack-cache") };
    const module = { rules: [{ test: /\.ts$/, loader: project.path("spy.cjs") }] };
    expect(await buildOnce(drivers.webpack, project, { cache, module })).toEqual({ errors: [], warnings: [] });
    return project.read("built.log").toString().trim().split(" ").sort();
  };
  const age = (): void => project.list().forEach((name) => utimesSync(project.path(name), 1e9, 1e9));

  age();
  expect(await build()).toEqual(["attempt.ts", "main.ts", "notes.ts"]);
  project.write(WITH_BLOCK);
  expect([...new Set(await build())]).toEqual(["attempt.ts", "notes.ts"]);
  expect(await outputOf(project)).toBe("0 notes");
});
