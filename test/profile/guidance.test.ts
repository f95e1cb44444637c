import { afterAll, beforeAll, expect, test } from "vitest";
import type { Flags } from "../../packages/transform/dist/options.js";
import type { Profile } from "../../packages/transform/dist/profile/format.js";
import { readProfile } from "../../packages/transform/dist/profile/read.js";
import { Inputs } from "../../packages/transform/dist/project/inputs.js";
import { compileProgram } from "../../packages/transform/dist/project/program.js";
import { MODULE_PACKAGE, refusal, Sandbox, success, tsconfig } from "../hosts/support/sandbox.js";
import { block, profileOf, transition } from "./prepared.js";

const SOURCE = `import { atomic, Shared, stats } from "tstm";
declare const console: { log(value: unknown): void };
class Tally extends Shared { count = 0; }
const tally = new Tally();
function hot(): void {
  for (let turn = 0; turn < 800; turn++) atomic(() => { tally.count += 1; });
}
function cold(): void {
  for (let turn = 0; turn < 8; turn++) atomic(() => { tally.count += 2; });
}
function pair(): void {
  atomic(() => { tally.count += 3; }, { name: "first" });
  atomic(() => { tally.count += 4; }, { name: "second" });
}
export function unused(): void {
  for (let turn = 0; turn < 8; turn++) atomic(() => { tally.count += 5; });
}
hot(); cold(); pair();
console.log(stats().commits < 400 ? "merged" : "apart");
`;
const [HOT, COLD] = ["main.ts:hot#1", "main.ts:cold#1"];
const project = new Sandbox();
let prepared: Profile;

beforeAll(async () => {
  project.write({ ...MODULE_PACKAGE, ...tsconfig({}, { files: ["main.ts"] }), "main.ts": SOURCE });
  expect(await project.tstm("profile", "main.ts")).toMatchObject({ code: 0, stdout: "apart\n" });
  const { blocks } = readProfile(project.path("tstm.profile.json"), new Inputs());
  prepared = profileOf(
    blocks.map(({ name, hash }) => block(name, { hash, share: name === COLD ? 0.01 : 0.3 })),
    [transition(HOT, HOT), transition(COLD, COLD), transition("first", "second"), transition("second", HOT)],
  );
});
afterAll(() => project.remove());

function compile(source: string, profile: Profile = prepared, flags: Flags = {}) {
  const plugin = { transform: "tstm/tsc", coalesce: "profile", profile: "saved.json" };
  const [main, config] = [project.path("edited/main.ts"), tsconfig({ plugins: [plugin] })["tsconfig.json"]];
  project.write({ "edited/main.ts": source, "edited/saved.json": JSON.stringify(profile) });
  project.write({ "edited/package.json": "{}", "edited/tsconfig.json": config });
  const { report, diagnostics, code } = compileProgram({ roots: [main], flags, inputs: new Inputs() }).compiled(main);
  return {
    verdicts: report.merges.map(({ reason }) => reason ?? "merged"),
    warnings: diagnostics.map(({ message }) => message),
    code,
  };
}

test("only what the profile picks is merged, also after edits elsewhere and a new layout", () => {
  const edited = SOURCE.replace("function hot", "export const other = () => atomic(() => tally.count);\nfunction hot");
  const { verdicts, warnings, code } = compile(edited.replace("+= 1; }", "+= 1 // one\r\n}"));
  expect(verdicts).toEqual([
    "merged",
    `${COLD} is not frequent: 1% of the run, under --min-share 10`,
    "merged",
    "the profile has no commit of main.ts:unused#1",
  ]);
  expect(warnings).toEqual([]);
  expect(code).not.toContain("tstm/profile");
});

test("a changed block is reported, and not merged", () => {
  const { verdicts, warnings } = compile(SOURCE.replace("+= 1", "+= 9"), prepared, { minShare: 1 });
  expect(verdicts.slice(0, 2)).toEqual([`the profile is stale: ${HOT} has changed`, "merged"]);
  expect(warnings).toEqual([`The profile is stale: ${HOT} has changed. Record it again with tstm profile.`]);
});

test("a block that is gone, and another program's profile, are reported", () => {
  expect(compile(SOURCE.replaceAll("hot", "warm")).warnings).toEqual([expect.stringContaining(`${HOT} is gone`)]);
  const foreign = profileOf([block("elsewhere", { file: "other.ts" })], []);
  expect(compile(SOURCE, foreign).warnings).toEqual([expect.stringContaining("no block of this program")]);
});

test("the loader's cache follows the profile", async () => {
  const run = (profile: Profile) => {
    project.write({ "tstm.profile.json": JSON.stringify(profile) });
    return project.tstm("run", "--coalesce", "profile", "--factor", "8", "main.ts");
  };
  expect(await run(prepared)).toEqual(success("merged"));
  expect(await run({ ...prepared, transitions: [] })).toEqual(success("apart"));
  expect(await run({ ...prepared, version: 2 })).toEqual(
    refusal(
      "the profile tstm.profile.json has version 2, which is newer than this tstm reads (1); " +
        "upgrade tstm, or record it again with tstm profile",
    ),
  );
});

function read(content: string | Buffer): Profile {
  project.write({ "read.json": content });
  return readProfile(project.path("read.json"), new Inputs());
}

test("a byte-order mark, CRLF and UTF-16 are no damage", () => {
  const text = `\ufeff${JSON.stringify(prepared, undefined, 2).replaceAll("\n", "\r\n")}`;
  for (const saved of [text, Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()])
    expect(read(saved)).toEqual(prepared);
});

test("a missing or damaged profile is refused, with the fault and the remedy", () => {
  const text = JSON.stringify(prepared);
  expect(() => readProfile(project.path("none.json"), new Inputs())).toThrow(/is missing; record it with tstm profile/);
  expect(() => read(text.slice(0, 99))).toThrow(/is damaged: it is not JSON; record it again with tstm profile$/);
  expect(() => read("null")).toThrow(/is damaged, or no profile/);
  expect(() => read(text.replace(/"share":[\d.]+/, `"share":"1"`))).toThrow(/blocks\[0\]\.share must be a number/);
  expect(() => read(JSON.stringify({ ...prepared, transitions: [null] }))).toThrow(/transitions\[0\] must be an obj/);
});
