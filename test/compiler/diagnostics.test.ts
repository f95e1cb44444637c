// A fixture's comments say which diagnostic each line gets. A line without one must get none.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { catalogue } from "../../packages/transform/dist/diagnostics/catalogue.js";
import { repository } from "../hosts/support/sandbox.js";
import { compileText, compileOnDisk, fixtures, node } from "../support/compiling.js";
import { isLongRun } from "../support/long.js";

const paths = ["data", "effects", "syntax", "bounds"].map((name) => join(fixtures, "diagnostics", `${name}.ts`));
const expectedIn = (path: string) =>
  readFileSync(path, "utf8")
    .split("\n")
    .flatMap(
      (text, index) =>
        /\/\/ TSTM(\d+)$/
          .exec(text)
          ?.slice(1)
          .map((code) => `${index + 1}: ${code}`) ?? [],
    );

let program: ReturnType<typeof compileOnDisk>;
beforeAll(() => void (program = compileOnDisk(paths)));

test.each(paths)("%s", (path) => {
  const found = program.compiled(path).diagnostics.map(({ line, code }) => `${line}: ${code}`);
  expect([...new Set(found)]).toEqual(expectedIn(path));
});

test("a diagnostic names the calls that lead to the effect", () => {
  const diagnostic = program.compiled(paths[1]).diagnostics.find(({ chain }) => chain[0]?.text === "ping()")!;
  expect(diagnostic.chain.map(({ text }) => text)).toEqual(["ping()", "pong()", "setTimeout()"]);
  expect(diagnostic.help).toMatch(/Return a value.*afterCommit.*irrevocable/);
});

test("I/O is known without Node's types", () => {
  const { diagnostics } = compileText(`import { atomic } from "tstm";
    import { writeFileSync as save } from "node:fs";
    import assert from "assert";
    atomic(() => { save("a", ""); process.exit(); assert.ok(performance.now()); });`);
  expect(diagnostics.map(({ message }) => /but (\S+)/.exec(message)?.[1])).toEqual(["save()", "process.exit()"]);
});

const inBlock = (code: string) =>
  compileText(`import { atomic } from "tstm";\nexport const it = atomic(() => ${code});`);

test("a file that is nested too deeply is refused", () => {
  expect(inBlock(`${"1 + ".repeat(20_000)}1`).diagnostics).toMatchObject([{ code: catalogue.tooDeep.code, line: 2 }]);
  // The first is too much for TypeScript's parser, and the second for its binder.
  for (const code of [`${"(".repeat(20_000)}1${")".repeat(20_000)}`, `${"it && ".repeat(2000)}1`])
    expect(inBlock(code).diagnostics.map(({ code }) => code)).toEqual([catalogue.tooDeep.code]);
});

test.runIf(isLongRun)("code just within the limit of depth compiles", () => {
  const shapes = [
    `${"1 + ".repeat(980)}1`,
    `${"Date.now() > 0 && ".repeat(480)}1`,
    `""${".trim()".repeat(240)}`,
    `${"Math.abs(".repeat(160)}1${")".repeat(160)}`,
  ];
  expect(inBlock(`[${shapes.join(", ")}]`)).toMatchObject({ diagnostics: [], code: expect.stringContaining("TM_END") });
});

test("a file that is too large is refused", () => {
  const { diagnostics } = compileText("export {};\n".repeat(1_500_000));
  expect(diagnostics.map(({ code }) => code)).toEqual([catalogue.tooLarge.code]);
});

test("the docs page is current", async () => {
  expect(readFileSync(join(repository, "docs/diagnostics.md"), "utf8")).toBe(
    await node(["scripts/diagnostics-page.js"]),
  );
});
