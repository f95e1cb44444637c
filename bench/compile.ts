// What the compiler costs: a build against tsc's, its growth with the blocks in a file, and cached starts.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { application, type Files, manyBlocks, WORKER_STARTS } from "./compile/projects.js";
import { describeMachine } from "./harness.js";

const repository = fileURLToPath(new URL("..", import.meta.url));
const tstm = join(repository, "packages/transform/dist/cli/main.js");
const tsc = join(repository, "node_modules/typescript/bin/tsc");
const home = mkdtempSync(join(tmpdir(), "tstm-bench-"));
const env = { ...process.env, NODE_OPTIONS: "", TSTM_CACHE_DIR: join(home, "cache") };

function create(files: Files): string {
  const folder = mkdtempSync(join(home, "project-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(repository, join(folder, "node_modules/tstm"));
  symlinkSync(join(repository, "node_modules/@types"), join(folder, "node_modules/@types"));
  return folder;
}

/** Milliseconds from the start of a Node process to its end. It throws if the process fails. */
function wallTime(cwd: string, ...args: string[]): number {
  rmSync(join(cwd, "dist"), { recursive: true, force: true });
  const start = performance.now();
  execFileSync(process.execPath, args, { cwd, env, stdio: ["ignore", "inherit", "inherit"] });
  return performance.now() - start;
}

/** The median of each. They take turns, so that a machine's moods touch all of them alike. */
function medians(rounds: number, ...runs: (() => number)[]): number[] {
  const times = Array.from({ length: rounds }, () => runs.map((run) => run()));
  return runs.map((_, index) => times.map((round) => round[index]).sort((a, b) => a - b)[rounds >> 1]);
}

const ms = (time: number): string => `${Math.round(time)} ms`;
const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

/** ROUNDS=3 is quicker. */
const buildRounds = Number(process.env.ROUNDS ?? 5);

function compareBuilds(title: string, filesPerFeature: number, options: object = {}): void {
  const project = create(application(500, filesPerFeature, options));
  const [ours, theirs] = medians(
    buildRounds,
    () => wallTime(project, tstm, "build"),
    () => wallTime(project, tsc),
  );
  row(`${title}: \`tstm build\`, \`tsc\``, ms(ours), ms(theirs), `${(ours / theirs).toFixed(2)}×`);
}

function compareSizes(): void {
  const [large, small, empty] = [5000, 500, 0].map((count) => create(manyBlocks(count)));
  const [many, few, none] = medians(
    3,
    ...[large, small, empty].map((project) => () => wallTime(project, tstm, "build")),
  );
  row("5,000 blocks in a file, 500", ms(many), ms(few), `${(many / few).toFixed(1)}×`);
  row(
    "the same, less a file with none",
    ms(many - none),
    ms(few - none),
    `${((many - none) / (few - none)).toFixed(1)}×`,
  );
}

function compareStarts(title: string, files: Files): void {
  const main = 'import { atomic } from "tstm";\natomic(() => {});\n';
  const project = create({ ...files, "src/main.ts": main, "empty.mjs": "" });
  wallTime(project, tstm, "run", "src/main.ts");
  const [ours, bare] = medians(
    21,
    () => wallTime(project, tstm, "run", "src/main.ts"),
    () => wallTime(project, "empty.mjs"),
  );
  row(`cached \`tstm run\` ${title}, \`node\``, ms(ours), ms(bare), `+${ms(ours - bare)}`);
}

/** Against the same program, built beforehand. It times its own workers, so that the process's start does not count. */
function compareWorkers(): void {
  const project = create({ ...application(0, 20), "src/main.ts": WORKER_STARTS });
  wallTime(project, tstm, "transform", "src", "--js", "--out", "out");
  const reported = (...args: string[]): number => Number(execFileSync(process.execPath, args, { cwd: project, env }));
  const [ours, built] = medians(
    3,
    () => reported(tstm, "run", "src/main.ts"),
    () => reported("out/main.js"),
  );
  row("a worker under `tstm run`, built", ms(ours), ms(built), `+${ms(ours - built)}`);
}

const parts: Record<string, () => void> = {
  build: () => compareBuilds("500 files, 50 with shared classes or blocks", 20),
  dense: () => compareBuilds("500 files, 100 of them so", 10),
  library: () =>
    compareBuilds("500 files, 50 of them so, as a library", 20, {
      composite: true,
      tsBuildInfoFile: "dist/.tsbuildinfo",
    }),
  blocks: compareSizes,
  workers: compareWorkers,
  start() {
    compareStarts("of one file", application(0, 20));
    compareStarts("among 500 files", application(500, 20));
  },
};

try {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
  const unknown = chosen.find((name) => !Object.hasOwn(parts, name));
  if (unknown) throw new Error(`no part "${unknown}"; there are ${Object.keys(parts).join(", ")}`);
  console.log(`${describeMachine()}\n\n| measured, against | time | against | difference |\n| --- | --- | --- | --- |`);
  for (const name of chosen) parts[name]();
} finally {
  rmSync(home, { recursive: true });
}
