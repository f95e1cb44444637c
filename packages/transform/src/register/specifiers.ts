import { isBuiltin } from "node:module";
import { isAbsolute, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { displayPath } from "../diagnostics/format.js";
import { targetOf } from "../project/import-graph.js";
import { isInstalled, isSource } from "../project/paths.js";
import { isFile } from "../project/probes.js";
import { LoadError } from "./print.js";
import type { Alias, RunnableProgram } from "./runnable.js";

const IMPLIED_EXTENSIONS = [".ts", ".tsx", ".js", ".json"];

/** The file that TypeScript means by a specifier. Undefined leaves the specifier to Node. */
export function findModule(
  specifier: string,
  importer: string | undefined,
  program: RunnableProgram | undefined,
): URL | undefined {
  if (isBuiltin(specifier)) return undefined;
  const analysed = program && importer !== undefined ? targetOf(program.graph, importer, specifier) : undefined;
  if (analysed) return pathToFileURL(analysed);

  // What remains is computed at run time, or comes from JavaScript, whose specifiers may only lead on to a source.
  const fromSource = importer !== undefined && isSource(importer);
  const url = urlOf(specifier, importer);
  if (!url) {
    const aliased = fromSource && program?.aliases.flatMap((alias) => expand(alias, specifier)).flatMap(candidates);
    const found = aliased ? aliased.find(isFile) : undefined;
    return found === undefined ? undefined : pathToFileURL(found);
  }
  const path = fileURLToPath(url);
  if (!fromSource && (isInstalled(path) || isFile(path))) return undefined;
  const found = candidates(path).find(isFile);
  if (found === undefined || !(fromSource || isSource(found))) return undefined;
  return Object.assign(pathToFileURL(found), { search: url.search, hash: url.hash });
}

/** Node's failure to resolve a specifier, as one line if a source's import is missing. */
export function explained(error: unknown, specifier: string, importer: string | undefined): unknown {
  if (!isMissing(error) || importer === undefined || !isSource(importer)) return error;
  const { code } = error as NodeJS.ErrnoException;
  return new LoadError(`tstm: cannot find ${JSON.stringify(specifier)}, which ${displayPath(importer)} imports`, code);
}

export function isMissing(error: unknown): boolean {
  return /^(?:ERR_)?MODULE_NOT_FOUND$/.test((error as NodeJS.ErrnoException).code ?? "");
}

/** Undefined for a bare specifier. */
function urlOf(specifier: string, importer: string | undefined): URL | undefined {
  if (specifier.startsWith("file:")) return new URL(specifier);
  if (isAbsolute(specifier)) return pathToFileURL(specifier);
  const isRelative = /^\.\.?(?:\/|$)/.test(specifier);
  return isRelative && importer !== undefined ? new URL(specifier, pathToFileURL(importer)) : undefined;
}

/** In TypeScript's order: a source wins over the JavaScript beside it, which may be stale output. */
function candidates(path: string): string[] {
  return [
    path.replace(/\.([cm]?)js$/, ".$1ts"),
    path.replace(/\.jsx?$/, ".tsx"),
    path,
    ...[path, join(path, "index")].flatMap((stem) => IMPLIED_EXTENSIONS.map((extension) => stem + extension)),
  ];
}

function expand({ pattern, targets }: Alias, specifier: string): readonly string[] {
  if (!pattern.includes("*")) return pattern === specifier ? targets : [];
  const [prefix, suffix] = pattern.split("*");
  if (!specifier.startsWith(prefix) || !specifier.endsWith(suffix)) return [];
  const matched = specifier.slice(prefix.length, specifier.length - suffix.length);
  return targets.map((target) => target.replace("*", () => matched));
}
