import { isInstalled, isSource } from "../project/paths.js";
import { isFile, realPathOf } from "../project/probes.js";

/** The ids that may name a source, for filters that bundlers apply themselves. */
export const SOURCE_ID = /\.(?:[cm]?ts|tsx)(?:[?#]|$)/;

/** With one of these, the module is the file's text, its URL or a stub that starts it, and not its code. */
const STANDS_FOR_FILE = /[?&](?:raw|url|worker|sharedworker)(?:&|$)/;

/** The real path of the project's own source that a module id names. */
export function sourceFileOf(id: string): string | undefined {
  if (id.includes("\0") || !SOURCE_ID.test(id)) return undefined;
  // A folder's name may have "#" or "?" in it.
  const [, path, suffix = ""] = isFile(id) ? [id, id] : (/^(.*?\.(?:[cm]?ts|tsx))([?#].*)$/s.exec(id) ?? []);
  if (path === undefined || STANDS_FOR_FILE.test(suffix) || !isFile(path)) return undefined;
  const file = realPathOf(path);
  return isSource(file) && !isInstalled(file) ? file : undefined;
}
