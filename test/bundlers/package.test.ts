import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { repository, Sandbox, success } from "../hosts/support/sandbox.js";
import { pack, succeed } from "./support/packed.js";

const project = new Sandbox();
let tarball: string;
beforeAll(async () => void (tarball = await pack(project)));
afterAll(() => project.remove());

const tool = (name: string): string => join(repository, "node_modules/.bin", name);

test("publint has nothing to say", async () => {
  expect(await succeed(project, ".", tool("publint"), "run", tarball, "--strict", "--level", "warning")).toContain(
    "All good",
  );
});

test("arethetypeswrong finds no problem in any entry", async () => {
  expect(await succeed(project, ".", tool("attw"), tarball, "--no-definitely-typed")).toContain("No problems found");
});

test("CommonJS and ES modules share one Shared, for tsc and for the compiler", async () => {
  project.install("tstm");
  const compilerOptions = { module: "node16", strict: true, noEmit: true, lib: ["es2023", "webworker"], types: [] };
  project.write({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "counter.cts": `import { Shared } from "tstm";\nexport class Counter extends Shared { value = 0; }`,
    "main.mts": `import { atomic, root, type Shared } from "tstm";
import { Counter } from "./counter.cjs";
const counter = root("counter", () => new Counter()) satisfies Shared;
console.log(atomic(() => ++counter.value));`,
  });
  expect(await project.node(join(repository, "node_modules/typescript/bin/tsc"))).toEqual(success());
  expect(await project.tstm("run", "main.mts")).toEqual(success("1"));
});
