import { readdirSync, realpathSync, statSync, type Stats } from "node:fs";
import { join, resolve } from "node:path";
import { isTypeScript } from "./paths.js";

export interface Listing {
  /** TypeScript only, so that a program's logs and results do not count as changes. */
  readonly files: string[];
  readonly directories: string[];
}

/** Follows links. Undefined for whatever cannot be reached. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function kindOf(path: string): "file" | "folder" | "missing" {
  const stats = statOf(path);
  return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : "missing";
}

export function isFile(path: string): boolean {
  return kindOf(path) === "file";
}

/** The name under which Node loads a file; for a missing one, its absolute path. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** Empty for a folder that cannot be read, as in tsc. */
export function listingOf(folder: string): Listing {
  const listing: Listing = { files: [], directories: [] };
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const target = entry.isSymbolicLink() ? statOf(join(folder, entry.name)) : entry;
      if (target?.isDirectory()) listing.directories.push(entry.name);
      else if (target?.isFile() && isTypeScript(entry.name)) listing.files.push(entry.name);
    }
  } catch {
    return listing;
  }
  return { files: listing.files.sort(), directories: listing.directories.sort() };
}
