import { expect } from "vitest";
import { MODULE_PACKAGE, success, test, tsconfig } from "./support/sandbox.js";

test("a program without a tsconfig behaves as under node", async ({ project }) => {
  project.write({
    "main.ts": `
      import { fork } from "node:child_process";
      import { text } from "node:stream/consumers";
      import { fail } from "./fail";
      const [action, ...rest]: string[] = process.argv.slice(2);
      if (action === "echo") console.log(JSON.stringify(rest));
      if (action === "read") console.log((await text(process.stdin)).toUpperCase());
      if (action === "exit") process.exitCode = 7;
      if (action === "stall") await new Promise(() => {});
      if (action === "throw") fail();
      if (action === "probe") await import("./gone.js").catch(({ code }) => console.log(code));
      if (action === "fork") fork(process.argv[1], ["echo", "child"]);
      if (action === "serve") {
        const timer = setInterval(() => {}, 1000);
        process.on("SIGTERM", () => { console.log("closing"); clearInterval(timer); });
        console.log("ready");
      }`,
    "fail.ts": `interface Erased {\n  gone: true;\n}\n\nexport function fail(): Erased {\n  throw new Error("boom");\n}\n`,
  });
  expect(await project.tstm("run", "main.ts", "echo", "--help", "a b")).toEqual(success(`["--help","a b"]`));
  expect(await project.tstm("run", "main.ts", "fork")).toEqual(success(`["child"]`));
  expect(await project.tstm("run", "main.ts", "probe")).toEqual(success("ERR_MODULE_NOT_FOUND"));
  expect(await project.tstm("run", "main.ts", "exit")).toMatchObject({ code: 7, stderr: "" });
  expect(await project.tstm("run", "main.ts", "stall")).toMatchObject({ code: 13 });

  const thrown = await project.tstm("run", "main.ts", "throw");
  expect(thrown.code).toBe(1);
  expect(thrown.stderr).toContain(`at fail (${project.path("fail.ts")}:6:9)`);

  const reader = project.startTstm("run", "main.ts", "read");
  reader.child.stdin.end("piped");
  expect(await reader.ended).toEqual(success("PIPED"));

  const server = project.startTstm("run", "main.ts", "serve");
  await server.prints("stdout", "ready");
  server.child.kill("SIGTERM");
  expect(await server.ended).toEqual(success("ready", "closing"));
});

test("workers load TypeScript, however they and the program are started", async ({ project }) => {
  project.install("tstm", "piscina");
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig(),
    "main.ts": `
      import { once } from "node:events";
      import { Worker } from "node:worker_threads";
      import { Piscina } from "piscina";
      for (const options of [{}, { execArgv: [], env: {} }, { workerData: "nest" }]) {
        console.log(...(await once(new Worker(new URL("./worker.ts", import.meta.url), options), "message")));
      }
      const pool = new Piscina({ filename: new URL("./task.ts", import.meta.url).href, maxThreads: 2 });
      console.log(...(await Promise.all([pool.run(2), pool.run(3)])));
      await pool.destroy();`,
    "worker.ts": `
      import { parentPort, Worker, workerData } from "node:worker_threads";
      type Erased = string;
      const place: Erased = /worker.ts:\\d+/.exec(new Error().stack!)![0];
      if (!workerData) parentPort!.postMessage(place);
      else new Worker("./worker.ts").on("message", (inner) => parentPort!.postMessage("nested " + inner));`,
    "task.ts": `export default (side: number): number => side * side;`,
  });
  const expected = success("worker.ts:4", "worker.ts:4", "nested worker.ts:4", "4 9");
  expect(await project.tstm("run", "main.ts")).toEqual(expected);
  expect(await project.node("--import", "tstm/register", "main.ts")).toEqual(expected);
  project.env.NODE_OPTIONS = "--import tstm/register";
  expect(await project.tstm("run", "main.ts")).toEqual(expected);
});

test("a CommonJS project keeps require, __dirname and its main module", async ({ project }) => {
  project.write({
    "package.json": "{}",
    ...tsconfig({ module: "commonjs" }),
    "main.ts": `
      import { basename } from "node:path";
      import { isMainThread, Worker } from "node:worker_threads";
      import { twice } from "./twice";
      import legacy = require("./legacy");
      console.log(twice(legacy.four), basename(__filename), require.main === module);
      if (isMainThread) new Worker(__filename);`,
    "twice.ts": `export const twice = (value: number): number => 2 * value;`,
    "legacy.ts": `export = { four: 4 as number };`,
  });
  expect(await project.tstm("run", "main.ts")).toEqual(success("8 main.ts true", "8 main.ts true"));
});

test("a JavaScript entry imports sources, also by a computed name", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig(),
    "main.js": `
      import { first } from "./first.js";
      const name = "second";
      console.log(first, (await import("./" + name + ".ts")).second);`,
    "first.ts": `import data from "./data.json";\nexport const first: number = data.one;`,
    "second.ts": `export enum Level { High = 2 }\nexport const second = Level.High;`,
    "data.json": `{ "one": 1 }`,
  });
  expect(await project.tstm("run", "main.js")).toEqual(success("1 2"));
});
