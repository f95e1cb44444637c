// What the loader does to `import`, wherever Node runs its hooks.
import type { LoadFnOutput, ResolveFnOutput, ResolveHookContext } from "node:module";
import { fileURLToPath } from "node:url";
import { namesTstm, ownManifestUrl } from "../project/own-package.js";
import { isSource } from "../project/paths.js";
import { commonJsFacade } from "./facade.js";
import { loaderUrl } from "./loader-url.js";
import { explained, findModule, isMissing } from "./specifiers.js";
import type { ThreadModules } from "./thread-modules.js";

/** Yields what it asks of the next hook, which answers at once or by a promise, depending on where it runs. */
export type Resolution = Generator<[string, ResolveHookContext], ResolveFnOutput, ResolveFnOutput>;

export class ImportHooks {
  #entryUrl: string | undefined;

  constructor(
    private readonly modules: ThreadModules,
    /** Under `tstm run`: the program, for which the loader's own name stands in as the main module. */
    private readonly mainUrl: string | undefined,
  ) {}

  *resolve(specifier: string, context: ResolveHookContext): Resolution {
    const { parentURL } = context;
    if (parentURL === undefined && specifier === loaderUrl()) specifier = this.mainUrl ?? specifier;
    const importer = parentURL?.startsWith("file:") ? fileURLToPath(parentURL) : undefined;
    const found = findModule(specifier, importer, this.modules.program);
    let resolved;
    try {
      resolved = yield [found?.href ?? specifier, context];
    } catch (error) {
      if (!namesTstm(specifier) || !isMissing(error)) throw explained(error, specifier, importer);
      resolved = yield [specifier, { ...context, parentURL: ownManifestUrl.href }];
    }
    if (parentURL === undefined && resolved.url.startsWith("file:")) {
      this.#entryUrl = resolved.url;
      this.modules.noteEntry(fileURLToPath(resolved.url));
    }
    // TypeScript lets a file import JSON without saying so.
    const importsJson = importer !== undefined && isSource(importer) && resolved.format === "json";
    return importsJson ? { ...resolved, importAttributes: { ...context.importAttributes, type: "json" } } : resolved;
  }

  /** Undefined for what is no source. */
  load(url: string): LoadFnOutput | undefined {
    const path = url.startsWith("file:") ? fileURLToPath(url) : undefined;
    if (path === undefined || !isSource(path)) return undefined;
    const module = this.modules.load(path);
    const source = module.format === "module" ? module.code : commonJsFacade(path, module, url === this.#entryUrl);
    return { format: "module", source, shortCircuit: true };
  }
}
