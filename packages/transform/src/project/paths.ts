import { dirname, isAbsolute, join, relative, sep } from "node:path";

/** Declaration files too. */
export function isTypeScript(path: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(path);
}

export function isDeclaration(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

/** TypeScript that has code to run. */
export function isSource(path: string): boolean {
  return isTypeScript(path) && !isDeclaration(path);
}

export function isJavaScript(path: string): boolean {
  return /\.[cm]?js$/.test(path);
}

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** The JavaScript file that a source becomes, or that a declaration file describes. */
export function javaScriptName(path: string): string {
  return path.replace(/(?:\.d)?\.([cm]?)tsx?$/, ".$1js");
}

/** True also for the folder itself. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The closest file of this name, in the folder of `path` or above it. */
export function findUp(name: string, path: string, isFile: (path: string) => boolean): string | undefined {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    if (isFile(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The way from one file to another, as a specifier or a source map writes it. */
export function relativeSpecifier(from: string, to: string): string {
  const way = relative(dirname(from), to).replaceAll(sep, "/");
  return way.startsWith("../") ? way : `./${way}`;
}
