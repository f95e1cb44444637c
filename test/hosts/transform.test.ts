import { chmodSync, rmSync, statSync } from "node:fs";
import { expect } from "vitest";
import { MODULE_PACKAGE, refusal, success, test, tsconfig } from "./support/sandbox.js";

test("one unchanged file goes to standard output byte for byte", async ({ project }) => {
  const bytes = Buffer.from("\ufeff// ünïcode\r\nexport   const a:number=1", "utf16le");
  project.write({ ...tsconfig(), "a.ts": bytes });
  const running = project.startTstm("transform", "a.ts");
  expect(await running.ended).toMatchObject({ code: 0, stderr: "" });
  expect(running.bytes("stdout")).toEqual(bytes);
});

test("--js writes a program that plain node runs, with its workers and source maps", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig({ paths: { "@lib/*": ["./src/lib/*"] } }),
    "src/main.ts": `
      import { Worker } from "node:worker_threads";
      import { place, Place } from "@lib/index";
      console.log(place() satisfies Place);
      new Worker(new URL("./worker.ts", import.meta.url));`,
    "src/worker.ts": `console.log("worker" as string);`,
    "src/lib/index.ts": `export { place, Place } from "./place.ts";`,
    "src/lib/place.ts": `export type Place = string;\n\nexport const place = () => /place.ts:\\d+/.exec(new Error().stack!)![0];`,
    "src/unused.ts": "",
  });
  expect(await project.tstm("transform", "src/main.ts", "--out", "out", "--js")).toEqual(success());
  const scripts = project.list("out").filter((name) => !name.endsWith(".map"));
  expect(scripts).toEqual([".tstm-output.json", "lib/index.js", "lib/place.js", "main.js", "worker.js"]);
  expect(await project.node("--enable-source-maps", "out/main.js")).toEqual(success("place.ts:3", "worker"));
});

test("--out replaces earlier output, unless that has been edited", async ({ project }) => {
  const transform = () => project.tstm("transform", "src", "--out", "out");
  project.write({ ...tsconfig(), "src/a.ts": "export const a = 1;" });
  expect(await transform()).toEqual(success());
  chmodSync(project.path("out/a.ts"), 0o755);
  project.write({ "src/a.ts": "export const a = 2;" });
  expect(await transform()).toEqual(success());
  expect(project.read("out/a.ts").toString()).toBe("export const a = 2;");
  expect(statSync(project.path("out/a.ts")).mode & 0o777).toBe(0o755);

  project.write({ "out/a.ts": "mine" });
  expect(await transform()).toEqual(
    refusal("--out would overwrite out/a.ts, which has been edited since tstm wrote it; move or delete it"),
  );
  expect(project.read("out/a.ts").toString()).toBe("mine");
});

test("--watch follows edits, new and deleted files, and outlives a failure", async ({ project, task }) => {
  project.write({ ...tsconfig(), "src/a.ts": "export const a = 1;" });
  const watcher = project.startTstm("transform", "src", "--out", "out", "--watch");
  const patiently = { timeout: task.timeout };
  await watcher.prints("stderr", "tstm: compiled; watching for changes");

  project.write({ "src/a.ts": "export const a = 2;" });
  await expect.poll(() => project.read("out/a.ts").toString(), patiently).toBe("export const a = 2;");

  project.write({ "tsconfig.json": "{" });
  await watcher.prints("stderr", "tstm: failed; watching for changes");
  rmSync(project.path("src/a.ts"));
  project.write({ "src/b.ts": "export const b = 3;", ...tsconfig() });
  await expect.poll(() => project.list("out"), patiently).toEqual([".tstm-output.json", "b.ts"]);
});
