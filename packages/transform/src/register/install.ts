import { createRequire, register } from "node:module";
import { getEnvironmentData, isMainThread, MessageChannel } from "node:worker_threads";
import type { Flags } from "../options.js";
import { hookRequire } from "./commonjs.js";
import type { HooksData } from "./hooks.js";
import { tuneOptimizer } from "./optimizer.js";
import { createSettings, SETTINGS_KEY, type LoaderSettings } from "./settings.js";
import { ThreadModules } from "./thread-modules.js";
import { hookWorkers } from "./workers.js";

/** The loader may be named twice, under two URLs. */
const INSTALLED = Symbol.for("tstm.loader.installed");

/** Makes this thread and its workers load TypeScript. `mainUrl` is what `tstm run` is about to start. */
export function installLoader(flags: Flags, mainUrl?: string): void {
  // `tstm run` goes over a loader from NODE_OPTIONS, since it has flags of its own; the later hooks come first.
  if (INSTALLED in globalThis && mainUrl === undefined) return;
  Object.defineProperty(globalThis, INSTALLED, { value: true });
  const inherited = isMainThread ? undefined : (getEnvironmentData(SETTINGS_KEY) as LoaderSettings | undefined);
  const settings = inherited ?? createSettings(flags);
  const { port1, port2 } = new MessageChannel();
  const modules = new ThreadModules(settings, port1, () => createRequire(import.meta.url)("./services.js"));

  process.setSourceMapsEnabled(true);
  const data: HooksData = { settings, twin: port2, isMainThread, mainUrl };
  // The query gives these hooks a module instance, and so a state, of their own.
  register(mainUrl === undefined ? "./hooks.js" : "./hooks.js?run", import.meta.url, { data, transferList: [port2] });
  // Only now: with other flags V8 rejects the code cache of Node's own modules, which the hooks' thread has just loaded.
  if (isMainThread) tuneOptimizer();
  hookRequire(modules);
  hookWorkers(() => ({ ...settings, program: modules.program }));
}
