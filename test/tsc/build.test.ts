import { statSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { expect } from "vitest";
import { repository, type Sandbox, success, test } from "../hosts/support/sandbox.js";
import { headlines, manifests } from "./support/projects.js";

const MODEL = `import { atomic, Shared } from "tstm";
export class Cell extends Shared { value = 1; }
export const isSet = (cell: Cell) => atomic(() => { if (cell.value > 0) return true; return false; });
`;

/** In a project that has no TypeScript, and no types of Node's. */
function create(project: Sandbox, options: object, files: Record<string, string>, rest: object = {}): void {
  project.env.NO_COLOR = "1";
  project.install("tstm");
  project.write({
    ...manifests({ type: "module" }, { lib: ["es2022"], types: [], plugins: [], ...options }, rest),
    ...files,
  });
}

const tsc = (project: Sandbox, ...args: string[]) =>
  project.node(join(repository, "node_modules/typescript/bin/tsc"), ...args);

test("what does not use tstm comes out as from tsc, with the same errors and exit codes", async ({ project }) => {
  create(
    project,
    { sourceMap: true, declaration: true },
    {
      "src/model.ts": MODEL,
      "src/plain.ts": "export const wrong: string = [1].map((n) => n * 2);\n",
    },
  );
  const lines = [["--outDir", "dist"], ["--nonsense"], ["-p", "missing"]];
  const [ours, theirs] = await Promise.all([
    Promise.all(lines.map((args) => project.tstm("build", ...args))),
    Promise.all(lines.map((args) => tsc(project, ...args.map((arg) => arg.replace("dist", "theirs"))))),
  ]);
  expect(ours).toEqual(theirs);
  expect(ours.map(({ code }) => code)).toEqual([2, 1, 1]);
  expect(project.list("dist")).toEqual(project.list("theirs"));
  for (const name of ["plain.js", "plain.js.map", "plain.d.ts", "model.d.ts"])
    expect(project.read(`dist/${name}`).toString()).toBe(project.read(`theirs/${name}`).toString());
});

test("a compiled file is emitted with the whole project's knowledge", async ({ project }) => {
  create(
    project,
    { target: "es2017", strict: false },
    {
      "src/kinds.ts": "export const enum Kind { Small = 7 }\nexport interface Shape {}\n",
      "src/main.ts": `import { atomic, Shared } from "tstm";
      import { Kind, Shape } from "./kinds.js";
      export { Shape };
      class Cell extends Shared { kind: Kind | null = null; }
      const cell = new Cell();
      atomic(() => { cell.kind ??= Kind.Small; });
      if (cell.kind !== 7) throw new Error("wrong");`,
    },
  );
  expect(await project.tstm("build")).toEqual(success());
  expect(project.read("dist/main.js").toString()).not.toMatch(/kinds\.js|static \{/);
  expect(await project.node("dist/main.js")).toEqual(success());
});

test("a warning is printed, and neither fails the build nor holds its output back", async ({ project }) => {
  const main = `import { atomic } from "tstm";
declare const anything: any, Worker: any, URL: any;
atomic(() => anything());
new Worker(new URL("./worker.ts", import.meta.url));
declare global { interface ImportMeta { url: string } }`;
  create(project, { noEmitOnError: true }, { "src/main.ts": main, "src/worker.ts": "" }, { files: ["src/main.ts"] });
  const { code, stdout } = await project.tstm("build");
  expect(headlines(stdout)).toEqual(["src/main.ts(3,14): warning TSTM3002", "src/main.ts(4,20): warning TSTM5003"]);
  expect([code, project.list("dist")]).toEqual([0, ["main.js"]]);
});

test("nothing is emitted where tstm cannot compile", async ({ project }) => {
  create(
    project,
    { ignoreDeprecations: "6.0" },
    {
      "src/model.ts": MODEL,
      "faulty/block.ts": 'import { atomic } from "tstm";\natomic(async () => {});\n',
      "faulty/tsconfig.json":
        '{ "extends": "../tsconfig.json", "compilerOptions": { "rootDir": ".", "noCheck": true, "incremental": true } }',
      "syntax/block.ts": 'import { atomic } from "tstm";\natomic(() => {);\n',
      "syntax/tsconfig.json": '{ "extends": "../tsconfig.json", "compilerOptions": { "rootDir": "." } }',
      "named.json": '{ "extends": "./tsconfig.json", "compilerOptions": { "plugins": [{ "name": "tstm/tsc" }] } }',
    },
    { include: ["${configDir}/*.ts", "${configDir}/src"] },
  );
  const lines = [
    ["--target", "es5"],
    ["-p", "faulty"],
    ["-p", "syntax"],
    ["-p", "named.json"],
  ];
  const outcomes = await Promise.all(lines.map((args) => project.tstm("build", ...args)));
  expect(outcomes.map(({ code, stdout }) => [code, headlines(stdout).at(0)])).toEqual([
    [1, "src/model.ts(1,1): error TSTM5002"],
    [1, "faulty/block.ts(2,8): error TSTM3003"],
    [1, "syntax/block.ts(2,15): error TS1128"],
    [1, "error TSTM5001"],
  ]);
  expect(project.list().filter((name) => name.endsWith(".js"))).toEqual([]);
});

test("-b builds again after plain tsc, other flags or another version of a library, and otherwise not", async ({
  project,
}) => {
  const library = (effects: string) => ({
    "node_modules/library/package.json": `{ "types": "index.d.ts" }`,
    "node_modules/library/index.d.ts": `export declare function act(): void;\n//# tstmEffects1={"entries":{"act":{"effects":{${effects}}}},"transacted":{}}\n`,
  });
  create(
    project,
    {},
    { ...library(""), "src/model.ts": `${MODEL}import { act } from "library";\natomic(() => act());` },
  );
  const output = async (...args: string[]) => {
    expect(await project.tstm("build", "-b", ...args)).toEqual(success());
    return project.read("dist/model.js").toString();
  };
  expect(await tsc(project, "-b")).toEqual(success());
  // The same version of TypeScript, whose record tsc itself would trust.
  project.write({
    "tsconfig.tsbuildinfo": JSON.stringify({
      ...JSON.parse(project.read("tsconfig.tsbuildinfo").toString()),
      version: ts.version,
    }),
  });
  expect(await output()).toContain("TM_GT");
  expect(await output("--no-semantic")).not.toContain("TM_GT");
  const written = statSync(project.path("dist/model.js")).mtimeMs;
  await output("--no-semantic");
  expect(statSync(project.path("dist/model.js")).mtimeMs).toBe(written);

  project.write(library('"irreversible":["alert()"]'));
  const { stdout } = await project.tstm("build", "-b", "--no-semantic");
  expect(headlines(stdout)).toEqual(["src/model.ts(5,14): error TSTM3001"]);
});
