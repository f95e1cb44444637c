import type { ts } from "ts-morph";

/** A change to a source, by offsets. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function replacement(node: ts.Node, text: string): Edit {
  return { start: node.getStart(), end: node.end, text };
}

/** A string literal in the quotes that the file's imports use. */
export function literalIn(tree: ts.SourceFile, text: string): string {
  const quote = /^import\b[^"'`;]*(["'])/m.exec(tree.text)?.[1] ?? '"';
  return quote + text + quote;
}
