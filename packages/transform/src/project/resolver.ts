import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { ts } from "ts-morph";
import type { Inputs } from "./inputs.js";
import { namesTstm, ownManifest } from "./own-package.js";
import { isDeclaration, isInstalled, isSource, javaScriptName } from "./paths.js";
import type { Tsconfig, Tsconfigs } from "./tsconfig.js";
import { typeScriptHost } from "./typescript-hosts.js";

/** The bundler's rules take every kind of specifier that the loader does, whatever the tsconfig's own rules are. */
export const LENIENT_MODULES: ts.CompilerOptions = {
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
};

/** Resolves specifiers for the type checker and for run time alike, so that what runs is what was analysed. */
export class Resolver {
  readonly #host: ts.ModuleResolutionHost;
  readonly #resolved = new Map<string, ts.ResolvedModuleFull | undefined>();

  constructor(
    private readonly inputs: Inputs,
    private readonly configs: Tsconfigs,
    private readonly mainConfig: Tsconfig | undefined,
  ) {
    this.#host = typeScriptHost(inputs);
  }

  /** Where the types are. */
  resolve(specifier: string, importer: string): ts.ResolvedModuleFull | undefined {
    const key = `${dirname(importer)}\0${specifier}`;
    if (!this.#resolved.has(key)) this.#resolved.set(key, this.#search(specifier, importer));
    return this.#resolved.get(key);
  }

  /** The project's own file that the import runs. Undefined for an installed package, which Node finds. */
  runTarget(specifier: string, importer: string): string | undefined {
    const resolved = this.resolve(specifier, importer);
    if (!resolved || isInstalled(resolved.resolvedFileName)) return undefined;
    const path = this.inputs.realPath(resolved.resolvedFileName);
    if (isSource(path)) return path;
    if (this.namesPackage(specifier, importer) || namesTstm(specifier)) return undefined;
    const target = isDeclaration(path) ? javaScriptName(path) : path;
    return this.inputs.isFile(target) ? target : undefined;
  }

  namesPackage(specifier: string, importer: string): boolean {
    return !specifier.startsWith("#") && this.resolve(specifier, importer)?.isExternalLibraryImport === true;
  }

  /** The entry of @types/node, where `file` can see one. */
  nodeTypes(file: string): string | undefined {
    const { resolvedTypeReferenceDirective } = ts.resolveTypeReferenceDirective("node", file, {}, this.#host);
    return resolvedTypeReferenceDirective?.resolvedFileName;
  }

  #search(specifier: string, importer: string): ts.ResolvedModuleFull | undefined {
    // Node's types declare these modules themselves, and each search would leave a dozen misses to check at every start.
    if (isBuiltin(specifier) && /[\\/]@types[\\/]node[\\/]/.test(importer)) return undefined;
    // A file of a neighbouring project may use aliases that only its own tsconfig has.
    const ownConfig = isInstalled(importer) || !isSource(importer) ? undefined : this.configs.governing(importer);
    const found =
      this.#searchWith(ownConfig ?? this.mainConfig, specifier, importer) ??
      (ownConfig && ownConfig !== this.mainConfig ? this.#searchWith(this.mainConfig, specifier, importer) : undefined);
    return found ?? (namesTstm(specifier) ? this.#searchWith(undefined, specifier, ownManifest) : undefined);
  }

  #searchWith(config: Tsconfig | undefined, specifier: string, importer: string): ts.ResolvedModuleFull | undefined {
    const customConditions = ["node", ...(config?.options.customConditions ?? [])];
    const options = { ...config?.options, ...LENIENT_MODULES, customConditions, resolveJsonModule: true };
    const { resolvedModule } = ts.resolveModuleName(specifier, importer, options, this.#host);
    if (!resolvedModule) return undefined;
    // Node loads a linked file once, under its real name.
    const resolvedFileName = this.inputs.realPath(resolvedModule.resolvedFileName).replaceAll("\\", "/");
    return { ...resolvedModule, resolvedFileName };
  }
}
