import { dirname, resolve } from "node:path";
import { closest } from "fastest-levenshtein";
import { displayPath } from "../diagnostics/format.js";
import { defaultOptions, optionDefinitions, type CompilerOptions, type Flags } from "../options.js";
import { InputError } from "./input-error.js";
import type { Tsconfig } from "./tsconfig.js";

/** What ts-patch itself reads from a plugin's entry. */
const TS_PATCH_KEYS = new Set(
  "transform name import type after afterDeclarations transformProgram isEsm tsConfig resolvePathAliases".split(" "),
);

/** The defaults, then tstm's entry in `compilerOptions.plugins`, then the flags. */
export function resolveOptions(config: Tsconfig | undefined, flags: Flags): CompilerOptions {
  return { ...defaultOptions, ...(config && optionsIn(config)), ...flags };
}

function optionsIn({ path, options }: Tsconfig): Flags {
  const plugins = (options.plugins ?? []) as unknown as (Record<string, unknown> | undefined)[];
  const entry = plugins.find((plugin) => plugin?.transform === "tstm/tsc") ?? {};
  const settings = Object.entries(entry).filter(([name]) => !TS_PATCH_KEYS.has(name));
  for (const [name, value] of settings) {
    const fault = faultOf(name, value);
    if (fault) throw new InputError(`${displayPath(path)}: ${fault}`);
  }
  const given: Flags = Object.fromEntries(settings);
  return given.profile === undefined ? given : { ...given, profile: resolve(dirname(path), given.profile) };
}

function faultOf(name: string, value: unknown): string | undefined {
  const names = Object.keys(optionDefinitions);
  if (!names.includes(name)) {
    return `unknown tstm option ${JSON.stringify(name)}; did you mean "${closest(name, names)}"?`;
  }
  const { accepts, expected } = optionDefinitions[name as keyof typeof optionDefinitions];
  return accepts(value) ? undefined : `tstm option "${name}" must be ${expected}`;
}
