// Two copies of tstm in one thread, as when a library brings its own.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { repository, type Sandbox, success, test } from "../hosts/support/sandbox.js";

const DIST = "packages/runtime/dist";

/** Under any `edit` it is another build, as another version would be. */
function addCopy(project: Sandbox, name: string, edit?: (core: string) => string): void {
  cpSync(join(repository, DIST), project.path(`${name}/dist`), { recursive: true });
  project.write({ [`${name}/package.json`]: '{ "type": "module" }' });
  const core = `${name}/dist/core.js`;
  if (edit) project.write({ [core]: edit(project.read(core).toString()).replace("tstm.build.", "$&other") });
}

const anotherVersion = (core: string): string => core;
const anotherLayout = (core: string): string => core.replace(/\(\d+ \/\* FORMAT \*\/\)/g, "7");

const PRELUDE = `
  import { isMainThread, Worker } from "node:worker_threads";
  const load = async (name) => ({ ...(await import(\`./\${name}/dist/index.js\`)), ...(await import(\`./\${name}/dist/abi.js\`)) });
  const cellsOf = (copy) => copy.root("cells", () => copy.SharedArray.from([0]));
  const attempt = (action) => { try { return action(); } catch (error) { return error.message; } };`;

function run(project: Sandbox, program: string): ReturnType<Sandbox["node"]> {
  project.write({ "main.mjs": PRELUDE + program });
  return project.node("main.mjs");
}

test("copies of one build are one runtime", async ({ project }) => {
  addCopy(project, "app");
  addCopy(project, "library");
  const outcome = await run(
    project,
    `const [app, library] = [await load("app"), await load("library")];
    const cells = cellsOf(library);
    console.log(attempt(() => app.TM_ATOMIC(() => {
      library.TM_ATOMIC(() => cells.push(5));
      library.afterCommit(() => console.log("committed"));
      throw new Error("undone");
    })));
    console.log(cells.length, cells === cellsOf(app), cells instanceof app.Shared);`,
  );
  expect(outcome).toEqual(success("undone", "1 true true"));
});

test.for(["cellsOf(library)", "library.afterCommit(() => {})", "library.configure({})"])(
  "another build refuses %s, and names both",
  async (use, { project }) => {
    addCopy(project, "app");
    addCopy(project, "library (old)", anotherVersion);
    const { stdout } = await run(
      project,
      `const [app, library] = [await load("app"), await load("library (old)")];
      for (const _ of [1, 2]) console.log(attempt(() => app.TM_ATOMIC(() => (cellsOf(app).push(1), ${use}))));
      console.log(cellsOf(app).length);`,
    );
    const [first, second, length] = stdout.split("\n");
    expect(first).toContain("copies of tstm");
    expect(first).toContain(`${project.path("app/dist/core.js")} and ${project.path("library (old)/dist/core.js")}`);
    expect([second, length]).toEqual([first, "1"]);
  },
);

test.for(["app, unused", "unused, app"])(
  "a copy that is only loaded changes nothing: %s",
  async (order, { project }) => {
    addCopy(project, "app");
    addCopy(project, "unused", anotherLayout);
    const outcome = await run(
      project,
      `const copies = {};
    for (const name of ${JSON.stringify(order.split(", "))}) copies[name] = await load(name);
    if (isMainThread) copies.app.configure({ engine: "tl2" });
    const cells = cellsOf(copies.app);
    cells[0]++;
    if (isMainThread) new Worker(new URL(import.meta.url)).on("exit", () => console.log(cells[0]));`,
    );
    expect(outcome).toEqual(success("2"));
  },
);

test("a runtime that is evaluated again, as after a reset of modules, goes on where it was", async ({ project }) => {
  addCopy(project, "app");
  const outcome = await run(
    project,
    `const first = await import("./app/dist/core.js");
    cellsOf(first).push(1);
    const second = await import("./app/dist/core.js?again");
    console.log(first !== second, cellsOf(second).length);`,
  );
  expect(outcome).toEqual(success("true 2"));
});

test("each vm context has a runtime of its own", async ({ project }) => {
  addCopy(project, "app");
  addCopy(project, "library", anotherVersion);
  const outcome = await run(
    project,
    `import { readFileSync } from "node:fs";
    import { runInNewContext } from "node:vm";
    function inContext(name) {
      const source = readFileSync(name + "/dist/core.js", "utf8");
      const script = source.replace(/^export (\\{.*\\});$/m, (_, names) => "(" + names.replace(/(\\S+) as ([\\w$]+)/g, "$2: $1") + ")");
      return runInNewContext('"use strict";' + script, { performance });
    }
    const copies = [await load("app"), inContext("app"), inContext("library")];
    console.log(copies.map((copy) => cellsOf(copy).push(1)).join());`,
  );
  expect(outcome).toEqual(success("2,2,2"));
});
