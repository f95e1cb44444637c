// Loads the TypeScript inside ts-morph ahead of ts-morph, in a quicker form. Only for a process that is tstm's own.
import Module, { createRequire } from "node:module";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";
import { ownManifest } from "../project/own-package.js";
import { statOf } from "../project/probes.js";
import { readEntry, writeEntry } from "./cache-files.js";
import { checksum } from "./checksum.js";
import { defaultCacheFolder } from "./settings.js";

/** Each `use` runs other parts of TypeScript, and so has bytecode of its own in the cache. */
export function preloadTypeScript(use: string): void {
  const path = locate();
  if (path === undefined) return;
  const require = createRequire(path);
  if (require.cache[path]) return;
  const module = new Module(path);
  compileCached(path, use).runInThisContext()(module.exports, require, module, path, dirname(path));
  // Each export is a getter, which V8 calls anew for each of the analysis's millions of `ts.isSomething(node)`.
  // With a `default`, ts-morph passes the object on as it is.
  const exports = { ...module.exports, default: module.exports };
  require.cache[path] = Object.assign(module, { exports, filename: path, loaded: true });
}

/** Undefined if ts-morph has moved it, and so has to load it by itself. */
function locate(): string | undefined {
  try {
    return createRequire(createRequire(ownManifest).resolve("ts-morph")).resolve("@ts-morph/common/dist/typescript.js");
  } catch {
    return undefined;
  }
}

/** What Node's compile cache does from version 22 on, under the same variables. */
function compileCached(path: string, use: string): Script {
  const { NODE_COMPILE_CACHE, NODE_DISABLE_COMPILE_CACHE, NODE_OPTIONS = "" } = process.env;
  const folder = NODE_DISABLE_COMPILE_CACHE ? undefined : NODE_COMPILE_CACHE || defaultCacheFolder();
  const { size, mtimeMs } = statOf(path)!;
  const key = checksum(JSON.stringify([path, size, mtimeMs, use, process.version, process.execArgv, NODE_OPTIONS]));
  const cachedData = folder === undefined ? undefined : readEntry(folder, key);
  const script = new Script(Module.wrap(readFileSync(path, "utf8")), { filename: path, cachedData });
  // At the end it holds the functions that V8 compiles only when they are first called. A failure may have ended early.
  if (folder !== undefined && (cachedData === undefined || script.cachedDataRejected))
    process.once("exit", (code) => code === 0 && writeEntry(folder, key, script.createCachedData()));
  return script;
}
