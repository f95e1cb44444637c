// The entry of `node --import tstm/register`. It runs once in the main thread and once in each worker.
import { register } from "node:module";
import { getEnvironmentData, isMainThread, MessageChannel } from "node:worker_threads";
import { hookRequire } from "./commonjs.js";
import type { HooksData } from "./hooks.js";
import { flagsIn } from "./loader-url.js";
import { takeParentId } from "./parent.js";
import { createSettings, SETTINGS_KEY, type LoaderSettings } from "./settings.js";
import { ThreadModules } from "./thread-modules.js";
import { hookWorkers } from "./workers.js";

/** The loader may be named twice, under two URLs. */
const INSTALLED = Symbol.for("tstm.loader.installed");

if (!(INSTALLED in globalThis)) {
  Object.defineProperty(globalThis, INSTALLED, { value: true });
  const inherited = getEnvironmentData(SETTINGS_KEY) as LoaderSettings | undefined;
  const settings = inherited ?? createSettings(flagsIn(import.meta.url));
  const { port1, port2 } = new MessageChannel();
  const modules = new ThreadModules(settings, port1);

  process.setSourceMapsEnabled(true);
  const data: HooksData = { settings, twin: port2, isMainThread, parentId: isMainThread ? takeParentId() : undefined };
  register("./hooks.js", import.meta.url, { data, transferList: [port2] });
  hookRequire(modules);
  hookWorkers(() => ({ ...settings, program: modules.program }));
}
