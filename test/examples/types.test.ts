import { join } from "node:path";
import { expect } from "vitest";
import { MODULE_PACKAGE, repository, success, test } from "../hosts/support/sandbox.js";

const examples = join(repository, "examples");
const tsc = join(repository, "node_modules/typescript/bin/tsc");

test("the examples type-check under strict", async ({ project }) => {
  expect(await project.node(tsc, "--project", examples)).toEqual(success());
});

test("the examples compile without a warning, to TypeScript that type-checks under strict", async ({ project }) => {
  project.install("tstm", "@types/node", "piscina");
  project.write({
    ...MODULE_PACKAGE,
    "tsconfig.json": JSON.stringify({ extends: join(examples, "tsconfig.json"), include: ["compiled"] }),
  });
  expect(await project.tstm("transform", examples, "--out", "compiled")).toMatchObject({ code: 0, stderr: "" });
  expect(project.read("compiled/bank.ts").toString()).toMatch(/TM_GTE\([^]*TM_INC\(/);
  expect(await project.node(tsc)).toEqual(success());
});
