// A built-in cannot be interrupted, so a value from a torn view must not get to make it slow or fatal.
import { ts } from "ts-morph";
import type { Behaviour } from "../analysis/built-ins/behaviour.js";
import { isBigArithmetic } from "../analysis/lengthy.js";
import {
  callOf,
  callTaking,
  isAccess,
  isFunctionValue,
  isOperator,
  keyOf,
  unwrap,
  writerOf,
} from "../analysis/syntax.js";
import type { Code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";

const { SyntaxKind } = ts;

export const sizes: Pass = {
  wrap: (node, inner, emitter) => (ts.isExpression(node) ? validateSize(node, inner, emitter) : undefined),
};

function validateSize(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const isFixed = ts.isLiteralExpression(node) && !ts.isRegularExpressionLiteral(node);
  if (isFixed || isFunctionValue(node) || ts.isSpreadElement(node) || node.kind === SyntaxKind.SuperKeyword)
    return undefined;
  const { parent } = node;
  const isOperand =
    ts.isSpreadElement(parent) ||
    ts.isBinaryExpression(parent) ||
    callTaking(node) === parent ||
    isAccess(parent) ||
    isGoneThrough(node);
  if (!isOperand || !emitter.isInstrumented(node)) return undefined;
  const check = checkFor(node, emitter);
  return check && emitter.call(check, inner);
}

function checkFor(node: ts.Expression, emitter: Emitter): "TM_SIZED" | "TM_VALID" | undefined {
  const { flows, program, targets } = emitter.analysis;
  const { parent } = node;
  const sizedIf = (test: unknown): "TM_SIZED" | undefined => (test ? "TM_SIZED" : undefined);
  const isSparse = (): boolean =>
    flows.valuesOf(node).some((value) => value.mayBeSparse && flows.isBuiltIn(value, /^Array$/));
  if (isGoneThrough(node)) return sizedIf(isSparse());
  if (ts.isBinaryExpression(parent))
    return sizedIf(parent.right === node && (isBigArithmetic(parent, program) || assignsLength(parent, emitter)));
  if (ts.isSpreadElement(parent)) {
    // An array that is doubled at each turn fills the memory between two polls.
    const isDoubled =
      ts.isArrayLiteralExpression(parent.parent) && parent.parent.elements.filter(ts.isSpreadElement).length > 1;
    return sizedIf(
      !writerOf(node) && (isSparse() || (isDoubled && program.checker.isArrayLikeType(program.typeOf(node)))),
    );
  }
  if (isAccess(parent)) {
    const call = parent.expression === node && !ts.isOptionalChain(parent) ? callOf(parent) : undefined;
    if (!call || !targets.behavioursAt(call).some(isLengthy)) return undefined;
    return sizedIf(
      isSparse() ||
        (/^(concat|flatMap)$/.test(keyOf(parent) ?? "") && !emitter.analysis.types.isShared(program.typeOf(node))),
    );
  }
  const call = parent as ts.CallExpression;
  const behaviours = targets.behavioursAt(call);
  if (behaviours.some(({ isSized }) => isSized))
    return sizedIf(!ts.isArrayLiteralExpression(unwrap(node)) && !isSizedAlready(unwrap(node), emitter));
  // A pattern can take exponential time over a short text.
  const isMatch = ({ rule, saving }: Behaviour): boolean => rule === "replaces" || saving === "lastIndex";
  if (call.arguments[0] === node && behaviours.some(isMatch)) return "TM_VALID";
  return sizedIf(behaviours.some(isLengthy) && isSparse());
}

/** It is converted to text, or taken apart by an array pattern. */
function isGoneThrough(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isTemplateSpan(parent) || isOperator(parent, SyntaxKind.PlusToken)) return true;
  if (isOperator(parent as ts.Node, SyntaxKind.EqualsToken)) {
    const { left, right } = parent as ts.BinaryExpression;
    return right === node && ts.isArrayLiteralExpression(left);
  }
  return ts.isVariableDeclaration(parent) && parent.initializer === node && ts.isArrayBindingPattern(parent.name);
}

function assignsLength(node: ts.BinaryExpression, { analysis: { program, types } }: Emitter): boolean {
  const target = unwrap(node.left);
  const isLength = isAccess(target) && keyOf(target) === "length" && writerOf(target) === node;
  return isLength && !types.isShared(program.typeOf(target.expression));
}

function isSizedAlready(node: ts.Node, { analysis }: Emitter): boolean {
  return ts.isNewExpression(node) && analysis.targets.behavioursAt(node).some(({ isSized }) => isSized);
}

function isLengthy({ isShort, rule }: Behaviour): boolean {
  return !isShort && rule !== "escapes";
}
