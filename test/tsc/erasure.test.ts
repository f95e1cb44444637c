// A library has all its exports instrumented, tsc emits it, and files that tstm does not concern are passed over.
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { command } from "../hosts/support/sandbox.js";
import { emptyProject, fixtures, node } from "../support/compiling.js";
import { erase, injectAborts, recordsOf } from "../support/oracle.js";

const folder = join(fixtures, "erasure");
const programs = readdirSync(folder).flatMap((name) => /^(?!record)(.*)\.ts$/.exec(name)?.[1] ?? []);

let erased: string;
let built: string;
beforeAll(async () => {
  erased = erase(folder);
  built = emptyProject();
  cpSync(folder, built, { recursive: true });
  const compilerOptions = {
    target: "es2022",
    module: "nodenext",
    types: ["node"],
    skipLibCheck: true,
    composite: true,
  };
  writeFileSync(join(built, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  await node([command, "build"], {}, built);
  injectAborts(built);
  return () => [erased, built].forEach((project) => rmSync(project, { recursive: true }));
});

test.each(programs)(
  "built as a library, with each block undone once, %s gives what its erased form does",
  async (program) => {
    const [expected, actual] = await Promise.all([recordsOf(erased, program), recordsOf(built, program)]);
    expect(expected[0]).not.toBe("");
    expect(actual).toEqual(expected);
  },
);
