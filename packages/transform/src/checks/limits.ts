// The size and depth of a source. Past them, the parser, the type checker or swc would run out of stack, or take minutes.
import { ts } from "ts-morph";
import {
  catalogue,
  diagnose,
  type Entry,
  MAX_SOURCE_DEPTH,
  MAX_SOURCE_LENGTH,
  spanAt,
} from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { isStackOverflow } from "../project/input-error.js";

/** The TypeScript whose trees these are. */
type Parser = typeof ts;

const excesses = new WeakMap<ts.SourceFile, Diagnostic | undefined>();

/** The limit that the file is past, if any. */
export function excessOf(file: ts.SourceFile, parser: Parser = ts): Diagnostic | undefined {
  if (!excesses.has(file)) excesses.set(file, findExcess(file, parser));
  return excesses.get(file);
}

/** The tree from `parse`, or for a source past a limit, one with no statements for anything else to choke on. */
export function parseWithinLimits(
  name: string,
  text: string,
  parse: () => ts.SourceFile,
  parser: Parser = ts,
): ts.SourceFile {
  const standIn = (excessIn: (file: ts.SourceFile) => Diagnostic): ts.SourceFile => {
    const file = Object.assign(parser.createSourceFile(name, "", ts.ScriptTarget.Latest, true), { text });
    excesses.set(file, excessIn(file));
    return file;
  };
  if (text.length > MAX_SOURCE_LENGTH) return standIn((file) => at(catalogue.tooLarge, file, 0));
  try {
    const file = parse();
    const excess = excessOf(file, parser);
    return excess ? standIn(() => excess) : file;
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    return standIn((file) => at(catalogue.tooDeep, file, 0));
  }
}

function findExcess(file: ts.SourceFile, parser: Parser): Diagnostic | undefined {
  if (file.text.length > MAX_SOURCE_LENGTH) return at(catalogue.tooLarge, file, 0);
  const pending: [ts.Node, depth: number][] = [[file, 0]];
  for (const [node, depth] of pending) {
    if (depth > MAX_SOURCE_DEPTH) return at(catalogue.tooDeep, file, node.getStart(file));
    parser.forEachChild(node, (child) => {
      const inner = depth + levelsBetween(node, child, parser);
      // A level takes about a character at the least, so most statements are too short to look into.
      if (inner + child.end - child.pos > MAX_SOURCE_DEPTH) pending.push([child, inner]);
    });
  }
  return undefined;
}

/** By the stack that TypeScript needs: none for the long sums of generated code, and much for an argument. */
function levelsBetween(parent: ts.Node, child: ts.Node, parser: Parser): number {
  if (parser.isCallOrNewExpression(parent)) return child === parent.expression ? 1 : 3;
  const isSum = parser.isBinaryExpression(parent) && parent.operatorToken.kind === parser.SyntaxKind.PlusToken;
  return isSum && child === parent.left ? 1 / 2 : 1;
}

function at(entry: Entry, file: ts.SourceFile, position: number): Diagnostic {
  return diagnose(entry, spanAt(file, position, 1));
}
