import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { MODULE_PACKAGE, repository, success, test } from "../hosts/support/sandbox.js";
import { isLongRun } from "../support/long.js";

const examples = join(repository, "examples");
const tsc = join(repository, "node_modules/typescript/bin/tsc");

test.for([".", "vite-page"])("the examples in %s type-check under strict", async (folder, { project }) => {
  expect(await project.node(tsc, "--project", join(examples, folder))).toEqual(success());
});

test.runIf(isLongRun)(
  "the examples compile without a warning, to TypeScript that type-checks under strict",
  async ({ project }) => {
    project.install("tstm", "@types/node", "piscina", "delaunator", "robust-predicates");
    project.write({
      ...MODULE_PACKAGE,
      "tsconfig.json": JSON.stringify({ extends: join(examples, "tsconfig.json"), include: ["compiled"] }),
    });
    const forNode = readdirSync(examples).filter((name) => !/^vite-page$|\.(?:md|json)$/.test(name));
    const paths = forNode.map((name) => join(examples, name));
    expect(await project.tstm("transform", ...paths, "--out", "compiled")).toMatchObject({ code: 0, stderr: "" });
    expect(project.read("compiled/bank.ts").toString()).toMatch(/TM_GTE\([^]*TM_INC\(/);
    expect(await project.node(tsc)).toEqual(success());
  },
);
