import { expect } from "vitest";
import { MODULE_PACKAGE, success, test, tsconfig } from "./support/sandbox.js";
import { SAVED_FORMS } from "./support/saved-forms.js";

test("check places an error alike in every way to save a file", async ({ project }) => {
  const source = `// The first line.\nimport { atomic } from "tstm";\natomic(() => {\n  console.log("é😀");\n});\n`;
  project.write({ ...tsconfig(), ...Object.fromEntries(SAVED_FORMS.map(({ name, save }) => [name, save(source)])) });
  const { code, stdout } = await project.tstm("check", ".");
  expect(code).toBe(1);
  const places = [...stdout.matchAll(/^(.*) - error TSTM\d{4}: .*\n\n {2}4 \| {3}console\.log\("é😀"\);\n/gm)];
  expect(places.map(([, place]) => place).sort()).toEqual(SAVED_FORMS.map(({ name }) => `${name}:4:3`).sort());
  expect(stdout).toContain(`${SAVED_FORMS.length} errors, 0 warnings`);
});

test("a syntax error in a worker stops what needs that file, and nothing else", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig({}, { include: ["src"] }),
    "src/main.ts": `
      import { Worker } from "node:worker_threads";
      console.log("started");
      new Worker(new URL("./worker.ts", import.meta.url));`,
    "src/worker.ts": `export {};\nconst broken = ;\n`,
    "src/other.ts": `console.log("other");`,
    "out/main.ts": "earlier",
  });
  const stopped = { code: 1, stdout: "", stderr: expect.stringMatching(/^src\/worker\.ts:2:16 - error TSTM\d{4}: /) };
  expect(await project.tstm("run", "src/main.ts")).toMatchObject(stopped);
  // This time the error comes from the cache.
  expect(await project.tstm("run", "src/main.ts")).toMatchObject(stopped);
  expect(await project.tstm("run", "src/other.ts")).toEqual(success("other"));

  expect(await project.tstm("transform", "src", "--out", "out")).toMatchObject(stopped);
  expect(project.list("out")).toEqual(["main.ts"]);
  expect(project.read("out/main.ts").toString()).toBe("earlier");
});

test("a warning is printed once for all threads, and the program runs", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig(),
    "node_modules/opaque/package.json": `{ "type": "module", "main": "index.js" }`,
    "node_modules/opaque/index.js": `export const answer = () => "42";`,
    "node_modules/opaque/index.d.ts": `export declare function answer(): string;`,
    "main.ts": `
      import { isMainThread, Worker } from "node:worker_threads";
      import { answer } from "opaque";
      import { atomic } from "tstm";
      console.log(atomic(() => answer()));
      if (isMainThread) new Worker(new URL(import.meta.url));`,
  });
  const { code, stdout, stderr } = await project.tstm("run", "main.ts");
  expect({ code, stdout }).toEqual({ code: 0, stdout: "42\n42\n" });
  expect(stderr.match(/^main\.ts:5:\d+ - warning TSTM/gm)).toHaveLength(1);
});
