import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { displayPath } from "../diagnostics/format.js";
import { withImports } from "../project/import-graph.js";
import { isInstalled, isJavaScript } from "../project/paths.js";
import { LoadError } from "./print.js";
import { codeOf, type RunnableModule, type RunnableProgram } from "./runnable.js";
import type * as Services from "./services.js";
import type { LoaderSettings } from "./settings.js";

type News = { readonly program: RunnableProgram } | { readonly loaded: string };

/**
 * The program that one thread runs, and which of its modules the thread has loaded.
 * `import` is served on the hooks' thread and `require` on the thread itself, so there are two twins,
 * which tell each other what they do and never wait for each other.
 */
export class ThreadModules {
  #program: RunnableProgram | undefined;
  #javaScriptEntry: string | undefined;
  readonly #loaded = new Set<string>();
  readonly #checked = new Set<string>();

  constructor(
    private readonly settings: LoaderSettings,
    private readonly twin: MessagePort,
    private readonly services: () => typeof Services,
  ) {
    this.#program = settings.program;
  }

  get program(): RunnableProgram | undefined {
    for (let received; (received = receiveMessageOnPort(this.twin));) this.#learn(received.message as News);
    return this.#program;
  }

  /** The sources that a JavaScript entry imports are compiled together, as any of them may hold blocks. */
  noteEntry(path: string): void {
    if (isJavaScript(path) && !isInstalled(path)) this.#javaScriptEntry = path;
  }

  /** Throws a LoadError if the module, or anything that it imports, has a compile error. */
  load(path: string): RunnableModule & { readonly code: string } {
    const known = this.program;
    const program = known?.modules[path] ? known : this.#extend(known, path);
    const unchecked = withImports(program.graph, [path], (file) => !this.#checked.has(file));
    this.services().reportDiagnostics(
      unchecked.flatMap((file) => program.modules[file] ?? []),
      this.settings.printed,
    );
    for (const file of unchecked) this.#checked.add(file);
    if (program !== known) this.#announce({ program });
    this.#announce({ loaded: path });
    return { ...program.modules[path], code: codeOf(program, path)! };
  }

  /** The earlier roots stay, since their blocks shape the modules that they share with the new one. */
  #extend(known: RunnableProgram | undefined, path: string): RunnableProgram {
    const { flags, cacheFolder } = this.settings;
    const entry = this.#javaScriptEntry === undefined ? [] : [this.#javaScriptEntry];
    const roots = [...new Set([...(known?.roots ?? []), path, ...entry])];
    const program = this.services().obtainProgram({ roots, flags, cacheFolder });
    const stale = [...this.#loaded].find((file) => codeOf(program, file) !== (known && codeOf(known, file)));
    if (stale !== undefined) {
      throw new LoadError(
        `tstm: ${displayPath(path)} is loaded too late: with it, ${displayPath(stale)} compiles differently, ` +
          `and this thread already runs that file. Add ${displayPath(path)} to tsconfig.json, or import it by a literal name.`,
      );
    }
    this.#checked.clear();
    return program;
  }

  #announce(news: News): void {
    this.#learn(news);
    this.twin.postMessage(news);
  }

  #learn(news: News): void {
    if ("program" in news) this.#program = news.program;
    else this.#loaded.add(news.loaded);
  }
}
