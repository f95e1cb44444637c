// Sorts the open files into projects, and keeps each project's analysis until something that it read changes.
import { dirname } from "node:path";
import type { ts } from "ts-morph";
import type { Flags } from "../options.js";
import { findChange } from "../project/inputs.js";
import { findUp, isInstalled, isSource, isTypeScript } from "../project/paths.js";
import { Trees } from "../project/trees.js";
import { Tsconfigs } from "../project/tsconfig.js";
import type { Basis } from "./draft.js";
import { type EditorInputs, editorInputs } from "./editor-inputs.js";
import type { OpenFiles } from "./open-files.js";
import { Snapshot } from "./snapshot.js";

/** So many projects with no open file keep their trees, as an editor often closes one tab just before it opens another. */
const IDLE_PROJECTS = 3;

interface WarmProject {
  readonly trees: Trees;
  readonly bases: Map<string, Basis>;
  inputs: EditorInputs;
  snapshot?: Snapshot;
}

/** An open file as it now is. */
export interface Source {
  readonly tree: ts.SourceFile;
  readonly snapshot: Snapshot;
}

export class Workspace {
  /** By tsconfig, or for files that have none, by the folder of their package. The most recently used is last. */
  readonly #projects = new Map<string, WarmProject>();
  #inputs: EditorInputs;
  #configs: Tsconfigs;

  constructor(
    readonly open: OpenFiles,
    private readonly flags: Flags,
  ) {
    this.#inputs = editorInputs(open);
    this.#configs = new Tsconfigs(this.#inputs);
  }

  /** Undefined for a document that tstm does not compile. Throws an InputError if its project cannot be loaded. */
  source(uri: string): Source | undefined {
    const path = this.open.pathOf(uri);
    if (path === undefined || !isCompiled(path)) return undefined;
    const key = this.#keyOf(path);
    const project: WarmProject = this.#projects.get(key) ?? {
      trees: new Trees(),
      bases: new Map(),
      inputs: editorInputs(this.open),
    };
    this.#projects.delete(key);
    this.#projects.set(key, project);
    if (project.snapshot === undefined || project.snapshot.signal.aborted) {
      const roots = this.open.paths.filter((other) => isCompiled(other) && this.#findKey(other) === key).sort();
      const { inputs, trees } = project;
      const request = { roots, config: this.#configs.governing(path), flags: this.flags, inputs, trees };
      project.snapshot = new Snapshot(request, project.bases);
    }
    return { tree: project.snapshot.treeOf(path), snapshot: project.snapshot };
  }

  edited(path: string): void {
    if (!isTypeScript(path)) return this.reset();
    for (const { inputs, snapshot } of this.#projects.values()) if (inputs.read.has(path)) snapshot?.outdate();
  }

  /** Forgets all but the parsed files, which are checked by their text. */
  reset(): void {
    this.#inputs = editorInputs(this.open);
    this.#configs = new Tsconfigs(this.#inputs);
    const keys = this.open.paths.filter(isCompiled).map((path) => this.#findKey(path));
    for (const project of this.#projects.values()) {
      project.snapshot?.outdate();
      project.inputs = editorInputs(this.open);
      project.snapshot = undefined;
    }
    const idle = [...this.#projects.keys()].filter((key) => !keys.includes(key));
    for (const key of idle.slice(0, -IDLE_PROJECTS)) this.#projects.delete(key);
  }

  hasDiskChanged(): boolean {
    const all = [this.#inputs, ...[...this.#projects.values()].map(({ inputs }) => inputs)];
    return all.some(({ observations }) => findChange(observations) !== undefined);
  }

  /** The JSON files that have been read, among which are the tsconfigs. */
  get settingsFiles(): Map<string, string> {
    return new Map([...this.#inputs.read].map((path) => [path, this.#inputs.text(path)]));
  }

  /** The path of a document's tsconfig, if it has one that can be read. */
  configOf(uri: string): string | undefined {
    const key = this.#findKey(this.open.pathOf(uri)!);
    return key !== undefined && this.#inputs.read.has(key) ? key : undefined;
  }

  #keyOf(path: string): string {
    return this.#configs.governing(path)?.path ?? dirname(findUp("package.json", path, this.#inputs.isFile) ?? path);
  }

  /** Undefined where the tsconfig is broken, which is reported for that file's own sake. */
  #findKey(path: string): string | undefined {
    try {
      return this.#keyOf(path);
    } catch {
      return undefined;
    }
  }
}

function isCompiled(path: string): boolean {
  return isSource(path) && !isInstalled(path);
}
