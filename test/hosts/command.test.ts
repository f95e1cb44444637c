import { expect } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { digest } from "../../packages/transform/dist/project/inputs.js";
import { refusal, success, test, tsconfig, type Files } from "./support/sandbox.js";

const SOURCES = { "src/a.ts": "export const a: number = 1;\n", "src/b.ts": "export const b: number = 2;\n" };

test("--version prints the package's version", async ({ project }) => {
  expect(await project.tstm("--version")).toEqual(success(manifest.version));
});

test("--help names the commands, and a command's help its options", async ({ project }) => {
  expect((await project.tstm("--help")).stdout).toMatch(/run .*transform .*check .*explain /s);
  expect((await project.tstm("transform", "--help")).stdout).toMatch(/--no-semantic.*--out.*--js.*--watch/s);
});

test("a misspelt option gets a suggestion", async ({ project }) => {
  const { code, stderr } = await project.tstm("check", "--no-sematic", "a.ts");
  expect(code).toBe(1);
  expect(stderr).toContain("Did you mean --no-semantic?");
});

const plugin = (settings: object): Files => tsconfig({ plugins: [{ transform: "tstm/tsc", ...settings }] });

type Case = [line: string, cause: string, files?: Files];

test.for<Case>([
  ["run gone.ts", "cannot find gone.ts"],
  ["run src", "src is a folder, not a file"],
  ["run notes.txt", "notes.txt is not a TypeScript or JavaScript program", { "notes.txt": "" }],
  ["check gone.ts", "cannot find gone.ts"],
  ["check text", "text has no TypeScript sources", { "text/notes.txt": "" }],
  ["explain a.js", "a.js is not TypeScript (.ts, .tsx, .mts or .cts)", { "a.js": "" }],
  ["transform src", "a folder or several files need --out DIR"],
  ["transform src/a.ts --watch", "--watch needs --out DIR"],
  ["transform src --out src", "--out src is on top of the sources in src"],
  ["transform src/a.ts --out .", "--out . is on top of the sources in src/a.ts"],
  ["transform src --out taken", "--out taken is a file, not a folder", { taken: "mine" }],
  [
    "transform main.ts --out src",
    "--out is on top of the sources: it holds src/a.ts",
    { "main.ts": `import "./src/a.js";`, ...tsconfig() },
  ],
  ["transform src --out taken/out", "cannot write taken/out/a.ts: not a directory", { taken: "mine", ...tsconfig() }],
  [
    "transform src --out out",
    "cannot write out/b.ts: it is a folder",
    {
      "out/a.ts": "earlier",
      "out/.tstm-output.json": `{ "a.ts": "${digest("earlier")}" }`,
      "out/b.ts/mine": "",
      ...tsconfig(),
    },
  ],
  [
    "transform src --out out",
    "--out would overwrite out/b.ts, which is not tstm's output; move or delete it",
    { "out/b.ts": "mine", ...tsconfig() },
  ],
  ...["run main.ts", "check main.ts", "transform main.ts --out out"].map((line): Case => [
    line,
    `cannot find "./gone.js", which src/c.ts imports`,
    { "main.ts": `import "./src/c.js";`, "src/c.ts": `export * from "./gone.js";`, ...tsconfig() },
  ]),
  ["run main.cts", `cannot find "gone", which main.cts imports`, { "main.cts": `import "gone";`, ...tsconfig() }],
  [
    "transform src --out out --js",
    "src/a.ts and src/a.tsx would both become out/a.js",
    { "src/a.tsx": "", ...tsconfig() },
  ],
  ["check src", "tsconfig.json:1:23: '}' expected.", { "tsconfig.json": `{ "compilerOptions": {` }],
  ["check src", `tsconfig.json: tstm option "semantic" must be true or false`, plugin({ semantic: "no" })],
  [
    "run src/a.ts",
    `tsconfig.json: unknown tstm option "sematic"; did you mean "semantic"?`,
    plugin({ sematic: false }),
  ],
  [
    "run old.ts",
    "old.ts:2: this line is not UTF-8; save the file as UTF-8",
    { "old.ts": Buffer.from(`export {};\nconsole.log("café");\n`, "latin1"), ...tsconfig() },
  ],
])("`tstm %s` says: %s", async ([line, cause, extra], { project }) => {
  const files = { ...SOURCES, ...extra };
  project.write(files);
  expect(await project.tstm(...line.split(" "))).toEqual(refusal(cause));
  expect(project.list()).toEqual(Object.keys(files).sort());
  for (const [name, content] of Object.entries(files)) expect(project.read(name)).toEqual(Buffer.from(content));
});

test("--out cannot reach the sources through a link", async ({ project }) => {
  project.write(SOURCES);
  project.link("out", "src");
  expect(await project.tstm("transform", "src", "--out", "out")).toEqual(
    refusal("--out out is on top of the sources in src"),
  );
});
