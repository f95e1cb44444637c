import { dirname, resolve } from "node:path";
import type { CompilerOptions, Flags } from "../options.js";
import { readProfile } from "../profile/read.js";
import type { Inputs } from "./inputs.js";
import { findUp, isWithin } from "./paths.js";
import { entryIn, resolveOptions, type Settings } from "./plugin-options.js";

/** The options, with what they refer to looked up. `library` stays "auto" if it hangs on whether the code imports tstm. */
export function projectOptions(config: Settings | undefined, flags: Flags, inputs: Inputs): CompilerOptions {
  let options = resolveOptions(config, flags);
  if (options.library === "auto") {
    const isForOthers = config !== undefined && emitsForOthers(config, inputs);
    options = { ...options, library: isForOthers && (entryIn(config) !== undefined || "auto") };
  }
  return options.coalesce === "profile" ? { ...options, recorded: readProfile(options.profile, inputs) } : options;
}

/** Many applications emit declarations too, and `npm init` gives them a `main` that is no output of theirs. */
function emitsForOthers({ path, options }: Settings, inputs: Inputs): boolean {
  if (options.noEmit || !(options.declaration || options.composite)) return false;
  if (options.composite) return true;
  const manifest = findUp("package.json", path, inputs.isFile);
  if (manifest === undefined) return false;
  const { exports, types, typings, main } = parsed(inputs.text(manifest));
  if (exports || types || typings) return true;
  return typeof main === "string" && isWithin(options.outDir ?? dirname(path), resolve(dirname(manifest), main));
}

function parsed(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}
