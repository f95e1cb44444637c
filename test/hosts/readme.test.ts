import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { repository, test } from "./support/sandbox.js";

const readme = readFileSync(join(repository, "README.md"), "utf8");
const [source, compiled, program] = [...readme.matchAll(/```ts\n([^]*?)```/g)].map(([, code]) => code);
const flush = (code: string) => code.replace(/^ +/gm, "");

test("the README's example compiles to what stands beside it", async ({ project }) => {
  project.write({ "bank.ts": source });
  expect(flush((await project.tstm("transform", "bank.ts")).stdout)).toContain(flush(compiled));
});

test("the README's program prints what it says", async ({ project }) => {
  project.write({ "package.json": '{ "type": "module" }', "main.ts": program });
  expect(await project.tstm("run", "main.ts")).toMatchObject({
    code: 0,
    stderr: "",
    stdout: `${/\/\/ (\d+)/.exec(program)![1]}\n`,
  });
});
