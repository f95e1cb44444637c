import { resolve } from "node:path";
import { createWebpackPlugin, type UnpluginOptions } from "unplugin";
import type { Compilation, Compiler, LoaderContext, Module, NormalModule, WebpackPluginInstance } from "webpack";
import { Bundle } from "./bundle.js";
import { checkLink } from "./links.js";
import { compilingPlugin, type Context, type Host, NAME, refuseOptions, withSourceMap } from "./plugin.js";
import type { Problem } from "./problems.js";
import { SOURCE_ID, sourceFileOf } from "./source-file.js";

/** Compiles atomic blocks and shared classes. Its options are those in tsconfig.json. */
export default function tstm(...none: []): WebpackPluginInstance {
  refuseOptions(none);
  return { apply };
}

const host: Host = {
  report(context, errors, warnings) {
    for (const warning of warnings) loaderOf(context).emitWarning(errorOf([warning]));
    // An emitted error would still let the module's code into a development bundle.
    if (errors.length > 0) throw errorOf(errors);
  },
  deliver(context, module, output) {
    // webpack caches it with the module, in memory and on disk.
    loaderOf(context)._module!.buildInfo!.tstmVersion = module.version;
    return output && withSourceMap(output, module.file, module.original);
  },
};

function apply(compiler: Compiler): void {
  const bundle = new Bundle();
  createWebpackPlugin(() => [compilingPlugin(bundle, host), strippingPlugin(bundle)])(undefined).apply(compiler);

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    bundle.programs.setEntries(entriesOf(compiler));
    bundle.start();
    compilation.hooks.afterSeal.tap(NAME, () => compilation.fileDependencies.addAll(bundle.programs.watchedFiles));
  });
  // Child compilations come here too.
  compiler.hooks.compilation.tap(NAME, (compilation) => {
    compiler.webpack.NormalModule.getCompilationHooks(compilation).needBuild.tapAsync(NAME, (module, _context, done) =>
      done(null, isOutdated(module, bundle) || undefined),
    );
    compilation.hooks.finishModules.tap(NAME, () => {
      refuseBypassed(compilation, bundle);
      checkLinks(compilation, bundle);
    });
  });
  // After webpack has applied `"sideEffects": false`, under which it would drop a class that is only received.
  compiler.hooks.normalModuleFactory.tap(NAME, ({ hooks }) =>
    hooks.module.tap({ name: NAME, stage: 1 }, (module) => {
      const file = module.factoryMeta?.sideEffectFree ? sourceOf(module) : undefined;
      if (file !== undefined && bundle.tryModuleOf(file)?.definesClass) module.factoryMeta!.sideEffectFree = false;
      return module;
    }),
  );
}

function isOutdated(cached: Module, bundle: Bundle): boolean {
  const file = sourceOf(cached);
  if (file === undefined) return false;
  const current = bundle.tryModuleOf(file);
  return current === undefined || current.version !== cached.buildInfo?.tstmVersion;
}

function refuseBypassed({ modules, errors, compiler }: Compilation, bundle: Bundle): void {
  const unseen = [...modules].filter(
    (module) => module.buildInfo && module.buildInfo.tstmVersion === undefined && module.getNumberOfErrors() === 0,
  );
  const bypassed = bundle.findBypassed(unseen.flatMap((module) => sourceOf(module) ?? []));
  if (bypassed) errors.push(new compiler.webpack.WebpackError(`tstm: ${bypassed}`));
}

function checkLinks({ modules, moduleGraph, warnings, compiler }: Compilation, bundle: Bundle): void {
  for (const module of modules) {
    const importer = bundle.givenFor(sourceOf(module));
    if (!importer) continue;
    const checked = new Set<string>();
    for (const { dependency, resolvedModule } of moduleGraph.getOutgoingConnections(module)) {
      const { request } = (dependency ?? {}) as { request?: string };
      if (request === undefined || checked.has(request)) continue;
      checked.add(request);
      const warning = checkLink(importer, request, resourceOf(resolvedModule) ?? resolvedModule.identifier());
      if (warning) warnings.push(new compiler.webpack.WebpackError(`tstm: ${warning}`));
    }
  }
}

/** Strips the types of a module that no TypeScript loader has taken. */
function strippingPlugin(bundle: Bundle): UnpluginOptions {
  function handler(code: string, id: string): ReturnType<typeof withSourceMap> | undefined {
    const file = sourceFileOf(id);
    const module = file === undefined ? undefined : bundle.moduleOf(file);
    return module?.isAsGiven(code) ? withSourceMap(module.stripTypes(), module.file, code) : undefined;
  }
  return { name: `${NAME}-typescript`, enforce: "post", transform: { filter: { id: SOURCE_ID }, handler } };
}

function resourceOf(module: Module): string | undefined {
  // webpack puts a zero before a "#" in a path.
  return (module as NormalModule).resource?.replaceAll("\0", "");
}

function sourceOf(module: Module): string | undefined {
  const resource = resourceOf(module);
  return resource && module.type.startsWith("javascript/") ? sourceFileOf(resource) : undefined;
}

function entriesOf({ options: { entry }, context }: Compiler): string[] {
  const requests = typeof entry === "function" ? [] : Object.values(entry).flatMap((each) => each.import ?? []);
  return requests.map((request) => resolve(context, request));
}

function loaderOf(context: Context): LoaderContext<unknown> {
  return (context.getNativeBuildContext!() as { loaderContext: LoaderContext<unknown> }).loaderContext;
}

function errorOf(problems: readonly Problem[]): Error {
  const message = problems.map(({ text }) => text).join("\n\n");
  return Object.assign(new Error(message), { stack: "", hideStack: true });
}
