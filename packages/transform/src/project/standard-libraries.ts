import { createRequire } from "node:module";

/** The texts of lib.es2022.d.ts and its kin, which ts-morph keeps in its code and not on disk, as if they lay in `folder`. */
export function standardLibraries(folder: string): ReadonlyMap<string, string> {
  const fromMorph = createRequire(createRequire(import.meta.url).resolve("ts-morph"));
  const common = fromMorph("@ts-morph/common") as { getLibFiles(): { fileName: string; text: string }[] };
  return new Map(common.getLibFiles().map(({ fileName, text }) => [`${folder}/${fileName}`, text]));
}
