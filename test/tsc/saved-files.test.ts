import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { chmodSync, statSync } from "node:fs";
import { expect } from "vitest";
import { command, type Files, type Sandbox, success, test } from "../hosts/support/sandbox.js";
import { SAVED_FORMS } from "../hosts/support/saved-forms.js";
import { headlines, manifests } from "./support/projects.js";

function create(project: Sandbox, files: Files, options: object = {}): void {
  project.env.NO_COLOR = "1";
  project.install("tstm");
  project.write({ ...manifests({ type: "module" }, { lib: ["es2022"], types: [], ...options }), ...files });
}

test("every way to save a file builds and runs alike, with the same positions", async ({ project }) => {
  const source = `// The first line.
import { atomic } from "tstm";
import { kept } from "~/same.js";
export const größe = "é😀 " + atomic(() => /:\\d+:\\d+/.exec(new Error().stack!)![0]);
export type Kept = typeof kept;
`;
  const names = SAVED_FORMS.map(({ name }) => name.replace(/\.([cm]?)tsx?$/, ".$1js"));
  create(project, {
    ...Object.fromEntries(SAVED_FORMS.map(({ name, save }) => [`src/${name}`, save(source)])),
    "elsewhere/real.ts": "export const kept = 1;",
    "main.js": `for (const name of ${JSON.stringify(names)}) console.log((await import("./dist/" + encodeURIComponent(name))).größe);`,
  });
  project.link("src/same.ts", "../elsewhere/real.ts");
  project.write({
    "base.json": Buffer.from(`\ufeff${project.read("tsconfig.json")}`, "utf16le"),
    "tsconfig.json": `\ufeff{\r\n  // Shared.\r\n  "extends": "./base", "include": ["src",],
      "compilerOptions": { "sourceMap": true, "jsx": "react", "paths": { "~/*": ["./src/*"] } } }`,
  });
  expect(await project.tstm("build")).toEqual(success());
  const lines = (await project.node("main.js")).stdout.split("\n");
  for (const [index, name] of names.entries()) {
    const [word, line, column] = lines[index].split(":");
    const map = new TraceMap(project.read(`dist/${name}.map`).toString());
    const place = originalPositionFor(map, { line: Number(line), column: Number(column) - 1 });
    expect([word, place.line, place.column], name).toEqual(["é😀 ", 4, source.split("\n")[3].indexOf("new Error")]);
  }
});

test("a source that cannot be compiled is named, and nothing is written", async ({ project }) => {
  const files = {
    "src/deep.ts": `export const deep = ${"(".repeat(20_000)}1${")".repeat(20_000)};`,
    "src/old.ts": Buffer.from(`export {};\nconst word = "café";\n`, "latin1"),
  };
  create(project, files, { incremental: true });
  const { code, stdout } = await project.tstm("build");
  expect([code, headlines(stdout)]).toEqual([1, ["error TSTM5001", "src/deep.ts(1,1): error TSTM1002"]]);
  expect(stdout).toContain("src/old.ts:2: this line is not UTF-8; save the file as UTF-8\n");
  expect(project.list().filter((name) => name.endsWith(".js"))).toEqual([]);
});

test("output that cannot be written whole leaves what was there", async ({ project }) => {
  const long = `export const text = "${"x".repeat(100_000)}";`;
  create(project, { "src/a.ts": long, "src/b.ts": long, "src/c.ts": "1;", "dist/a.js": "earlier", "dist/c.js": "" });
  chmodSync(project.path("dist/c.js"), 0o755);
  // Stands in for a full disk.
  const limited = ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, command, "build"];
  const { code, stdout } = await project.start("sh", limited).ended;
  expect(code).not.toBe(0);
  expect(stdout).toMatch(/^(?:error TS5033: Could not write file '.*[ab]\.js': file too large\.\n){2}$/);
  expect(project.list("dist")).toEqual(["a.js", "c.js"]);
  expect(project.read("dist/a.js").toString()).toBe("earlier");
  expect(statSync(project.path("dist/c.js")).mode & 0o777).toBe(0o755);
});
