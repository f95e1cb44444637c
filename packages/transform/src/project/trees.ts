import { ts } from "ts-morph";
import { parseWithinLimits } from "../checks/limits.js";
import { isDeclaration, isSource } from "./paths.js";

/** Parsed files. A host that loads a project again and again keeps one of these, and parses only what has changed. */
export class Trees {
  readonly #trees = new Map<string, ts.SourceFile>();
  #options = "";

  /** A tree is bound once, under the options of the first program that has it. */
  useOptions(options: ts.CompilerOptions): void {
    const key = JSON.stringify(options);
    if (key !== this.#options) this.#trees.clear();
    this.#options = key;
  }

  of(path: string, text: string): ts.SourceFile {
    const name = path.replaceAll("\\", "/");
    const known = this.#trees.get(name);
    if (known?.text === text) return known;
    const isCode = !isDeclaration(name);
    const jsDocParsingMode = isCode ? ts.JSDocParsingMode.ParseAll : ts.JSDocParsingMode.ParseNone;
    const parse = (): ts.SourceFile =>
      ts.createSourceFile(name, text, { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode }, isCode);
    const tree = isSource(name) ? parseWithinLimits(name, text, parse) : parse();
    this.#trees.set(name, tree);
    return tree;
  }
}
