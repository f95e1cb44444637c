import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { displayPath } from "../diagnostics/format.js";
import { withImports } from "../project/import-graph.js";
import { isInstalled, isJavaScript } from "../project/paths.js";
import { LoadError } from "./print.js";
import { codeOf, isIntact, type PackedProgram, type RunnableModule, type RunnableProgram, unpack } from "./runnable.js";
import type * as Services from "./services.js";
import type { LoaderSettings } from "./settings.js";

type News = { readonly packed: PackedProgram } | { readonly loaded: string };

/**
 * The program that one thread runs, and which of its modules the thread has loaded.
 * Where `import` is served on a thread of the hooks and `require` on the thread itself, there are two twins,
 * which tell each other what they do and never wait for each other.
 */
export class ThreadModules {
  #packed: PackedProgram | undefined;
  #javaScriptEntry: string | undefined;
  readonly #loaded = new Set<string>();
  readonly #checked = new Set<string>();

  constructor(
    private readonly settings: LoaderSettings,
    private readonly twin: MessagePort | undefined,
    private readonly services: () => typeof Services,
  ) {
    this.#packed = settings.program;
  }

  get packed(): PackedProgram | undefined {
    for (let received; (received = this.twin && receiveMessageOnPort(this.twin));)
      this.#learn(received.message as News);
    return this.#packed;
  }

  get program(): RunnableProgram | undefined {
    const { packed } = this;
    return packed && unpack(packed);
  }

  /** The sources that a JavaScript entry imports are compiled together, as any of them may hold blocks. */
  noteEntry(path: string): void {
    if (isJavaScript(path) && !isInstalled(path)) this.#javaScriptEntry = path;
  }

  /** Throws a LoadError if the module, or anything that it imports, has a compile error. */
  load(path: string): RunnableModule & { readonly code: string } {
    const known = this.packed;
    let packed = known && unpack(known).modules[path] ? known : this.#extend(known, path);
    if (!isIntact(unpack(packed), path)) packed = this.#obtain(packed, path, packed.roots, true);
    const program = unpack(packed);
    const unchecked = withImports(program.graph, [path], (file) => !this.#checked.has(file));
    this.services().reportDiagnostics(
      unchecked.flatMap((file) => program.modules[file] ?? []),
      this.settings.printed,
    );
    for (const file of unchecked) this.#checked.add(file);
    if (packed !== known) this.#announce({ packed });
    this.#announce({ loaded: path });
    return { ...program.modules[path], code: codeOf(program, path)! };
  }

  /** The earlier roots stay, since their blocks shape the modules that they share with the new one. */
  #extend(known: PackedProgram | undefined, path: string): PackedProgram {
    const entry = this.#javaScriptEntry === undefined ? [] : [this.#javaScriptEntry];
    return this.#obtain(known, path, [...new Set([...(known?.roots ?? []), path, ...entry])], false);
  }

  #obtain(
    known: PackedProgram | undefined,
    path: string,
    roots: readonly string[],
    isCacheDamaged: boolean,
  ): PackedProgram {
    const { flags, cacheFolder } = this.settings;
    const packed = this.services().obtainProgram({ roots, flags, cacheFolder, isCacheDamaged });
    const stale = [...this.#loaded].find(
      (file) => codeOf(unpack(packed), file) !== (known && codeOf(unpack(known), file)),
    );
    if (stale !== undefined) {
      throw new LoadError(
        `tstm: ${displayPath(path)} is loaded too late: with it, ${displayPath(stale)} compiles differently, ` +
          `and this thread already runs that file. Add ${displayPath(path)} to tsconfig.json, or import it by a literal name.`,
      );
    }
    this.#checked.clear();
    return packed;
  }

  #announce(news: News): void {
    this.#learn(news);
    this.twin?.postMessage(news);
  }

  #learn(news: News): void {
    if ("packed" in news) this.#packed = news.packed;
    else this.#loaded.add(news.loaded);
  }
}
