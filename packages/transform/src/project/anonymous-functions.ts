// `(f) = function () {}` leaves the function without a name, but swc drops the parentheses.
import type MagicString from "magic-string";
import { ts } from "ts-morph";
import { unwrap, walk } from "../analysis/syntax.js";
import { isAnonymous, isNamingAssignment, isParenthesizedTarget } from "../emit/function-names.js";

/** Spares most files the walk. */
export const MAY_HAVE_PARENTHESIZED_TARGET = /(?:\)!*|\*\/)\s*(?:&&|\|\||\?\?)?=(?![=>])/;

export function keepAnonymous(tree: ts.SourceFile, edited: MagicString): void {
  walk(tree, (node) => {
    if (!isNamingAssignment(node) || !isAnonymous(node.right)) return;
    if (!isParenthesizedTarget(node.left) || !ts.isIdentifier(unwrap(node.left))) return;
    edited.appendRight(node.right.getStart(), "(void 0, ").prependLeft(node.right.end, ")");
  });
}
