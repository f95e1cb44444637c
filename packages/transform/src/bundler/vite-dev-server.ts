// Keeps the modules that Vite's dev server has cached, and those that a page runs, in step with the program.
import type { DevEnvironment, EnvironmentModuleNode, Plugin, ViteDevServer } from "vite";
import type { Bundle } from "./bundle.js";
import { NAME } from "./plugin.js";
import { sourceFileOf } from "./source-file.js";

export function devServerPlugin(bundle: Bundle): Plugin {
  let server: ViteDevServer;
  let isHandlingEdit = false;
  /** By edited file, the files whose modules that edit put out of date. */
  const outdatedBy = new Map<string, readonly string[]>();
  const watched = new Set<string>();

  /** Vite watches its root and the modules that it serves, but not a neighbouring package's types or tsconfig. */
  function watchInputs(): void {
    const added = bundle.programs.watchedFiles.filter((file) => !watched.has(file) && watched.add(file));
    if (added.length > 0) server.watcher.add(added);
  }

  return {
    name: `${NAME}:serve`,
    apply: "serve",

    configureServer(started) {
      server = started;
      watched.clear();
      bundle.start();
      bundle.programs.onCompile = watchInputs;
      bundle.withdraw = (files) => {
        for (const environment of Object.values(server.environments)) {
          const modules = modulesOf(environment, files);
          for (const module of modules) environment.moduleGraph.invalidateModule(module);
          if (modules.length > 0 && !isHandlingEdit) environment.hot.send({ type: "full-reload" });
        }
      };
    },

    // Unlike `hotUpdate`, it runs where hot updates are off, as in vitest.
    watchChange(file) {
      isHandlingEdit = true;
      try {
        outdatedBy.set(file, bundle.update());
      } finally {
        isHandlingEdit = false;
      }
    },

    hotUpdate({ file, modules }) {
      const updated = new Set([...modules, ...modulesOf(this.environment, outdatedBy.get(file) ?? [])]);
      if (!runsClassAgain(updated, bundle)) return [...updated];
      this.environment.hot.send({ type: "full-reload" });
      return [];
    },
  };
}

function modulesOf({ moduleGraph }: DevEnvironment, files: readonly string[]): EnvironmentModuleNode[] {
  if (files.length === 0) return [];
  const wanted = new Set(files);
  // Vite's names for files may go through links.
  return [...moduleGraph.idToModuleMap].flatMap(([id, module]) => (wanted.has(sourceFileOf(id) ?? "") ? module : []));
}

/** A class that is defined twice is two classes, and the workers would know only one. */
function runsClassAgain(updated: ReadonlySet<EnvironmentModuleNode>, bundle: Bundle): boolean {
  const rerun = new Set(updated);
  for (const module of rerun) {
    const file = sourceFileOf(module.id ?? "");
    if (file !== undefined && bundle.definesClass(file)) return true;
    if (module.isSelfAccepting) continue;
    for (const importer of module.importers) if (!importer.acceptedHmrDeps.has(module)) rerun.add(importer);
  }
  return false;
}
