// Prints fragments as text, with a source map.
import { type EncodedSourceMap, GenMapping, maybeAddSegment, toEncodedMap } from "@jridgewell/gen-mapping";
import { ts } from "ts-morph";
import { type Code, type Generated, isList, isOriginal, type Original } from "./code.js";
import type { Layout } from "./layout.js";

type Reindent = (indent: string) => string;

const LINE_BREAKS = /\r\n|[\r\n\u2028\u2029]/g;
const HAS_LINE_BREAK = /[\r\n\u2028\u2029]/;
/** A line break with the indentation after it, a word, or any other run. */
const PIECES = /(\r\n|[\r\n\u2028\u2029])([ \t]*)|[\p{ID_Continue}$]+|[ \t]+|[^]/gu;

export function print(root: Code, layout: Layout): { code: string; map: EncodedSourceMap } {
  return new Printer(layout, root).result();
}

class Printer {
  readonly #output: string[] = [];
  readonly #map = new GenMapping();
  readonly #literalBreaks: Set<number>;
  /** For each position of the source, whether the output has its character. */
  readonly #isPrinted: Uint8Array;
  #line = 0;
  #column = 0;

  constructor(
    private readonly layout: Layout,
    root: Code,
  ) {
    this.#literalBreaks = layout.breaksInLiterals();
    this.#isPrinted = new Uint8Array(layout.file.text.length);
    this.#markOriginals(root);
    this.#print(root, layout.file, (indent) => indent);
  }

  result(): { code: string; map: EncodedSourceMap } {
    return { code: this.#output.join(""), map: toEncodedMap(this.#map) };
  }

  #markOriginals(fragment: Code): void {
    if (typeof fragment === "string") return;
    if (isOriginal(fragment)) this.#isPrinted.fill(1, fragment.start, fragment.end);
    else if (isList(fragment)) fragment.forEach((part) => this.#markOriginals(part));
    else this.#markOriginals("node" in fragment ? fragment.code : fragment.inner);
  }

  #print(fragment: Code, origin: ts.Node, reindent: Reindent): void {
    if (typeof fragment === "string") this.#printText(fragment, origin, reindent);
    else if (isOriginal(fragment)) this.#printOriginal(fragment, reindent);
    else if (isList(fragment)) for (const part of fragment) this.#print(part, origin, reindent);
    else if ("node" in fragment) this.#printGenerated(fragment, reindent);
    else {
      const { from, to, inner } = fragment;
      this.#print(inner, origin, (indent) =>
        reindent(indent.startsWith(from) ? to + indent.slice(from.length) : indent),
      );
    }
  }

  #printGenerated({ node, code }: Generated, reindent: Reindent): void {
    this.#print(code, node, reindent);
    for (const { pos, end, kind } of this.layout.commentsIn(node)) {
      if (this.#isPrinted[pos]) continue;
      this.#isPrinted[pos] = 1;
      // On one line and behind the code, where it cannot make a semicolon appear.
      const text = this.layout.file.text.slice(pos + 2, kind === ts.SyntaxKind.SingleLineCommentTrivia ? end : end - 2);
      this.#write(` /* ${text.replace(/\s+/g, " ").replaceAll("*/", "* /").trim()} */`);
    }
  }

  #printText(text: string, origin: ts.Node, reindent: Reindent): void {
    if (text === "") return;
    const start = origin.getStart(this.layout.file);
    text.split("\n").forEach((line, index) => {
      if (index > 0) {
        const levels = /^\t*/.exec(line)![0].length;
        this.#write(this.layout.newline + reindent(this.layout.indentAt(start) + this.layout.step.repeat(levels)));
        line = line.slice(levels);
      }
      if (line !== "") this.#mapTo(start);
      this.#write(line);
    });
  }

  #printOriginal({ start, end }: Original, reindent: Reindent): void {
    const { text } = this.layout.file;
    const copied = text.slice(start, end);
    // Not matchAll, which copies the pattern at each call.
    PIECES.lastIndex = 0;
    for (let match; (match = PIECES.exec(copied));) {
      const { 0: piece, 1: lineBreak, 2: indent, index } = match;
      const position = start + index;
      if (lineBreak === undefined) {
        if (piece.trim() !== "") this.#mapTo(position);
        this.#write(piece);
      } else {
        const isBlank = /[\r\n]/.test(text.charAt(position + piece.length));
        const isFixed =
          isBlank || !lineBreak.endsWith("\n") || this.#literalBreaks.has(position + lineBreak.length - 1);
        this.#write(lineBreak + (isFixed ? indent : reindent(indent)));
      }
    }
  }

  #mapTo(position: number): void {
    const { file } = this.layout;
    const { line, character } = file.getLineAndCharacterOfPosition(position);
    maybeAddSegment(this.#map, this.#line, this.#column, file.fileName, line, character);
  }

  #write(text: string): void {
    this.#output.push(text);
    if (!HAS_LINE_BREAK.test(text)) return void (this.#column += text.length);
    const lines = text.split(LINE_BREAKS);
    this.#line += lines.length - 1;
    this.#column = lines.at(-1)!.length;
  }
}
