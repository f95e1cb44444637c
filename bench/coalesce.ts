// Three workloads on two threads, compiled in each coalescing mode: how near does dynamic come to the best static factor?
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { root, Shared } from "tstm";
import { readArguments } from "../examples/support/arguments.js";
import { describeMachine, measureTeams, millions, type Rates } from "./harness.js";

const WORKERS = 2;
const STATIC_MODES = [2, 4, 8, 16].map((factor) => `static ${factor}`);
const MODES = ["off", ...STATIC_MODES, "dynamic"];
const { rounds, milliseconds } = readArguments({ rounds: 5, milliseconds: 400 });
const repository = fileURLToPath(new URL("..", import.meta.url));

/** Returns the path of the compiled worker. */
function compile(mode: string, folder: string): string {
  const out = join(folder, mode.replace(" ", "-"));
  const flags = ["--js", "--out", out, "--coalesce", ...mode.replace(" ", " --factor ").split(" ")];
  const command = ["packages/transform/dist/cli/main.js", "transform", "bench/coalesce/worker.ts", ...flags];
  execFileSync(process.execPath, command, { cwd: repository, stdio: ["ignore", "ignore", "inherit"] });
  return join(out, "bench/coalesce/worker.js");
}

function print(results: Map<string, Rates>): void {
  const row = (cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);
  const headings = ["", ...MODES, "best static", "dynamic to best static"];
  console.log(`Million operations a second, ${WORKERS} workers, median of ${rounds} (range)\n${describeMachine()}\n`);
  row(headings);
  row(headings.map(() => "---"));
  for (const workload of new Set([...results.keys()].map((name) => name.split(", ")[0]))) {
    const ratesOf = (mode: string): Rates => results.get(`${workload}, ${mode}`)!;
    const best = STATIC_MODES.reduce((a, b) => (ratesOf(b).median > ratesOf(a).median ? b : a));
    const cells = MODES.map(ratesOf).map(
      ({ median, lowest, highest }) => `${millions(median)} (${millions(lowest)} to ${millions(highest)})`,
    );
    row([workload, ...cells, best, (ratesOf("dynamic").median / ratesOf(best).median).toFixed(2)]);
  }
}

// The workers inherit the heap that this founds.
class Anchor extends Shared {}
root("anchor", () => new Anchor());

const folder = mkdtempSync(join(tmpdir(), "tstm-bench-"));
let teams: Worker[][] = [];
try {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(repository, join(folder, "node_modules/tstm"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const programs = MODES.map((mode) => compile(mode, folder));
  // Each mode has its own workers, so that what V8 learns from one does not shape another's code.
  teams = MODES.map((mode, position) =>
    Array.from(
      { length: WORKERS },
      (_, index) => new Worker(programs[position], { workerData: { mode, index, milliseconds } }),
    ),
  );
  print(await measureTeams(teams, rounds, milliseconds));
} finally {
  await Promise.all(teams.flat().map((worker) => worker.terminate()));
  rmSync(folder, { recursive: true });
}
