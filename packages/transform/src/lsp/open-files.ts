// The editor's documents, under the paths by which the compiler knows files.
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { realPathOf } from "../project/probes.js";

const UNTITLED_EXTENSIONS = new Map([
  ["typescript", ".ts"],
  ["typescriptreact", ".tsx"],
]);

export class OpenFiles {
  /** Where documents that have never been saved are taken to be. */
  folder: string = process.cwd();
  /** By URI, the most recently edited last. */
  readonly #entries = new Map<string, { readonly path: string; readonly document: TextDocument }>();
  readonly #byPath = new Map<string, TextDocument>();

  /** Returns the document's path, or undefined if it is no file, as an old revision is not. */
  update(document: TextDocument): string | undefined {
    const path = this.pathOf(document.uri) ?? this.#locate(document);
    if (path === undefined) return undefined;
    this.#entries.delete(document.uri);
    this.#entries.set(document.uri, { path, document });
    this.#byPath.set(path, document);
    return path;
  }

  close(uri: string): void {
    this.#entries.delete(uri);
    // Through a link, the file may be open a second time.
    this.#byPath.clear();
    for (const { path, document } of this.#entries.values()) this.#byPath.set(path, document);
  }

  /** The most recently edited first. */
  get documents(): TextDocument[] {
    return [...this.#entries.values()].map(({ document }) => document).reverse();
  }

  get paths(): string[] {
    return [...this.#byPath.keys()];
  }

  at(path: string): TextDocument | undefined {
    return this.#byPath.get(path);
  }

  pathOf(uri: string): string | undefined {
    return this.#entries.get(uri)?.path;
  }

  versionOf(uri: string): number | undefined {
    return this.#entries.get(uri)?.document.version;
  }

  /** An open file's as its editor spells it. */
  uriOf(path: string): string {
    return this.at(path)?.uri ?? pathToFileURL(path).href;
  }

  #locate({ uri, languageId }: TextDocument): string | undefined {
    const extension = UNTITLED_EXTENSIONS.get(languageId);
    if (uri.startsWith("untitled:") && extension)
      return join(realPathOf(this.folder), uri.replace(/\W/g, "-") + extension);
    const path = pathOfUri(uri);
    // A file that is yet to be saved has no real path, but its folder may.
    return path && realPathOf(join(realPathOf(dirname(path)), basename(path)));
  }
}

export function pathOfUri(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
