import { InputError } from "../project/input-error.js";
import { findChange, Inputs } from "../project/inputs.js";
import { isInstalled, isJavaScript, isSource } from "../project/paths.js";
import { isFile, realPathOf } from "../project/probes.js";
import { compileProgram, type Program } from "../project/program.js";
import { Trees } from "../project/trees.js";

/** The program behind a bundler's modules. It is compiled when first needed, and again once its inputs have changed. */
export class Programs {
  /** Called once `watchedFiles` may have changed. */
  onCompile: (() => void) | undefined;
  #entries: readonly string[] = [];
  /** Files that the bundler asked for, and that no earlier root led to. */
  readonly #asked = new Set<string>();
  readonly #trees = new Trees();
  #inputs = new Inputs();
  #latest: Program | InputError | undefined;

  /** The files whose edits can change any module. Imports of types count, which bundlers do not see. */
  get watchedFiles(): string[] {
    const read = this.#inputs.observations.filter(({ probe, answer }) => probe === "content" && answer !== undefined);
    return read.map(({ path }) => path).filter((path) => !isInstalled(path));
  }

  /** Takes absolute paths, and passes over those that are not the project's code. */
  setEntries(paths: readonly string[]): void {
    const isCode = (path: string): boolean => (isSource(path) || isJavaScript(path)) && !isInstalled(path);
    const entries = paths.filter(isFile).map(realPathOf).filter(isCode);
    if (entries.join("\0") !== this.#entries.join("\0")) this.#latest = undefined;
    this.#entries = entries;
  }

  /** Looks for changes on disk. */
  refresh(): void {
    if (findChange(this.#inputs.observations) !== undefined) this.#latest = undefined;
  }

  /** Throws an InputError if there can be no program, as with a faulty tsconfig. */
  including(file: string): Program {
    const latest = this.#latest;
    if (latest instanceof InputError) throw latest;
    if (latest?.sources.has(file)) return latest;

    this.#asked.add(file);
    const roots = [...new Set([...this.#entries, ...this.#asked])].filter(isFile);
    this.#latest = undefined;
    this.#inputs = new Inputs();
    try {
      return (this.#latest = compileProgram({ roots, flags: {}, inputs: this.#inputs, trees: this.#trees }));
    } catch (error) {
      if (error instanceof InputError) this.#latest = error;
      throw error;
    } finally {
      this.onCompile?.();
    }
  }
}
