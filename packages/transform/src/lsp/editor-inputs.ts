import { resolve } from "node:path";
import { memoize } from "../analysis/syntax.js";
import { Inputs } from "../project/inputs.js";
import type { OpenFiles } from "./open-files.js";

export interface EditorInputs extends Inputs {
  /** The files whose text has been read, open or not. */
  readonly read: ReadonlySet<string>;
}

/** The disk as first seen, with the editor's present text in place of each open file. */
export function editorInputs(open: OpenFiles): EditorInputs {
  const inputs = new Inputs();
  const { isFile } = inputs;
  const savedText = memoize(inputs.text);
  const nativePath = memoize((path: string) => resolve(path));
  const read = new Set<string>();
  return Object.assign(inputs, {
    read,
    isFile: (path: string): boolean => open.at(nativePath(path)) !== undefined || isFile(path),
    text(path: string): string {
      const text = open.at(nativePath(path))?.getText() ?? savedText(path);
      read.add(nativePath(path));
      return text;
    },
  });
}
