// What an expression's surroundings do with its value.
import { ts } from "ts-morph";
import { callTaking, isAccess, isLogical, isNot, isOperator, isWrapper, keyOf, wrapped } from "../analysis/syntax.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";

const { SyntaxKind } = ts;

/** Only its truth counts. */
export function isCondition(node: ts.Node): boolean {
  const { parent } = node;
  if (isWrapper(parent) || isLogical(parent))
    return (
      isCondition(parent) || (isLogical(parent) && parent.left === node && ts.isExpressionStatement(parent.parent))
    );
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent))
    return parent.expression === node;
  return ts.isForStatement(parent) || ts.isConditionalExpression(parent) ? parent.condition === node : isNot(parent);
}

export function isUnused(node: ts.Node, emitter: Emitter): boolean {
  const { parent } = node;
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return true;
  if (ts.isForStatement(parent)) return parent.condition !== node;
  if (isOperator(parent, SyntaxKind.CommaToken) && parent.left === node) return true;
  const passesOn =
    ts.isParenthesizedExpression(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition !== node) ||
    ((isLogical(parent) || isOperator(parent, SyntaxKind.CommaToken)) && parent.right === node);
  if (passesOn) return isUnused(parent, emitter);
  const owner = ts.isReturnStatement(parent) ? ts.findAncestor(parent, ts.isFunctionLike) : parent;
  return (
    owner !== undefined &&
    ts.isArrowFunction(owner) &&
    (owner !== parent || owner.body === node) &&
    isResultUnused(owner, emitter)
  );
}

function isResultUnused(callback: ts.ArrowFunction, emitter: Emitter): boolean {
  const { units } = emitter.analysis;
  const call = callTaking(callback);
  if (call === undefined || callback.type !== undefined || call.typeArguments !== undefined) return false;
  const block = units.blockWithBody(callback);
  if (block === undefined)
    return units.isEagerCallback(callback) && isAccess(call.expression) && keyOf(call.expression) === "forEach";
  const user = wrapped(call).parent;
  return (
    block.api !== "orElse" && isUnused(block.api === "atomicAsync" && ts.isAwaitExpression(user) ? user : call, emitter)
  );
}

/** Evaluates `before` first. A statement needs no parentheses for that. */
export function preceded(node: ts.Node, before: Code, inner: Code): Code {
  return ts.isExpressionStatement(node.parent) ? code`${before}, ${inner}` : code`(${before}, ${inner})`;
}

/** Runs the statements `before` first. Outside a list of statements, that takes braces. */
export function precededByStatements(statement: ts.Node, before: Code, inner: Code): Code {
  const { parent } = statement;
  return ts.isBlock(parent) || ts.isSourceFile(parent) || ts.isModuleBlock(parent) || ts.isCaseOrDefaultClause(parent)
    ? [before, "\n", inner]
    : code`{ ${before}\n${inner} }`;
}
