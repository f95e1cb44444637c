import { createRequire, register } from "node:module";
import { getEnvironmentData, isMainThread, MessageChannel } from "node:worker_threads";
import type { Flags } from "../options.js";
import { hookRequire } from "./commonjs.js";
import type { HooksData } from "./hooks.js";
import { ImportHooks } from "./import-hooks.js";
import { canHookInThread, hookInThread } from "./in-thread-hooks.js";
import { tuneOptimizer } from "./optimizer.js";
import { reportUncaughtLoadErrors } from "./print.js";
import type * as Services from "./services.js";
import { createSettings, SETTINGS_KEY, type LoaderSettings } from "./settings.js";
import { ThreadModules } from "./thread-modules.js";
import { hookWorkers } from "./workers.js";

export { flagsIn } from "./loader-url.js";

/** The loader may be named twice, under two URLs. */
const INSTALLED = Symbol.for("tstm.loader.installed");

/** Makes this thread and its workers load TypeScript. `mainUrl` is what `tstm run` is about to start. */
export function installLoader(flags: Flags, mainUrl?: string): void {
  // `tstm run` goes over a loader from NODE_OPTIONS, since it has flags of its own; the later hooks come first.
  if (INSTALLED in globalThis && mainUrl === undefined) return;
  Object.defineProperty(globalThis, INSTALLED, { value: true });
  const inherited = isMainThread ? undefined : (getEnvironmentData(SETTINGS_KEY) as LoaderSettings | undefined);
  const settings = inherited ?? createSettings(flags);

  process.setSourceMapsEnabled(true);
  const modules = canHookInThread() ? hookImportHere(settings, mainUrl) : hookImportApart(settings, mainUrl);
  // Only now: with other flags V8 rejects the code cache of Node's own modules, which the hooks' thread has just loaded.
  if (isMainThread) tuneOptimizer();
  if (isMainThread) reportUncaughtLoadErrors();
  hookRequire(modules);
  hookWorkers(() => ({ ...settings, program: modules.packed }));
}

function hookImportHere(settings: LoaderSettings, mainUrl: string | undefined): ThreadModules {
  // Now, so that the hooks are never asked for their own code.
  const services = loadServices();
  const modules = new ThreadModules(settings, undefined, () => services);
  hookInThread(new ImportHooks(modules, mainUrl));
  return modules;
}

function hookImportApart(settings: LoaderSettings, mainUrl: string | undefined): ThreadModules {
  const { port1, port2 } = new MessageChannel();
  const data: HooksData = { settings, twin: port2, mainUrl };
  // The query gives these hooks a module instance, and so a state, of their own.
  register(`./hooks.bundle.js${mainUrl === undefined ? "" : "?run"}`, import.meta.url, { data, transferList: [port2] });
  return new ThreadModules(settings, port1, loadServices);
}

function loadServices(): typeof Services {
  return createRequire(import.meta.url)("./services.bundle.js");
}
