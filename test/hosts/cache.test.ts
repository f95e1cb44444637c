import { readdirSync, readFileSync, renameSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { MODULE_PACKAGE, success, test, tsconfig, type Sandbox } from "./support/sandbox.js";

/** What the program printed, and how often the compiler ran for it. */
async function traced(project: Sandbox, ...args: string[]): Promise<[output: string, compilations: number]> {
  project.env.NODE_DEBUG = "tstm";
  const { code, stdout, stderr } = await project.tstm("run", ...args);
  expect(code, stderr).toBe(0);
  return [stdout.trim(), stderr.match(/^tstm: compiling /gm)?.length ?? 0];
}

test("one compilation serves workers, later runs and other entries, until an input changes", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig(),
    "main.ts": `
      import { Worker } from "node:worker_threads";
      new Worker(new URL("./worker.ts", import.meta.url));`,
    "worker.ts": `import { word } from "./word.js";\nconsole.log(word);`,
    "word.ts": `export const word: string = "one";`,
  });
  expect(await traced(project, "main.ts")).toEqual(["one", 1]);
  expect(await traced(project, "main.ts")).toEqual(["one", 0]);
  expect(await traced(project, "worker.ts")).toEqual(["one", 0]);

  project.write({ "word.ts": `export const word: string = "two";` });
  expect(await traced(project, "main.ts")).toEqual(["two", 1]);

  project.write({ "results.log": "no source", "word.ts": project.read("word.ts") });
  expect(await traced(project, "main.ts")).toEqual(["two", 0]);

  project.write({ "importer.ts": `import "./word.js";` });
  expect(await traced(project, "main.ts")).toEqual(["two", 1]);

  for (const name of readdirSync(project.cacheFolder)) truncateSync(join(project.cacheFolder, name), 100);
  expect(await traced(project, "main.ts")).toEqual(["two", 1]);

  for (const path of readdirSync(project.cacheFolder).map((name) => join(project.cacheFolder, name)))
    writeFileSync(path, readFileSync(path, "utf8").replace(`"two"`, `"owt"`));
  expect(await traced(project, "main.ts")).toEqual(["two", 1]);
  expect(await traced(project, "main.ts")).toEqual(["two", 0]);
});

test("a folder that has become a link is noticed, though its files are untouched", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig({}, { files: ["main.ts"] }),
    "main.ts": `import "./old/where.js";`,
    "old/where.ts": `console.log(import.meta.url.split("/").at(-2) as string);`,
  });
  // Only files of some age are trusted without being read.
  await sleep(2000);
  expect(await traced(project, "main.ts")).toEqual(["old", 1]);
  renameSync(project.path("old"), project.path("new"));
  project.link("old", "new");
  expect(await traced(project, "main.ts")).toEqual(["new", 1]);
});

test("a hit loads neither ts-morph nor swc, in any thread", async ({ project }) => {
  project.write({ ...tsconfig(), "main.ts": `console.log("ran" as string);` });
  // Node's own trace of its two loaders, which the compiler's process inherits.
  project.env.NODE_DEBUG = "module,esm";
  const engines = /node_modules\/(?:ts-morph|@swc)\//;
  expect(engines.test((await project.tstm("run", "main.ts")).stderr)).toBe(true);
  const hit = await project.tstm("run", "main.ts");
  expect(hit.stdout).toBe("ran\n");
  expect(engines.test(hit.stderr)).toBe(false);
});

test("a program runs where the cache cannot be written", async ({ project }) => {
  project.write({ ...tsconfig(), "main.ts": `console.log("ran" as string);`, taken: "" });
  project.env.TSTM_CACHE_DIR = project.path("taken/cache");
  expect(await project.tstm("run", "main.ts")).toEqual(success("ran"));
});
