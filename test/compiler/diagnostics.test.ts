// A fixture's comments say which diagnostic each line gets. A line without one must get none.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { catalogue } from "../../packages/transform/dist/diagnostics/catalogue.js";
import { repository } from "../hosts/support/sandbox.js";
import { compileText, compileOnDisk, fixtures, node } from "../support/compiling.js";

const paths = ["data", "effects", "syntax"].map((name) => join(fixtures, "diagnostics", `${name}.ts`));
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

test("a file that is nested too deeply is refused", () => {
  const { diagnostics } = compileText(`import { atomic } from "tstm";
    export const sum = atomic(() => ${"1 + ".repeat(6000)}1);`);
  expect(diagnostics.map(({ code }) => code)).toEqual([catalogue.tooDeep.code]);
});

test("the docs page is current", async () => {
  expect(readFileSync(join(repository, "docs/diagnostics.md"), "utf8")).toBe(
    await node(["scripts/diagnostics-page.js"]),
  );
});
