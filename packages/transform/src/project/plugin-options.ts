import { dirname, resolve } from "node:path";
import { closest } from "fastest-levenshtein";
import { displayPath } from "../diagnostics/format.js";
import { defaultOptions, optionDefinitions, type CompilerOptions, type Flags } from "../options.js";
import { InputError } from "./input-error.js";
import type { Tsconfig } from "./tsconfig.js";

export const PLUGIN_NAME = "tstm/tsc";
export const PLUGIN_ENTRY = `{ "transform": "${PLUGIN_NAME}", "transformProgram": true }`;

export type PluginEntry = Readonly<Record<string, unknown>>;
export type Settings = Pick<Tsconfig, "path" | "options">;

/** What ts-patch itself reads from a plugin's entry. */
const TS_PATCH_KEYS = new Set(
  "transform name import type after afterDeclarations transformProgram isEsm tsConfig resolvePathAliases".split(" "),
);

/** The defaults, then tstm's entry in `compilerOptions.plugins`, then the flags. */
export function resolveOptions(config: Settings | undefined, flags: Flags): CompilerOptions {
  return { ...defaultOptions, ...(config && optionsIn(config)), ...flags };
}

export function entryIn({ path, options }: Settings): PluginEntry | undefined {
  const plugins = (options.plugins ?? []) as unknown as (PluginEntry | undefined)[];
  const [entry, second] = plugins.filter((plugin) =>
    /^tstm(?:\/tsc)?$/.test(String(plugin?.transform ?? plugin?.name)),
  );
  if (second) throw new InputError(`${displayPath(path)}: "plugins" has two entries for tstm; keep one`);
  // Its options would otherwise go unread.
  if (entry && entry.transform !== PLUGIN_NAME)
    throw new InputError(`${displayPath(path)}: tstm's entry in "plugins" must be ${PLUGIN_ENTRY}, with any options`);
  return entry;
}

function optionsIn(config: Settings): Flags {
  const { path } = config;
  const entry = entryIn(config) ?? {};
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
