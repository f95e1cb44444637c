import type { CompilerOptions, Flags } from "../options.js";
import { readProfile } from "../profile/read.js";
import type { Inputs } from "./inputs.js";
import { resolveOptions, type Settings } from "./plugin-options.js";

/** The options, with what they refer to looked up. */
export function projectOptions(config: Settings | undefined, flags: Flags, inputs: Inputs): CompilerOptions {
  const chosen = resolveOptions(config, flags);
  return chosen.coalesce === "profile" ? { ...chosen, recorded: readProfile(chosen.profile, inputs) } : chosen;
}
