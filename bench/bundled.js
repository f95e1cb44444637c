// The speed of minified bundles, against the output of `tstm transform --js`.
// It is plain JavaScript, since `tstm run` would set V8's flags, which a bundle does not get.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import forEsbuild from "tstm/esbuild";
import forRollup from "tstm/rollup";
import forVite from "tstm/vite";
import forWebpack from "tstm/webpack";
import * as vite from "vite";
import webpack from "webpack";

const ROUNDS = Number(process.argv[2] ?? 7);
const repository = join(import.meta.dirname, "..");
const entry = join(import.meta.dirname, "bundled/workloads.ts");

const bundleRuntime = {
  name: "bundle-runtime",
  resolveId: (id) => (/^tstm(?:\/|$)/.test(id) ? fileURLToPath(import.meta.resolve(id)) : null),
};

/** Each builds into `out`, and returns the name of the file to run. */
const builds = {
  async "tstm transform --js"(out) {
    const command = join(repository, "packages/transform/dist/cli/main.js");
    execFileSync(process.execPath, [command, "transform", entry, "--js", "--out", out]);
    return "bench/bundled/workloads.js";
  },
  async Vite(outDir) {
    const build = { ssr: entry, outDir, minify: true };
    await vite.build({ configFile: false, logLevel: "error", plugins: [forVite()], ssr: { noExternal: true }, build });
    return "workloads.js";
  },
  async esbuild(outdir) {
    await esbuild.build({
      entryPoints: [entry],
      bundle: true,
      minify: true,
      format: "esm",
      outdir,
      plugins: [forEsbuild()],
    });
    return "workloads.js";
  },
  async "Rollup, not minified"(dir) {
    await (await rollup({ input: entry, plugins: [forRollup(), bundleRuntime] })).write({ dir });
    return "workloads.js";
  },
  async webpack(path) {
    const stats = await promisify(webpack)({
      mode: "production",
      target: "node",
      entry,
      output: { path, filename: "workloads.cjs" },
      resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
      plugins: [forWebpack()],
    });
    if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
    return "workloads.cjs";
  },
};

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

// Inside the repository, where "tstm" resolves.
mkdirSync(join(repository, ".scratch"), { recursive: true });
const folder = mkdtempSync(join(repository, ".scratch/bundled-"));
try {
  const rows = [];
  for (const [name, build] of Object.entries(builds)) {
    const out = join(folder, String(rows.length));
    rows.push({ name, file: join(out, await build(out)), runs: [] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { file, runs } of rows) runs.push(JSON.parse(execFileSync(process.execPath, [file])));
  }
  const workloads = Object.keys(rows[0].runs[0]);
  const rateOf = ({ runs }, workload) => median(runs.map((run) => run[workload]));
  console.log(`Million operations a second. Node ${process.versions.node}, ${cpus()[0]?.model}\n`);
  console.log(`| | ${workloads.join(" | ")} |\n|${" --- |".repeat(workloads.length + 1)}`);
  for (const row of rows) {
    const cells = workloads.map((workload) => {
      const rate = rateOf(row, workload);
      return `${(rate / 1e6).toPrecision(3)} (${(rate / rateOf(rows[0], workload)).toFixed(2)}×)`;
    });
    console.log(`| ${row.name} | ${cells.join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
