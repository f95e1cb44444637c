// How a source file is laid out, so that generated lines look like the user's.
import { ts } from "ts-morph";
import { walk } from "../analysis/syntax.js";

export class Layout {
  readonly newline: string;
  /** One level of indentation. */
  readonly step: string;

  constructor(readonly file: ts.SourceFile) {
    this.newline = /\r\n|\n/.exec(file.text)?.[0] ?? "\n";
    this.step = /[{(]\r?\n(\t| {2,4})\S/.exec(file.text)?.[1] ?? "  ";
  }

  lineOf(position: number): number {
    return this.file.getLineAndCharacterOfPosition(position).line;
  }

  /** The white space that starts the line on which `position` lies. */
  indentAt(position: number): string {
    const indent = /[ \t]*/y;
    indent.lastIndex = this.file.getLineStarts()[this.lineOf(position)];
    return indent.exec(this.file.text)![0];
  }

  startsLine(position: number): boolean {
    return this.file.getLineAndCharacterOfPosition(position).character === this.indentAt(position).length;
  }

  /** The positions of the line breaks inside literals: indenting after them would change a value. */
  breaksInLiterals(): Set<number> {
    const breaks = new Set<number>();
    walk(this.file, (node) => {
      if (!ts.isTemplateLiteralToken(node) && !ts.isStringLiteral(node)) return;
      const start = node.getStart();
      for (const { index } of node.getText().matchAll(/\n/g)) breaks.add(start + index);
    });
    return breaks;
  }

  /** The comments between the node's own tokens. */
  commentsIn(node: ts.Node): ts.CommentRange[] {
    const { text } = this.file;
    if (!/\/[/*]/.test(node.getText(this.file))) return [];
    const comments = new Map<number, ts.CommentRange>();
    const visit = (parent: ts.Node): void => {
      const children = ts.isJSDoc(parent) ? [] : parent.getChildren();
      children.forEach(visit);
      if (children.length > 0 || ts.isJSDoc(parent) || ts.isJsxText(parent) || parent.pos <= node.getStart()) return;
      const ranges = [
        ...(ts.getTrailingCommentRanges(text, parent.pos) ?? []),
        ...(ts.getLeadingCommentRanges(text, parent.pos) ?? []),
      ];
      for (const range of ranges) if (range.end <= node.end) comments.set(range.pos, range);
    };
    visit(node);
    return [...comments.values()];
  }
}
