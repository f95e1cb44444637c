// Runs the built bank example, and the tests with real threads, on other runtimes. It installs them into a temporary folder.
// Usage: npm run runtimes [-- node@22 bun ...]
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import tstm from "tstm/esbuild";
import { LAYOUT } from "../test/runtime/support/layout.js";
import { install, nameOf, run } from "./other-runtimes.js";

const PACKAGES = ["node@20", "node@22", "node@24", "node@26", "bun", "deno"];
const ARGUMENTS = { node: [], bun: [], deno: ["run", "--allow-read", "--allow-env"] };
const RESULT = "The 64 accounts still hold 64000, and each agrees with the workers' ledgers.";
/** How each runs a file of `node:test`. */
const TEST_ARGUMENTS = { node: [], bun: ["test", "--timeout", "170000"] };
/** Of test/fixtures/programs, with their engines. The others rely on Node's stacks, or on how it reports a death. */
const THREAD_TESTS = [
  ...["ordering", "isolation", "lifting", "scans", "solitude", "control", "memory", "relaxed"].map((name) => [
    name,
    "norec",
  ]),
  ...["norec", "tl2", "lsa", "patient", "2pl"].map((engine) => ["conformance", engine]),
];

const repository = join(import.meta.dirname, "..");
const bank = join(repository, "examples/bank.ts");
const command = join(repository, "packages/transform/dist/cli/main.js");

/** Returns the file to run, by the way that it was built. */
async function buildBank(app) {
  mkdirSync(join(app, "node_modules"), { recursive: true });
  symlinkSync(repository, join(app, "node_modules/tstm"), "junction");
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module", dependencies: { tstm: "*" } }));
  run(process.execPath, [command, "transform", bank, "--js", "--out", "out"], app);
  const bundling = { bundle: true, minify: true, platform: "node", format: "esm", plugins: [tstm()] };
  await build({ ...bundling, entryPoints: [bank], outfile: join(app, "bundle.js") });
  return { "tstm transform --js": "out/bank.js", "esbuild, minified": "bundle.js" };
}

function runBank(name, executable, file, app) {
  const output = run(executable, [...ARGUMENTS[name], file], app);
  if (!output.includes(RESULT)) throw new Error(output);
}

function runThreadTests(name, executable, app) {
  run(executable, [join(repository, "test/runtime/support/litmus.js")], app);
  for (const [program, TSTM_ENGINE] of THREAD_TESTS)
    run(executable, [...TEST_ARGUMENTS[name], `./programs/${program}.js`], app, { LAYOUT, LIFTED: "yes", TSTM_ENGINE });
}

function verdictOf(attempt) {
  try {
    attempt();
    return "passes";
  } catch (error) {
    console.error(error.message);
  }
  process.exitCode = 1;
  return "FAILS";
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : PACKAGES;
const unknown = wanted.find((specifier) => !Object.hasOwn(ARGUMENTS, nameOf(specifier)));
if (unknown !== undefined) {
  console.error(`Unknown runtime "${unknown}". Name node, bun or deno, with any version: node@22.`);
  process.exit(1);
}

const home = mkdtempSync(join(tmpdir(), "tstm-runtimes-"));
try {
  const app = join(home, "app");
  const builds = await buildBank(app);
  const programs = join(repository, "test/fixtures/programs");
  run(process.execPath, [command, "transform", programs, "--js", "--out", "programs"], app);
  console.log(`| runtime | ${Object.keys(builds).join(" | ")} | real threads |\n| --- | --- | --- | --- |`);
  for (const [index, specifier] of wanted.entries()) {
    const name = nameOf(specifier);
    const executable = install(specifier, join(home, String(index)));
    const [version] = /\d+\.\d+\.\d+/.exec(run(executable, ["--version"], app));
    const verdicts = Object.values(builds).map((file) => verdictOf(() => runBank(name, executable, file, app)));
    verdicts.push(name in TEST_ARGUMENTS ? verdictOf(() => runThreadTests(name, executable, app)) : "not run");
    console.log(`| ${name} ${version} | ${verdicts.join(" | ")} |`);
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
