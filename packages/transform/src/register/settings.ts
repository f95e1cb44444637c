import type { Flags } from "../options.js";
import { defaultCacheFolder } from "./cache-files.js";
import { createPrintedSet } from "./print.js";
import type { RunnableProgram } from "./runnable.js";

/** What a thread's loader hands to its workers' loaders, whatever their own arguments and environment. */
export interface LoaderSettings {
  readonly flags: Flags;
  readonly cacheFolder: string | undefined;
  /** The warnings that some thread has printed. */
  readonly printed: Int32Array;
  /** Workers run the code that their parent runs, even if the files have been edited since. */
  readonly program?: RunnableProgram;
}

/** The key of the settings in Node's environment data. */
export const SETTINGS_KEY = "tstm.loader";

export function createSettings(flags: Flags): LoaderSettings {
  return { flags, cacheFolder: defaultCacheFolder(), printed: createPrintedSet() };
}
