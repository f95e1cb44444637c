// TypeScript also ends a line at U+2028 and U+2029, and the protocol does not. So positions are converted by offset.
import { ts } from "ts-morph";
import type { Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";

const documents = new WeakMap<ts.SourceFile, TextDocument>();

export function plainDocument(text: string): TextDocument {
  return TextDocument.create("", "", 0, text);
}

export function documentOf(tree: ts.SourceFile): TextDocument {
  if (!documents.has(tree)) documents.set(tree, plainDocument(tree.text));
  return documents.get(tree)!;
}

export function rangeIn(document: TextDocument, start: number, end: number): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function rangeOf(node: ts.Node): Range {
  return rangeIn(documentOf(node.getSourceFile()), node.getStart(), node.end);
}

/** The innermost node that holds the text from `start` to `end`. */
export function nodeAround(tree: ts.SourceFile, start: number, end: number): ts.Node {
  for (let node: ts.Node = tree; ;) {
    const child: ts.Node | undefined = ts.forEachChild(node, (candidate) =>
      end <= candidate.end && candidate.getStart() <= start ? candidate : undefined,
    );
    if (child === undefined) return node;
    node = child;
  }
}
