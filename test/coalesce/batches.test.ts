// The programs hold their own tests, as in test/runtime.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fixtures, node, transform } from "../support/compiling.js";
import { inLongRun } from "../support/long.js";

test.each([
  ["counts", "static --factor 4"],
  ...inLongRun(["unmerging", "static --factor 16"]),
  ["unmerging", "dynamic"],
])("%s, with --coalesce %s", async (program, mode) => {
  const project = await transform(join(fixtures, `coalesce/${program}.ts`), "--js", "--coalesce", ...mode.split(" "));
  onTestFinished(() => rmSync(project, { recursive: true }));
  const path = join(project, `coalesce/${program}.js`);
  const report = await node(["--test-reporter=tap", path], { TSTM_HEAP_BYTES: String(4 << 20) });
  expect(report).toMatch(/^# pass [1-9]\d*\n# fail 0$/m);
});
