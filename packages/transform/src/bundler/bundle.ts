import { displayPath, isError } from "../diagnostics/format.js";
import { InputError } from "../project/input-error.js";
import { isFile } from "../project/probes.js";
import type { Program } from "../project/program.js";
import { type CompiledModule, compiledModule } from "./module.js";
import { Programs } from "./programs.js";
import { sourceFileOf } from "./source-file.js";

/**
 * The modules that one build, or one dev server, has been given. A block changes the functions that it reaches,
 * so they are right only together: all must be what one and the same program makes of them.
 */
export class Bundle {
  /** Set by a host that can take modules back. Without it, a module that goes out of date fails the build. */
  withdraw: ((files: readonly string[]) => void) | undefined;
  #program: Program | undefined;
  /** Undefined for a file that could not be compiled. */
  readonly #given = new Map<string, CompiledModule | undefined>();
  readonly #classFiles = new Set<string>();
  readonly #conflicts = new Map<string, InputError>();

  constructor(readonly programs: Programs = new Programs()) {}

  /** Begins a build. */
  start(): void {
    this.programs.refresh();
    this.#program = undefined;
    this.#given.clear();
    this.#classFiles.clear();
    this.#conflicts.clear();
  }

  has(file: string): boolean {
    return this.#given.has(file);
  }

  /** The module that has been given for a bundler's id, if any. */
  givenFor(id: string | undefined): CompiledModule | undefined {
    return this.#given.get((id && sourceFileOf(id)) ?? "");
  }

  /** Whether any module that was given for `file` defined a shared class. */
  definesClass(file: string): boolean {
    return this.#classFiles.has(file);
  }

  /** Throws an InputError if there is no such module that agrees with the others. */
  moduleOf(file: string): CompiledModule {
    if (this.#conflicts.has(file)) throw this.#conflicts.get(file)!;
    const known = this.#given.get(file);
    if (known) return known;
    if (!this.#program?.sources.has(file)) this.#admit(file);
    const module = compiledModule(this.#program!, file);
    this.#given.set(file, module);
    if (module.definesClass) this.#classFiles.add(file);
    return module;
  }

  /** For hooks that come before the transform, which reports the fault. */
  tryModuleOf(file: string): CompiledModule | undefined {
    return unlessFaulty(() => this.moduleOf(file));
  }

  /** Takes sources that went into the build past the plugin. Names one that tstm had to change, if there is any. */
  findBypassed(unseen: readonly string[]): string | undefined {
    const bypassed = unseen.find((file) => {
      const module = this.tryModuleOf(file);
      return !module || module.output !== undefined || module.diagnostics.some(isError);
    });
    return bypassed && `another plugin or loader kept ${displayPath(bypassed)} from tstm. Put tstm ahead of it.`;
  }

  /** Catches up with the disk. Returns the files whose modules are out of date, and forgets those. */
  update(): string[] {
    this.programs.refresh();
    const anchor = [...this.#given.keys()].find(isFile);
    return this.#moveTo(anchor === undefined ? undefined : unlessFaulty(() => this.programs.including(anchor)));
  }

  #admit(file: string): void {
    let program: Program;
    try {
      program = this.programs.including(file);
    } catch (error) {
      this.#given.set(file, undefined);
      throw error;
    }
    this.#given.delete(file);
    const outdated = this.#moveTo(program);
    if (outdated.length === 0) return;
    const [late, early] = [file, outdated[0]].map(displayPath);
    const conflict = new InputError(
      `${late} is found too late: with it, ${early} compiles differently, and the bundler already has that file. ` +
        `List ${late} in a tsconfig.json beside the entry.`,
    );
    if (!this.withdraw) this.#conflicts.set(file, conflict);
    throw conflict;
  }

  #moveTo(program: Program | undefined): string[] {
    if (program === this.#program) return [];
    const outdated: string[] = [];
    for (const [file, given] of this.#given) {
      const current = program?.sources.has(file) ? compiledModule(program, file) : undefined;
      if (current && current.version === given?.version) {
        this.#given.set(file, current);
        continue;
      }
      outdated.push(file);
      if (program) this.#given.delete(file);
      else this.#given.set(file, undefined);
    }
    this.#program = program;
    if (outdated.length > 0) this.withdraw?.(outdated);
    return outdated;
  }
}

function unlessFaulty<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
