import Module, { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { displayPath } from "../diagnostics/format.js";
import { namesTstm, ownManifest } from "../project/own-package.js";
import { LoadError } from "./print.js";
import { explained, findModule, isMissing } from "./specifiers.js";
import type { ThreadModules } from "./thread-modules.js";

/** The parts of Node's CommonJS loader that have no public hook on Node 20. */
interface CommonJsLoader {
  _extensions: Record<string, (module: { _compile(code: string, path: string): void }, path: string) => void>;
  _resolveFilename(request: string, parent: { filename?: string | null } | undefined, ...rest: unknown[]): string;
}

/** Teaches `require`, which module hooks do not reach, what they teach `import`. */
export function hookRequire(modules: ThreadModules): void {
  const loader = Module as unknown as CommonJsLoader;
  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    loader._extensions[extension] = (module, path) => {
      const { format, code } = modules.load(path);
      if (format === "commonjs") return module._compile(code, path);
      throw new LoadError(`tstm: require() cannot load the ES module ${displayPath(path)}; use import()`);
    };
  }

  const resolveFilename = loader._resolveFilename.bind(loader);
  loader._resolveFilename = (request, parent, ...rest) => {
    const importer = parent?.filename ?? undefined;
    const found = importer === undefined ? undefined : findModule(request, importer, modules.program);
    try {
      return resolveFilename(found ? fileURLToPath(found) : request, parent, ...rest);
    } catch (error) {
      if (!isMissing(error) || !namesTstm(request) || importer === ownManifest)
        throw explained(error, request, importer);
      return createRequire(ownManifest).resolve(request);
    }
  };
}
