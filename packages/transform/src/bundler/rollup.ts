import type { Plugin, PluginContext } from "rollup";
import { createRollupPlugin } from "unplugin";
import { Bundle } from "./bundle.js";
import { analysedTarget } from "./links.js";
import type { CompiledModule } from "./module.js";
import { compilingPlugin, NAME, refuseOptions, withSourceMap } from "./plugin.js";
import { entriesOf, linkChecker, rollupHost } from "./rollup-host.js";
import { sourceFileOf } from "./source-file.js";

/** Compiles atomic blocks and shared classes. Its options are those in tsconfig.json. */
export default function tstm(...none: []): Plugin[] {
  refuseOptions(none);
  const bundle = new Bundle();

  /** A fault is left for the transform to report. */
  function moduleOf(id: string | undefined): CompiledModule | undefined {
    const file = id === undefined ? undefined : sourceFileOf(id);
    return file === undefined ? undefined : bundle.tryModuleOf(file);
  }

  const compiling: Plugin = {
    ...(createRollupPlugin(() => compilingPlugin(bundle, rollupHost)) as () => Plugin)(),
    buildStart({ input }) {
      bundle.programs.setEntries(entriesOf(input, process.cwd()));
      bundle.start();
    },
    // @rollup/plugin-typescript would load its own JavaScript, made from the text on disk.
    load: {
      order: "pre",
      handler(id) {
        const module = moduleOf(id);
        return module?.output ? module.program.inputs.bytes(module.file).toString() : null;
      },
    },
    shouldTransformCachedModule: {
      order: "pre",
      handler({ id, meta }) {
        if (sourceFileOf(id) === undefined) return null;
        const module = moduleOf(id);
        // Rollup does not repeat a cached module's warnings.
        return !module || module.diagnostics.length > 0 || module.version !== meta.tstm?.version || null;
      },
    },
    buildEnd(this: PluginContext) {
      for (const file of bundle.programs.watchedFiles) this.addWatchFile(file);
    },
  };

  /** Rollup knows no TypeScript. These hooks come last, and do what no other plugin has done. */
  const typeScript: Plugin = {
    name: `${NAME}:typescript`,
    resolveId: {
      order: "post",
      handler(specifier, importer) {
        const module = moduleOf(importer);
        return module && analysedTarget(module, specifier);
      },
    },
    transform: {
      order: "post",
      handler(code, id) {
        const module = moduleOf(id);
        return module?.isAsGiven(code) ? withSourceMap(module.stripTypes(), module.file, code) : null;
      },
    },
  };
  return [compiling, linkChecker(bundle), typeScript];
}
