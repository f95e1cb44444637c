// What the four bundlers have in common. Each one's own file adds how it reports, watches and caches.
import MagicString from "magic-string";
import type { TransformResult, UnpluginBuildContext, UnpluginContext, UnpluginOptions } from "unplugin";
import { displayPath, isError } from "../diagnostics/format.js";
import { requireUnicode } from "../project/decode.js";
import { InputError } from "../project/input-error.js";
import type { MappedCode } from "../project/javascript.js";
import type { Bundle } from "./bundle.js";
import type { CompiledModule } from "./module.js";
import { faultOf, type Problem, problemOf } from "./problems.js";
import { SOURCE_ID, sourceFileOf } from "./source-file.js";

export const NAME = "tstm";

export type Context = UnpluginBuildContext & UnpluginContext;

export interface Host {
  /** Must fail the module if there are errors. */
  report(context: Context, errors: readonly Problem[], warnings: readonly Problem[]): void;
  /** What the bundler gets for a module without errors. `output` is undefined where its own text can stay. */
  deliver(context: Context, module: CompiledModule, output: MappedCode | undefined): TransformResult;
}

export function compilingPlugin(bundle: Bundle, host: Host): UnpluginOptions {
  function handler(this: Context, code: string, id: string): TransformResult {
    const file = sourceFileOf(id);
    if (file === undefined) return undefined;
    try {
      const module = moduleFor(bundle, file, code);
      const problems = (errors: boolean): Problem[] =>
        module.diagnostics
          .filter((found) => isError(found) === errors)
          .map((found) => problemOf(found, module.original));
      host.report(this, problems(true), problems(false));
      return module.diagnostics.some(isError) ? undefined : host.deliver(this, module, outputFor(module, code));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return void host.report(this, [faultOf(error)], []);
    }
  }
  // `order` puts it ahead of other early plugins in Rollup and Vite.
  const transform = { order: "pre", filter: { id: SOURCE_ID }, handler };
  return { name: NAME, enforce: "pre", transform };
}

function moduleFor(bundle: Bundle, file: string, code: string): CompiledModule {
  const module = bundle.moduleOf(file);
  if (isTextOf(module, code)) return module;
  const other = bundle.update().find((outdated) => outdated !== file);
  if (other === undefined || bundle.withdraw) return bundle.moduleOf(file);
  throw new InputError(`${displayPath(other)} went out of date, as files changed during the build. Build again.`);
}

function outputFor(module: CompiledModule, code: string): MappedCode | undefined {
  const { file, output, original, program } = module;
  if (!isTextOf(module, code)) {
    if (!output) return undefined;
    throw new InputError(
      `another plugin or loader changed ${displayPath(file)} before tstm saw it. Put tstm ahead of it.`,
    );
  }
  if (output) requireUnicode(file, program.inputs.bytes(file));
  // Bundlers read UTF-16 as UTF-8, which leaves a zero beside each letter.
  return output ?? (code.includes("\0") ? unmapped(original) : undefined);
}

function isTextOf({ original, program, file }: CompiledModule, code: string): boolean {
  const text = code.replace(/^\uFEFF/, "");
  return text === original || text === program.inputs.bytes(file).toString();
}

function unmapped(text: string): MappedCode {
  const { mappings, names } = new MagicString(text).generateMap({ hires: "boundary" });
  return { code: text, map: { mappings, names } };
}

/** In the form that bundlers take. */
export function withSourceMap(
  { code, map }: MappedCode,
  source: string,
  content: string,
): { code: string; map: SourceMap } {
  return {
    code,
    map: { version: 3, sources: [source], sourcesContent: [content], names: [...map.names], mappings: map.mappings },
  };
}

export interface SourceMap {
  readonly version: number;
  readonly sources: string[];
  readonly sourcesContent: string[];
  readonly names: string[];
  readonly mappings: string;
}

/** Options have one home, so that every host compiles a project alike. */
export function refuseOptions(given: readonly unknown[]): void {
  const names = given.flatMap((options) => Object.keys(options ?? {}));
  if (names.length === 0) return;
  throw new InputError(
    `tstm's plugin takes no options. Set ${JSON.stringify(names[0])} in tsconfig.json, ` +
      `under "compilerOptions": { "plugins": [{ "transform": "tstm/tsc", ... }] }.`,
  );
}
