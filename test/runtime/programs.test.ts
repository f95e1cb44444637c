// The programs hold their own tests, because they have to pass through the compiler and be loaded by real workers.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { fixtures, node, transform } from "../support/compiling.js";

const folder = join(fixtures, "programs");
const programs = readdirSync(folder).flatMap((name) => /^(?!support)(.*)\.ts$/.exec(name)?.[1] ?? []);

async function run(project: string, program: string, env: NodeJS.ProcessEnv): Promise<void> {
  const report = await node(["--test-reporter=tap", join(project, `${program}.js`)], env);
  expect(report).toMatch(/^# pass [1-9]\d*\n# fail 0\n# cancelled 0\n# skipped 0$/m);
}

describe.each([
  { name: "lifted", flags: [], env: { LIFTED: "yes" }, chosen: programs },
  // Without WebAssembly and with every fence, as on ARM or under a strict page policy.
  {
    name: "not lifted, portable",
    flags: ["--no-semantic"],
    env: { TSTM_PORTABLE: "1" },
    chosen: ["lifting", "isolation", "control"],
  },
])("$name", ({ flags, env, chosen }) => {
  let project: string;
  beforeAll(async () => {
    project = await transform(folder, "--js", ...flags);
    return () => rmSync(project, { recursive: true });
  });

  test.each(chosen)("%s", (program) => run(project, program, env));
});
