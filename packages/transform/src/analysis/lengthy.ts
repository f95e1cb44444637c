// The operators whose time grows with their operands.
import { ts } from "ts-morph";
import type { Program } from "./program.js";

export function isLengthyOperation(node: ts.Node, program: Program): boolean {
  if (ts.isBindingElement(node)) return node.dotDotDotToken !== undefined;
  return ts.isSpreadElement(node) || ts.isSpreadAssignment(node) || isBigArithmetic(node, program);
}

/** Of bigints, and more than a sum. */
export function isBigArithmetic(node: ts.Node, program: Program): boolean {
  const isCostly =
    ts.isBinaryExpression(node) && /^(\*\*?|<<|\/|%)=?$/.test(ts.tokenToString(node.operatorToken.kind)!);
  return isCostly && (program.typeOf(node.right).flags & ts.TypeFlags.BigIntLike) !== 0;
}
