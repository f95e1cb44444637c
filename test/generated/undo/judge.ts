// Compiles and runs combinations, and says of each whether it was undone, diagnosed, or neither.
import { cpSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import ts from "typescript";
import type { Diagnostic } from "../../../packages/transform/dist/diagnostics/diagnostic.js";
import { isError } from "../../../packages/transform/dist/diagnostics/format.js";
import { Inputs } from "../../../packages/transform/dist/project/inputs.js";
import { toJavaScript } from "../../../packages/transform/dist/project/javascript.js";
import { compileProgram } from "../../../packages/transform/dist/project/program.js";
import { Trees } from "../../../packages/transform/dist/project/trees.js";
import { emptyProject, node, typeCheck } from "../../support/compiling.js";
import { injectAborts } from "../../support/oracle.js";
import { differences } from "../support/comparing.js";
import { REFERENCE } from "./blocks.js";
import { type Combination, nameOf, partsOf, sourceOf } from "./programs.js";

export interface Verdict {
  readonly combination: Combination;
  /** `wrong` has a state that no diagnostic excuses. `refused` has an error, though all of it can be undone. */
  readonly outcome: "undone" | "warned" | "diagnosed" | "refused" | "wrong";
  readonly details: readonly string[];
  /** TypeScript. */
  readonly output: string;
}

const OPTIONS = { strict: true, target: "es2022", module: "nodenext", lib: ["esnext"], types: ["node"], jsx: "react" };

/** Those that say that a block reaches something which cannot be undone, or cannot be bounded. */
const isAboutBlock = ({ code }: Diagnostic): boolean => code >= 3000 && code < 4000;

export class Judge {
  readonly #sources = realpathSync(emptyProject());
  readonly #plain = emptyProject();
  readonly #aborting = injectAborts(emptyProject());
  readonly #trees = new Trees();
  readonly #verdicts = new Map<string, Verdict>();

  constructor() {
    writeFileSync(
      join(this.#sources, "tsconfig.json"),
      JSON.stringify({ compilerOptions: OPTIONS, files: ["main.tsx"] }),
    );
  }

  async verdictsOn(combinations: readonly Combination[]): Promise<Verdict[]> {
    const byName = new Map(combinations.map((combination) => [nameOf(combination), combination]));
    const unknown = [...byName].flatMap(([name, combination]) => (this.#verdicts.has(name) ? [] : [combination]));
    for (const verdict of await this.#judge(unknown)) this.#verdicts.set(nameOf(verdict.combination), verdict);
    return combinations.map((combination) => this.#verdicts.get(nameOf(combination))!);
  }

  /** Rejects unless each of the modules passes under `strict`. */
  typeCheck(modules: readonly string[]): Promise<void> {
    const files = modules.map((text, index) => write(this.#plain, `program${index}.tsx`, text));
    return typeCheck(this.#plain, ["--jsx", "react", "--lib", "esnext", ...files]);
  }

  remove(): void {
    for (const folder of [this.#sources, this.#plain, this.#aborting]) rmSync(folder, { recursive: true });
  }

  /** Alone, since in a project of many, one program's blocks and lost functions would cover for another's. */
  #compile(combination: Combination) {
    const file = join(this.#sources, write(this.#sources, "main.tsx", sourceOf(combination)));
    const program = compileProgram({ roots: [file], flags: {}, inputs: new Inputs(), trees: this.#trees });
    const { code: output, diagnostics } = program.compiled(file);
    const script = diagnostics.some(isError) ? undefined : toJavaScript(program, file, { format: "module" }).code;
    return { combination, output, diagnostics, script };
  }

  async #judge(combinations: readonly Combination[]): Promise<Verdict[]> {
    const compiled = [];
    for (const combination of combinations) {
      compiled.push(this.#compile(combination));
      // The test runner's messages have to get through.
      await setImmediate();
    }
    const references = compiled.map(({ combination }) => referenceOf(combination));
    const expected = await statesOf(this.#plain, references, true);
    expected.forEach((states, index) => requireEffect(combinations[index], states!));

    // A warning excuses a failed attempt, but the program still has to be right as long as none fails.
    const silent = compiled.map(({ script, diagnostics }) => (diagnostics.length === 0 ? script : undefined));
    const runnable = compiled.map(({ script }) => script);
    const runs = [
      {
        how: "with no attempt undone",
        expected: await statesOf(this.#plain, references, false),
        actual: await statesOf(this.#plain, runnable, false),
      },
      { how: "with attempts that fail", expected, actual: await statesOf(this.#plain, silent, true) },
      { how: "with each block run again", expected, actual: await statesOf(this.#aborting, silent, true) },
    ];
    return compiled.map(({ combination, output, diagnostics }, index) => {
      const faults = runs.flatMap(({ how, expected, actual }) =>
        differences(expected[index]!, actual[index] ?? expected[index]!).map((line) => `${how}, ${line}`),
      );
      const details = [...faults, ...diagnostics.map(({ code, message }) => `TSTM${code}: ${message}`)];
      return {
        combination,
        output,
        details,
        outcome: faults.length > 0 ? "wrong" : outcomeOf(combination, diagnostics),
      };
    });
  }
}

function outcomeOf(combination: Combination, diagnostics: readonly Diagnostic[]): Verdict["outcome"] {
  if (diagnostics.length === 0) return "undone";
  if (!diagnostics.every(isAboutBlock)) return "refused";
  if (partsOf(combination).some(({ isIrreversible }) => isIrreversible)) return "diagnosed";
  return diagnostics.some(isError) ? "refused" : "warned";
}

/** TypeScript's own output for the program without tstm, in which an attempt that fails does nothing. */
function referenceOf(combination: Combination): string {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022, jsx: ts.JsxEmit.React };
  const source = sourceOf({ ...combination, block: REFERENCE });
  return ts.transpileModule(source, { compilerOptions, fileName: "main.tsx" }).outputText;
}

/** A program whose effect never shows would pass whatever the compiler did. */
function requireEffect(combination: Combination, states: readonly string[]): void {
  const hasEffect = states.at(-1) !== "printed 0" || states[1] !== states[2];
  if (hasEffect && !states[0].startsWith("threw")) return;
  throw new Error(
    `The generator is at fault: ${nameOf(combination)} gives ${states.join(", ")}\n${sourceOf(combination)}`,
  );
}

/** A program that imports itself does so under its new name. */
function write(folder: string, name: string, text: string): string {
  writeFileSync(join(folder, name), text.replaceAll("./main.js", `./${name.replace(".tsx", ".js")}`));
  return name;
}

/** For each script that is given, its states. */
async function statesOf(
  project: string,
  scripts: readonly (string | undefined)[],
  mayFail: boolean,
): Promise<(string[] | undefined)[]> {
  cpSync(join(import.meta.dirname, "run.js"), join(project, "run.js"));
  const files = scripts.flatMap((script, index) => (script ? [write(project, `program${index}.js`, script)] : []));
  const lines = (await node(["run.js", String(mayFail), ...files], {}, project)).split("\n");
  return scripts.map((script) => (script ? (JSON.parse(lines.shift()!) as string[]) : undefined));
}
