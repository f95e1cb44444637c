import { resolve } from "node:path";
import type { Flags } from "../options.js";
import type { PackedProgram } from "./runnable.js";

/** What a thread's loader hands to its workers' loaders, whatever their own arguments and environment. */
export interface LoaderSettings {
  readonly flags: Flags;
  readonly cacheFolder: string | undefined;
  /** The warnings that some thread has printed, as a hash set in shared memory. */
  readonly printed: Int32Array;
  /** Workers run the code that their parent runs, even if the files have been edited since. */
  readonly program?: PackedProgram;
}

/** The key of the settings in Node's environment data. */
export const SETTINGS_KEY = "tstm.loader";

/** Warnings beyond this many are printed by each thread that meets them. A power of two. */
const PRINTED_CAPACITY = 1 << 14;

export function createSettings(flags: Flags): LoaderSettings {
  return {
    flags,
    cacheFolder: defaultCacheFolder(),
    printed: new Int32Array(new SharedArrayBuffer(PRINTED_CAPACITY * Int32Array.BYTES_PER_ELEMENT)),
  };
}

export function defaultCacheFolder(): string | undefined {
  const { TSTM_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TSTM_CACHE_DIR) return resolve(TSTM_CACHE_DIR);
  try {
    return resolve(
      XDG_CACHE_HOME || LOCALAPPDATA || resolve(process.getBuiltinModule("node:os").homedir(), ".cache"),
      "tstm",
    );
  } catch {
    return undefined;
  }
}
