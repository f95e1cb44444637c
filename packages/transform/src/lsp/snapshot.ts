// A project at one moment. Each answer is computed when first asked for.
import { dirname, isAbsolute, join } from "node:path";
import type { ts } from "ts-morph";
import { analyseInSteps, type Analysis } from "../analysis/analysis.js";
import { Program } from "../analysis/program.js";
import { lazy, memoize } from "../analysis/syntax.js";
import { passesUpTo, type PassName, runPasses } from "../pipeline.js";
import type { Profile } from "../profile/format.js";
import { readProfile } from "../profile/read.js";
import { InputError } from "../project/input-error.js";
import { loadProject, type LoadRequest } from "../project/load.js";
import { findUp } from "../project/paths.js";
import { resolveOptions } from "../project/plugin-options.js";
import type { Tsconfig } from "../project/tsconfig.js";
import { type Basis, Draft, RecordingEmitter } from "./draft.js";
import { SourceView } from "./source-view.js";
import { finish, finishInSlices } from "./steps.js";
import { checkCalls, followTransactions } from "./warm-up.js";

type Request = LoadRequest & { readonly config: Tsconfig | undefined };

export class Snapshot {
  /** For the lenses, which can do without: so a damaged one is returned as its fault. */
  readonly profile: () => Profile | InputError | undefined;
  readonly #program: Program;
  readonly #outdating = new AbortController();
  #whole: Analysis | undefined;

  /** Snapshots of one project share their `bases`, which are by file and last pass. */
  constructor(
    request: Request,
    private readonly bases: Map<string, Basis>,
  ) {
    const { flags, inputs } = request;
    const profile = locateProfile(request);
    const { project, options } = loadProject({ ...request, flags: { ...flags, profile } });
    this.#program = new Program(project, options);
    this.profile = lazy(() => {
      try {
        return options.recorded ?? (inputs.isFile(profile) ? readProfile(profile, inputs) : undefined);
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    });
  }

  /** Aborts when a file has changed. */
  get signal(): AbortSignal {
    return this.#outdating.signal;
  }

  outdate(): void {
    this.#outdating.abort();
  }

  treeOf(path: string): ts.SourceFile {
    return this.#program.project.getSourceFileOrThrow(path).compilerNode;
  }

  /** At once: the exact view if the project has been analysed, and otherwise a draft. */
  quickView(tree: ts.SourceFile, last?: PassName): SourceView {
    return this.#whole ? this.#exactView(tree) : this.#draft(tree)(last);
  }

  /** For diagnostics, which hardly depend on the blocks of other files: it analyses this file's alone. */
  async earlyView(tree: ts.SourceFile): Promise<SourceView> {
    const draft = new Draft(tree, undefined);
    return this.#viewOf(tree, draft, await finishInSlices(analyseInSteps(this.#program, draft.scope), this.signal));
  }

  /** What a build would make of the file. Rejects if the snapshot is outdated first. */
  async exactView(tree: ts.SourceFile): Promise<SourceView> {
    if (!this.#whole) await finishInSlices(checkCalls(tree, this.#program), this.signal);
    await this.#analyseWhole();
    return this.#exactView(tree);
  }

  readonly #exactView = memoize((tree: ts.SourceFile) => {
    const analysis = this.#whole!;
    return new SourceView(tree, analysis, false, (last) => {
      const emitter = new RecordingEmitter(analysis, tree, passesUpTo(last));
      const plan = runPasses(emitter);
      this.bases.set(keyOfBasis(tree, last), emitter.basis());
      return plan;
    });
  });

  readonly #draft = memoize((tree: ts.SourceFile) =>
    memoize((last: PassName | undefined) => {
      const draft = new Draft(tree, this.bases.get(keyOfBasis(tree, last)));
      return this.#viewOf(tree, draft, finish(analyseInSteps(this.#program, draft.scope)));
    }),
  );

  #viewOf(tree: ts.SourceFile, draft: Draft, analysis: Analysis): SourceView {
    return new SourceView(tree, analysis, true, (last) => runPasses(draft.emitter(analysis, tree, passesUpTo(last))));
  }

  readonly #analyseWhole = lazy(async () => {
    const analysis = await finishInSlices(analyseInSteps(this.#program), this.signal);
    await finishInSlices(followTransactions(analysis), this.signal);
    this.#whole = analysis;
  });
}

function keyOfBasis({ fileName }: ts.SourceFile, last: PassName | undefined): string {
  return `${last ?? ""} ${fileName}`;
}

/** The command takes the default name from its working folder. A server has many projects, so each looks up from its own. */
function locateProfile({ config, flags, inputs, roots }: Request): string {
  const { profile } = resolveOptions(config, flags);
  if (isAbsolute(profile)) return profile;
  const start = config?.path ?? roots[0];
  return findUp(profile, start, inputs.isFile) ?? join(dirname(start), profile);
}
