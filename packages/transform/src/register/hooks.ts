// Node's module hooks. They run on a thread of their own, one for each thread of the program.
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { namesTstm, ownManifestUrl } from "../project/own-package.js";
import { isSource } from "../project/paths.js";
import { commonJsFacade } from "./facade.js";
import { loaderUrl } from "./loader-url.js";
import { LoadError, print } from "./print.js";
import * as services from "./services.js";
import type { LoaderSettings } from "./settings.js";
import { findModule } from "./specifiers.js";
import { ThreadModules } from "./thread-modules.js";

export interface HooksData {
  readonly settings: LoaderSettings;
  readonly twin: MessagePort;
  /** Of the thread that these hooks serve. */
  readonly isMainThread: boolean;
  /** Under `tstm run`: the program, for which the loader's own name stands in as the main module. */
  readonly mainUrl: string | undefined;
}

let modules: ThreadModules;
let servesMainThread: boolean;
let mainUrl: string | undefined;
let entryUrl: string | undefined;

export const initialize: InitializeHook<HooksData> = (data) => {
  modules = new ThreadModules(data.settings, data.twin, () => services);
  servesMainThread = data.isMainThread;
  mainUrl = data.mainUrl;
};

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const { parentURL } = context;
  if (parentURL === undefined && specifier === loaderUrl()) specifier = mainUrl ?? specifier;
  const importer = parentURL?.startsWith("file:") ? fileURLToPath(parentURL) : undefined;
  const found = findModule(specifier, importer, modules.program);
  let resolved;
  try {
    resolved = await nextResolve(found?.href ?? specifier, context);
  } catch (error) {
    if (!namesTstm(specifier) || (error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    resolved = await nextResolve(specifier, { ...context, parentURL: ownManifestUrl.href });
  }
  if (parentURL === undefined && resolved.url.startsWith("file:")) {
    entryUrl = resolved.url;
    modules.noteEntry(fileURLToPath(entryUrl));
  }
  // TypeScript lets a file import JSON without saying so.
  const importsJson = importer !== undefined && isSource(importer) && resolved.format === "json";
  return importsJson ? { ...resolved, importAttributes: { ...context.importAttributes, type: "json" } } : resolved;
};

export const load: LoadHook = (url, context, nextLoad) => {
  const path = url.startsWith("file:") ? fileURLToPath(url) : undefined;
  if (path === undefined || !isSource(path)) return nextLoad(url, context);
  try {
    const module = modules.load(path);
    const source = module.format === "module" ? module.code : commonJsFacade(path, module, url === entryUrl);
    return { format: "module", source, shortCircuit: true };
  } catch (error) {
    if (!(error instanceof LoadError && servesMainThread && url === entryUrl)) throw error;
    // No user code could catch it, and Node would wrap the report in its own.
    print(`${error.message}\n`);
    process.exit(1);
  }
};
