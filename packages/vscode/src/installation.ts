// Finds the tstm that a document's project has installed.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Uri, workspace } from "vscode";

/** The real path of its command. Trust covers the workspace only, so a file from elsewhere gets the first folder's. */
export function findCommand(uri: Uri): string | undefined {
  const isInside = uri.scheme === "file" && workspace.getWorkspaceFolder(uri) !== undefined;
  let folder = isInside ? dirname(uri.fsPath) : workspace.workspaceFolders?.[0]?.uri.fsPath;
  for (; folder !== undefined; folder = folder === dirname(folder) ? undefined : dirname(folder)) {
    const manifest = join(folder, "node_modules/tstm/package.json");
    if (existsSync(manifest)) return commandOf(manifest);
  }
  return undefined;
}

/** Undefined for an installation that is damaged, or not yet complete. */
function commandOf(manifest: string): string | undefined {
  try {
    const { bin } = JSON.parse(readFileSync(manifest, "utf8")) as { bin: { tstm: string } };
    return realpathSync(join(dirname(manifest), bin.tstm));
  } catch {
    return undefined;
  }
}
