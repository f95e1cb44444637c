import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import forEsbuild from "tstm/esbuild";
import forRollup from "tstm/rollup";
import forVite from "tstm/vite";
import forWebpack from "tstm/webpack";
import { describe, expect } from "vitest";
import { type Sandbox, test, tsconfig } from "../hosts/support/sandbox.js";
import { buildOnce, drivers } from "./support/drivers.js";
import { NOTES, outputOf, WITH_BLOCK } from "./support/notes.js";

const blockCalling = (...calls: string[]): string => `import { atomic } from "tstm";
declare const unknown: any;
export function run(): void {
${calls.map((call) => `  atomic(() => ${call});\n`).join("")}}
`;

describe.each(Object.entries(drivers))("%s", (_, driver) => {
  test("reports errors at their lines, with the ways out", async ({ project }) => {
    project.write({
      ...NOTES,
      "main.ts": blockCalling("console.log(1)", "setTimeout(run)"),
      ...tsconfig({ lib: ["es2022", "dom"] }),
    });
    const errors = (await buildOnce(driver, project)).errors.join("\n");
    expect(errors).toMatch(/main\.ts:4:16[^]*TSTM\d+: [^]*afterCommit[^]*main\.ts:5:16/);
  });

  test("reports a warning at its line, and nothing from files outside the bundle", async ({ project }) => {
    project.write({ ...NOTES, "main.ts": blockCalling("unknown()"), "broken.ts": "export const = ;" });
    expect(await buildOnce(driver, project)).toEqual({
      errors: [],
      warnings: [expect.stringMatching(/main\.ts:4:16[^]*TSTM\d+: /)],
    });
  });

  test("takes files as people save them", async ({ project }) => {
    const utf16 = (text: unknown): Buffer => Buffer.from(`\uFEFF${text}`, "utf16le");
    project.install("tstm");
    project.write({
      ...NOTES,
      "main.ts": utf16(NOTES["main.ts"]),
      "notes.ts": utf16(NOTES["notes.ts"]),
      "attempt.ts": `\uFEFF${WITH_BLOCK["attempt.ts"]}`.replaceAll("\n", "\r\n"),
    });
    expect(await buildOnce(driver, project)).toEqual({ errors: [], warnings: [] });
    expect(await outputOf(project)).toBe("0 notes");
  });
});

describe("it warns if the bundler puts another file in the place of one that a block calls", () => {
  const standIn = (project: Sandbox): string => project.path("stand-in.ts");
  const aliases = {
    vite: (project) => ({ resolve: { alias: { "#notes": standIn(project) } } }),
    rollup: (project) => ({
      plugins: [{ name: "alias", resolveId: (id) => (id === "#notes" ? standIn(project) : null) }, forRollup()],
    }),
    esbuild: () => ({ platform: "browser" }),
    webpack: () => ({ resolve: { conditionNames: ["browser"] } }),
  };
  test.for(Object.keys(aliases))("%s", async (name, { project }) => {
    project.write({
      ...NOTES,
      "package.json": JSON.stringify({
        type: "module",
        imports: { "#notes": { browser: "./stand-in.ts", default: "./notes.ts" } },
      }),
      "main.ts": String(WITH_BLOCK["attempt.ts"]).replace("./notes.js", "#notes"),
      "stand-in.ts": NOTES["notes.ts"],
    });
    expect(await buildOnce(drivers[name], project, aliases[name](project))).toEqual({
      errors: [],
      warnings: [expect.stringMatching(/takes "#notes" for .*stand-in\.ts, but tstm compiled .*notes\.ts/)],
    });
    project.write({ "main.ts": String(NOTES["attempt.ts"]).replace("./notes.js", "#notes") });
    expect(await buildOnce(drivers[name], project, aliases[name](project))).toEqual({ errors: [], warnings: [] });
  });
});

test("a file that only the bundler finds is refused if it changes one that is bundled already", async ({ project }) => {
  project.write({
    ...NOTES,
    ...WITH_BLOCK,
    ...tsconfig({}, { files: ["main.ts"] }),
    "notes.ts": `import "alias";\n${NOTES["notes.ts"]}`,
    "main.ts": `import "./notes.js";`,
  });
  const options = { alias: { alias: "./attempt.ts" } };
  expect((await buildOnce(drivers.esbuild, project, options)).errors).toEqual([
    expect.stringMatching(/attempt\.ts is found too late: with it, .*notes\.ts compiles differently/),
  ]);
  project.write(tsconfig());
  expect((await buildOnce(drivers.esbuild, project, options)).errors).toEqual([]);
});

describe("a plugin that comes between the disk and tstm fails the build", () => {
  test("by loading a file", async ({ project }) => {
    project.write({ ...NOTES, ...WITH_BLOCK });
    const load = () => ({ contents: NOTES["notes.ts"], loader: "ts" });
    const greedy = { name: "greedy", setup: (build) => build.onLoad({ filter: /notes\.ts$/ }, load) };
    const { errors } = await buildOnce(drivers.esbuild, project, { plugins: [greedy, forEsbuild()] });
    expect(errors).toEqual([expect.stringMatching(/kept .*notes\.ts from tstm/)]);
  });

  test("by turning loaders off", async ({ project }) => {
    project.write({
      ...NOTES,
      ...WITH_BLOCK,
      "notes.ts": "export const notes = [];\nexport function note() { notes.push(1); }",
    });
    const { errors } = await buildOnce(drivers.webpack, project, { entry: ["./main.ts", "!!./notes.ts"] });
    expect(errors).toEqual([expect.stringMatching(/kept .*notes\.ts from tstm/)]);
  });

  test("by changing a file", async ({ project }) => {
    project.write(NOTES);
    const early = { name: "early", transform: { order: "pre", handler: (code: string) => `${code};` } };
    const { errors } = await buildOnce(drivers.rollup, project, { plugins: [early, forRollup()] });
    expect(errors.join()).toMatch(/changed .*\.ts before tstm saw it/);
  });
});

test("Rollup gets tstm's code, even beside a TypeScript plugin that loads JavaScript of its own", async ({
  project,
}) => {
  project.install("tstm");
  project.write({ ...NOTES, ...WITH_BLOCK });
  const load = (id: string): string => transformSync(readFileSync(id, "utf8"), { loader: "ts" }).code;
  const plugins = [{ name: "typescript", load }, forRollup()];
  expect(await buildOnce(drivers.rollup, project, { plugins })).toEqual({ errors: [], warnings: [] });
  expect(await outputOf(project)).toBe("0 notes");
});

test("options given to a plugin are refused, with where they go", () => {
  for (const plugin of [forVite, forEsbuild, forRollup, forWebpack]) {
    expect(() => plugin({ semantic: false })).toThrow(/Set "semantic" in tsconfig\.json/);
  }
});
