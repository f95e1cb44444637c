import { fileURLToPath } from "node:url";

/** From here, "tstm" resolves to this very package: the fallback for a project that has not installed it. */
export const ownManifestUrl = new URL("../../../../package.json", import.meta.url);
export const ownManifest = fileURLToPath(ownManifestUrl);

export function namesTstm(specifier: string): boolean {
  return specifier === "tstm" || specifier.startsWith("tstm/");
}
