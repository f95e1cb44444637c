// Module hooks for an older Node. They run on a thread of their own, one for each thread of the program.
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";
import { ImportHooks } from "./import-hooks.js";
import * as services from "./services.js";
import type { LoaderSettings } from "./settings.js";
import { ThreadModules } from "./thread-modules.js";

export interface HooksData {
  readonly settings: LoaderSettings;
  readonly twin: MessagePort;
  readonly mainUrl: string | undefined;
}

let hooks: ImportHooks;

export const initialize: InitializeHook<HooksData> = ({ settings, twin, mainUrl }) => {
  hooks = new ImportHooks(new ThreadModules(settings, twin, () => services), mainUrl);
};

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const resolution = hooks.resolve(specifier, context);
  let step = resolution.next();
  while (!step.done)
    step = await Promise.resolve(nextResolve(...step.value)).then(
      (answer) => resolution.next(answer),
      (error) => resolution.throw(error),
    );
  return step.value;
};

export const load: LoadHook = (url, context, nextLoad) => hooks.load(url) ?? nextLoad(url, context);
