// Runs a folder of programs erased and compiled, so that the two can be compared.
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { emptyProject, node } from "./compiling.js";

export function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(
    (name) => name.endsWith(".ts") && !name.startsWith("node_modules"),
  );
}

/** TypeScript's own output, against a "tstm" that does nothing. */
export function erase(folder: string): string {
  const project = emptyProject(join(import.meta.dirname, "erased"));
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  for (const name of sourcesIn(folder)) {
    const path = join(project, name.replace(/ts$/, "js"));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, ts.transpileModule(readFileSync(join(folder, name), "utf8"), { compilerOptions }).outputText);
  }
  return project;
}

/** From here on, the compiled project's blocks are each undone once. */
export function injectAborts(project: string): string {
  rmSync(join(project, "node_modules/tstm"));
  symlinkSync(join(import.meta.dirname, "aborting"), join(project, "node_modules/tstm"));
  return project;
}

/** What the program passed to `record`, a line for each call. */
export async function recordsOf(project: string, program: string, env: NodeJS.ProcessEnv = {}): Promise<string[]> {
  const script = `
    import { inspect } from "node:util";
    import { results } from "./record.js";
    await import(${JSON.stringify(`./${program}.js`)});
    const options = { depth: null, maxArrayLength: null, breakLength: Infinity, compact: true };
    console.log(results.map((result) => inspect(result, options)).join("\\n"));`;
  return (await node(["--input-type=module", "-e", script], env, project)).trimEnd().split("\n");
}
