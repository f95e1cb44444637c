// The erased program is the oracle: compiling changes no result, whatever the options and however often a block runs.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { fixtures, transform, typeCheck } from "../support/compiling.js";
import { erase, injectAborts, recordsOf, sourcesIn } from "../support/oracle.js";
import { inLongRun } from "../support/long.js";

const folder = join(fixtures, "erasure");
const programs = readdirSync(folder).flatMap((name) => /^(?!record)(.*)\.ts$/.exec(name)?.[1] ?? []);
const remove = (project: string) => () => rmSync(project, { recursive: true });

let erased: string;
beforeAll(() => remove((erased = erase(folder))));

describe.each([
  { name: "lifted", flags: [], aborts: false },
  { name: "lifted, each block undone once", flags: [], aborts: true },
  ...inLongRun({ name: "not lifted, each block undone once", flags: ["--no-semantic"], aborts: true }),
])("$name", ({ flags, aborts }) => {
  let compiled: string;
  beforeAll(async () => {
    compiled = await transform(folder, "--js", ...flags);
    return remove(aborts ? injectAborts(compiled) : compiled);
  });

  test.each(programs)("%s", async (program) => {
    const [expected, actual] = await Promise.all([recordsOf(erased, program), recordsOf(compiled, program)]);
    expect(expected[0]).not.toBe("");
    expect(actual).toEqual(expected);
  });
});

test("the fixtures type-check under strict", () => typeCheck(folder, sourcesIn(folder)));

test.each([[[]], ...inLongRun([["--no-semantic"]])])("so does their compiled form %j", async (flags) => {
  const compiled = await transform(folder, ...flags);
  await typeCheck(compiled, sourcesIn(compiled)).finally(remove(compiled));
});
