import { syncBuiltinESMExports } from "node:module";
import threads, { type WorkerOptions } from "node:worker_threads";
import { loaderUrl, mentionsLoader } from "./loader-url.js";
import { SETTINGS_KEY, type LoaderSettings } from "./settings.js";

const NodeWorker = threads.Worker;
/** What a worker inherits, whatever is added to `process.execArgv` later. */
const startArguments = [...process.execArgv];

/** Gives every worker the loader and the current settings, also one that has its own `execArgv` or `env`. */
export function hookWorkers(currentSettings: () => LoaderSettings): void {
  threads.setEnvironmentData(SETTINGS_KEY, currentSettings());
  threads.Worker = class Worker extends NodeWorker {
    constructor(entry: string | URL, options: WorkerOptions = {}) {
      threads.setEnvironmentData(SETTINGS_KEY, currentSettings());
      super(entry, withLoader(options));
    }
  };
  syncBuiltinESMExports();
}

function withLoader(options: WorkerOptions): WorkerOptions {
  // Inheriting is better where it works: Node refuses an explicit list that has process-wide flags.
  const env = typeof options.env === "object" ? options.env : process.env;
  const inherited = `${startArguments.join(" ")} ${env?.NODE_OPTIONS}`;
  if (!options.execArgv && mentionsLoader(inherited)) return options;
  return { ...options, execArgv: ["--import", loaderUrl(), ...(options.execArgv ?? [])] };
}
