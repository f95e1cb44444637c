// Runs a batch of generated programs erased and compiled. One compile serves them all.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as abi from "../../../packages/runtime/dist/abi.js";
import { repository } from "../../hosts/support/sandbox.js";
import { emptyProject, node } from "../../support/compiling.js";

const world = join(import.meta.dirname, "../world");

export function projectOf(programs: readonly string[]): string {
  const project = emptyProject();
  cpSync(join(world, "world.ts"), join(project, "world.ts"));
  programs.forEach((program, index) => writeFileSync(join(project, `program${index}.ts`), program));
  return project;
}

/** For each program, the lines that describe its state after each step. */
export async function statesOf(project: string, count: number, env: NodeJS.ProcessEnv = {}): Promise<string[][]> {
  cpSync(join(world, "run.js"), join(project, "run.js"));
  const lines = (await node(["run.js", String(count)], env, project)).trimEnd().split("\n");
  return lines.map((line) => JSON.parse(line) as string[]);
}

/** From here on, the project's transactions fail at every barrier in turn. Its runs end with a line that counts the failures. */
export function abortAtEveryBarrier(project: string): void {
  const folder = join(project, "node_modules/tstm");
  const url = (path: string): string => JSON.stringify(pathToFileURL(path));
  rmSync(folder);
  mkdirSync(folder);
  cpSync(join(repository, "test/support/aborting/package.json"), join(folder, "package.json"));
  writeFileSync(join(folder, "index.js"), `export * from ${url(join(repository, "packages/runtime/dist/index.js"))};`);
  writeFileSync(
    join(folder, "abi.js"),
    `import { failing, injected } from ${url(join(import.meta.dirname, "every-barrier.js"))};
    export const { ${Object.keys(abi).join(", ")} } = failing;
    process.once("beforeExit", () => console.log(JSON.stringify(Object.values(injected).map(String))));`,
  );
}

/** The first few lines that differ, or nothing. */
export function differences(expected: readonly string[], actual: readonly string[]): string[] {
  return Array.from({ length: Math.max(expected.length, actual.length) }, (_, line) => line)
    .filter((line) => expected[line] !== actual[line])
    .slice(0, 3)
    .map((line) => `erased: ${expected[line]}; compiled: ${actual[line]}`);
}
