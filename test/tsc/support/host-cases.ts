// What every stand-in for tsc has to do, in a project where the packed package is installed.
import { afterAll, beforeAll, expect, test } from "vitest";
import { pack, succeed } from "../../bundlers/support/packed.js";
import { type Files, MODULE_PACKAGE, Sandbox, success } from "../../hosts/support/sandbox.js";
import { APPLICATION, APPLICATION_RESULT, ledger, LEDGER_MANIFEST } from "./library.js";
import { attempt, BY_PATH, BY_URL, COUNTED, counting, headlines, manifests, within } from "./projects.js";

const FAULTY = attempt('console.log("x"); const wrong: string = 1;');
const FAULTS = ["src/attempt.ts(7,5): error TSTM3001", "src/attempt.ts(7,29): error TS2322"];

/** `program` is in node_modules/.bin, once `packages` are installed. */
export function hostCases(packages: string[], program: string, ...leading: string[]): Sandbox {
  const project = new Sandbox();
  const start = (folder: string, ...args: string[]) =>
    project.start(project.path(`node_modules/.bin/${program}`), [...leading, ...args], folder);
  const build = (folder: string, ...args: string[]) => start(folder, ...args).ended;
  const run = (folder: string) => project.node("--enable-source-maps", `${folder}/dist/main.js`);
  const write = (folder: string, files: Files) => project.write(within(folder, files));
  const scripts = (folder: string) =>
    project.list(folder).flatMap((name) => (name.endsWith(".js") ? project.read(`${folder}/${name}`).toString() : []));

  beforeAll(async () => {
    project.env.NO_COLOR = "1";
    project.write(MODULE_PACKAGE);
    const quietly = ["--prefer-offline", "--no-audit", "--no-fund"];
    await succeed(project, ".", "npm", "install", ...quietly, await pack(project), "@types/node@20", ...packages);
  }, 600_000);
  afterAll(() => project.remove());

  test("ES modules run on two workers, with maps and declarations of the original", async () => {
    const files = counting(BY_URL);
    write("esm", {
      ...manifests(
        { type: "module" },
        { sourceMap: true, inlineSources: true, declaration: true, lib: ["es2022"], types: ["node"] },
      ),
      ...files,
    });
    expect(await build("esm")).toEqual(success());
    expect(await run("esm")).toEqual(success(COUNTED));
    expect(JSON.parse(project.read("esm/dist/worker.js.map").toString())).toMatchObject({
      sources: ["../src/worker.ts"],
      sourcesContent: [files["src/worker.ts"]],
    });
    expect(project.read("esm/dist/model.d.ts").toString()).toBe(`import { Shared } from "tstm";
export declare class Counter extends Shared {
    #private;
    readonly label: string;
    count: number;
    constructor(label: string);
}
export declare const counter: Counter;
`);

    write("esm", { "src/attempt.ts": FAULTY });
    const [checked, built] = await Promise.all([build("esm", "--noEmit"), build("esm", "--outDir", "faulty")]);
    expect([checked.code, headlines(checked.stdout)]).toEqual([2, FAULTS]);
    expect([built.code, headlines(built.stdout)]).toEqual([1, FAULTS]);
    expect(project.list("esm").filter((name) => name.startsWith("faulty"))).toEqual([]);
  });

  test("an incremental build of CommonJS follows a new block into a file that has not changed", async () => {
    write("cjs", { ...manifests({}, { incremental: true, inlineSourceMap: true }), ...counting(BY_PATH) });
    expect(await build("cjs")).toEqual(success());
    const before = scripts("cjs/dist");

    write("cjs", { "src/attempt.ts": attempt('note("x"); console.log("x");') });
    for (let repeat = 0; repeat < 2; repeat++) {
      const { code, stdout } = await build("cjs");
      expect([code, headlines(stdout)]).toEqual([1, ["src/attempt.ts(7,16): error TSTM3001"]]);
    }
    expect(scripts("cjs/dist")).toEqual(before);

    write("cjs", { "src/attempt.ts": attempt('note("x");') });
    expect(await build("cjs")).toEqual(success());
    expect(await run("cjs")).toEqual(success(COUNTED));
  });

  test("a watcher follows a new block and a new layout, and outlives errors", async () => {
    const files = counting(BY_URL);
    write("watch", { ...manifests({ type: "module" }, { sourceMap: true }), ...files });
    const watcher = start("watch", "--watch", "--preserveWatchOutput");
    await watcher.prints("stdout", "Found 0 errors");
    const edit = (changes: Files, report: string) => {
      write("watch", changes);
      return watcher.prints("stdout", report);
    };
    const slotOfCount = () => /"count", (\d+)/.exec(project.read("watch/dist/worker.js").toString())![1];

    await edit({ "src/attempt.ts": attempt('note("x");') }, "Found 0 errors");
    expect(await run("watch")).toEqual(success(COUNTED));
    expect(slotOfCount()).toBe("2");
    const widened = (files["src/model.ts"] as string).replace("count = 0;", "private first = 0;\n  count = 0;");
    await edit({ "src/model.ts": widened }, "Found 0 errors");
    // On a busy machine one write can set off two builds, so the report may be that of the edit before.
    await expect.poll(slotOfCount, { timeout: 60_000 }).toBe("3");

    await edit({ "src/attempt.ts": FAULTY }, "Found 2 errors");
    expect(headlines(watcher.bytes("stdout").toString())).toEqual(FAULTS);
    await edit({ "src/attempt.ts": attempt("") }, "Found 0 errors");
    expect(project.read("watch/dist/notes.js").toString()).not.toContain("tstm");
    watcher.child.kill();
  });

  test("-b carries a library's classes and effects to the project that references it", async () => {
    write("solution/ledger", {
      ...manifests(LEDGER_MANIFEST, { composite: true, declarationMap: true }),
      ...ledger(""),
    });
    write("solution/app", {
      ...manifests({ type: "module" }, {}, { references: [{ path: "../ledger" }] }),
      ...APPLICATION,
    });
    project.link("solution/node_modules/ledger", "../ledger");
    expect(await build("solution", "-b", "app")).toEqual(success());
    expect(await run("solution/app")).toEqual(success(...APPLICATION_RESULT));

    // No signature changes, and neither does the file that declares `close`.
    write("solution/ledger", ledger("console.log(text);"));
    for (let repeat = 0; repeat < 2; repeat++) {
      const { code, stdout } = await build("solution", "-b", "app");
      expect(code).not.toBe(0);
      expect(headlines(stdout)).toEqual(["app/src/main.ts(18,5): error TSTM3001"]);
      expect(stdout).toMatch(/via first\.close\(\).*\n.*via audit\(\).*\n.*via console\.log\(\)/);
    }
  });

  return project;
}
