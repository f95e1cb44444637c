// Runs the built bank example on other runtimes, which it installs from npm into a temporary folder.
// Usage: npm run runtimes [-- node@22 bun ...]
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import tstm from "tstm/esbuild";

const PACKAGES = ["node@20", "node@22", "node@24", "node@26", "bun", "deno"];
const ARGUMENTS = { node: [], bun: [], deno: ["run", "--allow-read", "--allow-env"] };
const RESULT = "The 64 accounts still hold 64000, and each agrees with the workers' ledgers.";
const TIMEOUT_MS = 300_000;

const repository = join(import.meta.dirname, "..");
const bank = join(repository, "examples/bank.ts");
const nameOf = (specifier) => specifier.split("@")[0];

function run(program, args, cwd) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    timeout: TIMEOUT_MS,
  });
  if (status !== 0)
    throw new Error(`${program} ${args.join(" ")}: ${error?.message ?? `exit code ${status}`}\n${stderr ?? ""}`);
  return stdout;
}

/** Returns the file to run, by the way that it was built. */
async function buildBank(app) {
  mkdirSync(join(app, "node_modules"), { recursive: true });
  symlinkSync(repository, join(app, "node_modules/tstm"), "junction");
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module", dependencies: { tstm: "*" } }));
  const command = join(repository, "packages/transform/dist/cli/main.js");
  run(process.execPath, [command, "transform", bank, "--js", "--out", "out"], app);
  const bundling = { bundle: true, minify: true, platform: "node", format: "esm", plugins: [tstm()] };
  await build({ ...bundling, entryPoints: [bank], outfile: join(app, "bundle.js") });
  return { "tstm transform --js": "out/bank.js", "esbuild, minified": "bundle.js" };
}

/** Returns the executable. */
function install(specifier, folder) {
  const name = nameOf(specifier);
  mkdirSync(folder);
  // Each of these packages picks its binary in an install script.
  writeFileSync(join(folder, "package.json"), JSON.stringify({ allowScripts: { [name]: true } }));
  run("npm", ["install", "--no-audit", "--no-fund", specifier], folder);
  return join(folder, "node_modules/.bin", name);
}

function verdictOf(attempt) {
  try {
    const output = attempt();
    if (output.includes(RESULT)) return "passes";
    console.error(output);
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
  console.log(`| runtime | ${Object.keys(builds).join(" | ")} |\n| --- | --- | --- |`);
  for (const [index, specifier] of wanted.entries()) {
    const name = nameOf(specifier);
    const executable = install(specifier, join(home, String(index)));
    const [version] = /\d+\.\d+\.\d+/.exec(run(executable, ["--version"], app));
    const verdicts = Object.values(builds).map((file) =>
      verdictOf(() => run(executable, [...ARGUMENTS[name], file], app)),
    );
    console.log(`| ${name} ${version} | ${verdicts.join(" | ")} |`);
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
