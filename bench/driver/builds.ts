// What the contenders are compiled to. A build is kept until a file that it depends on changes.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execute, repository, tstm } from "./processes.js";
import { Skip } from "./suite.js";

/** Inside the repository, where "tstm" and the rivals' packages resolve. */
const CACHE = join(repository, ".scratch/bench");
export const PRODUCT = ["packages/transform/dist", "packages/runtime/dist"];

export function filesIn(folder: string): string[] {
  const entries = readdirSync(join(repository, folder), { recursive: true, withFileTypes: true });
  return entries.flatMap((entry) => (entry.isFile() ? join(entry.parentPath, entry.name) : [])).sort();
}

const hashes = new Map<string, string>();

function hashOf(folder: string): string {
  if (!hashes.has(folder)) {
    const hash = createHash("sha1");
    for (const file of filesIn(folder))
      if (/\.(?:[cm]?[jt]s|json|c)$/.test(file)) hash.update(file).update(readFileSync(file));
    hashes.set(folder, hash.digest("hex"));
  }
  return hashes.get(folder)!;
}

export class Build {
  #folder?: Promise<string>;

  constructor(
    readonly name: string,
    private readonly inputs: readonly string[],
    private readonly make: (out: string) => Promise<unknown>,
  ) {}

  async path(file = "."): Promise<string> {
    return join(await (this.#folder ??= this.#obtain()), file);
  }

  async #obtain(): Promise<string> {
    // The recipes are inputs too.
    const recipes = readFileSync(fileURLToPath(import.meta.url));
    const key = createHash("sha1").update(recipes).update(this.inputs.map(hashOf).join()).digest("hex").slice(0, 12);
    const folder = join(CACHE, `${this.name}@${key}`);
    if (existsSync(folder)) return folder;
    mkdirSync(CACHE, { recursive: true });
    const draft = mkdtempSync(join(CACHE, "draft-"));
    try {
      await this.make(draft);
      if (existsSync(folder)) return folder;
      for (const old of readdirSync(CACHE))
        if (old.startsWith(`${this.name}@`)) rmSync(join(CACHE, old), { recursive: true, force: true });
      renameSync(draft, folder);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
    return folder;
  }
}

const known = new Map<string, Build>();

/** A folder of bench/, compiled by tstm. `--coalesce profile` learns from the folder's training.ts. */
export function compiled(folder: string, ...flags: string[]): Build {
  const name = [folder, ...flags].join("-").replace(/-+/g, "-");
  const source = `bench/${folder}`;
  const examples = ["support", "interest", "phased-table", "red-black-tree"].map((example) => `examples/${example}`);
  const make = async (out: string): Promise<void> => {
    const profile = flags.includes("profile") ? ["--profile", join(out, "profile.json")] : [];
    if (profile.length > 0) await tstm("profile", ...profile, `${source}/training.ts`);
    await tstm("transform", source, "--js", "--out", out, ...flags, ...profile);
  };
  if (!known.has(name)) known.set(name, new Build(name, [source, "bench/team", ...examples, ...PRODUCT], make));
  return known.get(name)!;
}

const WITHOUT_BLOCKS = ["bench/team", "bench/rivals", "bench/simulation", "examples/support"];

/** What is used of these folders only loses its types. */
export const stripped = new Build("stripped", WITHOUT_BLOCKS, async (outdir) => {
  const entryPoints = WITHOUT_BLOCKS.flatMap(filesIn).filter((file) => file.endsWith(".ts"));
  await (await import("esbuild")).build({ entryPoints, outdir, outbase: repository, format: "esm", target: "es2022" });
});

export const PROGRAMS = "vacation kmeans ssca2 genome intruder labyrinth yada bayes clomp sorted-list".split(" ");
export const hasProgram = (name: string): boolean => existsSync(join(repository, "examples", name, "main.ts"));

export const programs = new Build("programs", ["examples", ...PRODUCT], (out) =>
  tstm("transform", ...PROGRAMS.filter(hasProgram).map((name) => `examples/${name}/main.ts`), "--js", "--out", out),
);

export const gcc = new Build("gcc", ["bench/rivals"], async (out) => {
  const flags = ["-O2", "-fgnu-tm", "-pthread"];
  await execute(
    "gcc",
    [...flags, "-x", "c", "-", "-o", join(out, "probe")],
    "int main() { __transaction_atomic {} }",
  ).catch(() => {
    throw new Skip("there is no gcc that takes -fgnu-tm");
  });
  await execute("gcc", [...flags, "bench/rivals/gcc.c", "-o", join(out, "team")]);
});
