// The packed package, installed once, under each bundler's own command or script.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Files, MODULE_PACKAGE, Sandbox, success } from "../hosts/support/sandbox.js";
import { bank, BANK_RESULT } from "./support/bank.js";
import { pack, succeed } from "./support/packed.js";

const project = new Sandbox();
afterAll(() => project.remove());

beforeAll(async () => {
  project.write(MODULE_PACKAGE);
  await succeed(project, ".", "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await pack(project));
  project.install("vite", "vitest", "esbuild", "rollup", "webpack");
  // Otherwise Vite takes its build for a test's.
  for (const name of Object.keys(project.env)) if (/^(?:VITEST|NODE_ENV$)/.test(name)) delete project.env[name];
}, 600_000);

function writeInto(folder: string, files: Files): void {
  project.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])));
}

const BUILDS = {
  vite: {
    command: ["../node_modules/vite/bin/vite.js", "build"],
    "vite.config.js": `import tstm from "tstm/vite";
export default {
  plugins: [tstm()],
  ssr: { noExternal: true },
  build: { ssr: true, minify: true, sourcemap: true, outDir: "out", rollupOptions: { input: ["main.ts", "teller.ts"] } },
};`,
  },
  esbuild: {
    command: ["build.js"],
    // esbuild alone lets no plugin overrule "sideEffects": false.
    ...MODULE_PACKAGE,
    "build.js": `import { build } from "esbuild";
import tstm from "tstm/esbuild";
await build({
  entryPoints: ["main.ts", "teller.ts"], outdir: "out", platform: "node", format: "esm",
  bundle: true, minify: true, sourcemap: true, plugins: [tstm()],
});`,
  },
  rollup: {
    command: ["../node_modules/rollup/dist/bin/rollup", "--config"],
    "rollup.config.js": `import tstm from "tstm/rollup";
export default ["main.ts", "teller.ts"].map((input) => ({
  input, external: [/^node:/, /^tstm/], treeshake: "smallest", plugins: [tstm()], output: { dir: "out", sourcemap: true },
}));`,
  },
  webpack: {
    command: ["build.cjs"],
    "build.cjs": `const tstm = require("tstm/webpack");
require("webpack")({
  mode: "production", target: "node20", devtool: "source-map", experiments: { outputModule: true },
  entry: { main: "./main.ts", teller: "./teller.ts" }, module: { parser: { javascript: { worker: false, url: false, importMeta: false } } },
  output: { path: __dirname + "/out", filename: "[name].js", module: true },
  resolve: { extensionAlias: { ".js": [".ts", ".js"] } }, plugins: [tstm()],
}, (error, stats) => {
  console.log(error ?? stats.toString("errors-warnings"));
  process.exitCode = error || stats.hasErrors() ? 1 : 0;
});`,
  },
};

describe.each(Object.entries(BUILDS))("%s", (name, { command, ...config }) => {
  beforeAll(async () => {
    writeInto(name, { ...bank("./teller.js"), ...config });
    expect(await succeed(project, name, process.execPath, ...command)).not.toMatch(/warn/i);
  });

  test("the bundles run on two workers, and agree on their classes", async () => {
    expect(await project.node(`${name}/out/main.js`)).toEqual(success(BANK_RESULT));
  });

  test("a stack trace leads to the original line", async () => {
    const { stderr } = await project.node("--enable-source-maps", `${name}/out/main.js`, "fail");
    expect(stderr).toMatch(/Error: at line 21\n\s+at .*[\\/]bank\.ts:21:1[15]\)?\n/);
  });

  test("the bundles hold the program and the runtime, and nothing else", () => {
    const maps = project.list(`${name}/out`).filter((file) => file.endsWith(".map"));
    const sources: string[] = maps.flatMap((map) => JSON.parse(project.read(`${name}/out/${map}`).toString()).sources);
    expect(sources).toContainEqual(expect.stringMatching(/transfer\.ts$/));
    expect(sources.filter((path) => /node_modules/.test(path) && !/tstm\/packages\/runtime\//.test(path))).toEqual([]);
  });
});

test.each(["vite", "esbuild", "webpack"])("%s's minifier keeps the runtime's rare paths out of line", (name) => {
  const code = project.list(`${name}/out`).filter((file) => /\.m?js$/.test(file));
  expect(code.map((file) => project.read(`${name}/out/${file}`)).join()).toContain("this,".repeat(50));
});

test("vitest compiles tests that no tsconfig lists, gives their workers the loader, and keeps its cache fresh", async () => {
  const undoes = `import { atomic } from "tstm";
import { expect, test } from "vitest";
import { note, notes } from "./notes.js";
test("undoes", () => {
  expect(() => atomic(() => { note(); throw new Error("undo"); })).toThrow("undo");
  expect(notes).toEqual([]);
});`;
  writeInto("vitest", {
    ...bank("./teller.ts"),
    "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es2022"] }, exclude: ["*.test.ts"] }),
    "vitest.config.js": `import tstm from "tstm/vite";
export default { plugins: [tstm()], test: { testTimeout: 150_000, experimental: { fsModuleCache: true } } };`,
    "notes.ts": `export const notes: number[] = [];\nexport function note(): void { notes.push(1); }`,
    "bank.test.ts": `import { expect, test } from "vitest";
import { runBank } from "./bank.js";
import "./notes.js";
test("runs", async () => expect(await runBank()).toBe(${JSON.stringify(BANK_RESULT)}));`,
  });
  project.env.NO_COLOR = "1";
  const run = (...filter: string[]): Promise<string> =>
    succeed(project, "vitest", process.execPath, "../node_modules/vitest/vitest.mjs", "run", ...filter);
  expect(await run()).toMatch(/Tests +1 passed/);
  writeInto("vitest", { "undoes.test.ts": undoes });
  expect(await run("undoes")).toMatch(/Tests +1 passed/);
});

test("require and import give one runtime", async () => {
  const script = `Promise.all(["tstm", "tstm/abi"].map((name) => import(name))).then(([face, abi]) =>
    console.log(face.Shared === require("tstm").Shared, abi.TM_BEGIN === require("tstm/abi").TM_BEGIN))`;
  expect(await project.node("--input-type=commonjs", "--eval", script)).toEqual(success("true true"));
});
