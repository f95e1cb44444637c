import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/format.js";
import { digest } from "../project/inputs.js";
import { adjustLinks, type MappedCode, strip, toJavaScript } from "../project/javascript.js";
import type { Program } from "../project/program.js";
import { swcOptions } from "../project/swc-options.js";

/** A source as a bundler gets it. It stays TypeScript, so that JSX, decorators and the target remain the bundler's. */
export class CompiledModule {
  readonly original: string;
  readonly diagnostics: readonly Diagnostic[];
  /** Undefined where tstm changes nothing, or refuses the file. */
  readonly output: MappedCode | undefined;
  /** Differs whenever a bundler's copy of this module would. */
  readonly version: string;

  constructor(
    readonly program: Program,
    readonly file: string,
  ) {
    const { diagnostics, map } = program.compiled(file);
    this.original = program.inputs.text(file);
    this.diagnostics = diagnostics;
    this.output = map && !diagnostics.some(isError) ? link(program, file, map as SourceMapInput) : undefined;
    this.version = digest(JSON.stringify([this.original, this.output, diagnostics]));
  }

  /** Such a module has an effect even if none of its exports is used: its thread can then meet the class's objects. */
  get definesClass(): boolean {
    return /\bTM_CLASS\b/.test(this.output?.code ?? "");
  }

  /** Whether `code` is still the TypeScript that tstm passed on. */
  isAsGiven(code: string): boolean {
    return code.replace(/^\uFEFF/, "") === (this.output?.code ?? this.original);
  }

  /** For a build in which nothing else does it. The map leads to the text that the bundler was given. */
  stripTypes(): MappedCode {
    const { program, file, output } = this;
    if (!output) return toJavaScript(program, file, { format: "module" });
    const options = swcOptions(file, program.typeScriptOptionsOf(file), "module", undefined);
    const { code, map } = strip(file, output.code, options);
    return { code, map: JSON.parse(map!) as MappedCode["map"] };
  }
}

const modules = new WeakMap<Program, Map<string, CompiledModule>>();

/** Made once for a program, however many bundles and rebuilds ask for it. */
export function compiledModule(program: Program, file: string): CompiledModule {
  if (!modules.has(program)) modules.set(program, new Map());
  const known = modules.get(program)!;
  if (!known.has(file)) known.set(file, new CompiledModule(program, file));
  return known.get(file)!;
}

function link(program: Program, file: string, compiledMap: SourceMapInput): MappedCode {
  const edited = adjustLinks(program, file, undefined);
  const editedMap = edited.generateMap({ hires: true, source: file }).toString();
  const { mappings, names } = remapping([editedMap, compiledMap], () => null, true);
  return { code: edited.toString(), map: { mappings: mappings as string, names } };
}
