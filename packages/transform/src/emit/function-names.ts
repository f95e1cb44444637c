// An anonymous function or class takes its `name` from where it stands, so moving one can rename it.
import { ts } from "ts-morph";
import { isFunctionValue, isOperator, keyOf, unwrap, wrapped } from "../analysis/syntax.js";

const { SyntaxKind } = ts;

export function isAnonymous(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return (isFunctionValue(node) || ts.isClassExpression(node)) && node.name === undefined;
}

/** The assignments that name their right side, if their left side is a bare variable. */
export function isNamingAssignment(node: ts.Node): node is ts.BinaryExpression {
  return isOperator(
    node,
    SyntaxKind.EqualsToken,
    SyntaxKind.AmpersandAmpersandEqualsToken,
    SyntaxKind.BarBarEqualsToken,
    SyntaxKind.QuestionQuestionEqualsToken,
  );
}

/** Parentheses keep a target from naming a function, but TypeScript drops those around a type assertion. */
export function isParenthesizedTarget(target: ts.Expression): boolean {
  while (ts.isNonNullExpression(target)) target = target.expression;
  if (!ts.isParenthesizedExpression(target)) return false;
  let inner: ts.Expression = target;
  while (ts.isParenthesizedExpression(inner)) inner = inner.expression;
  const isAssertion = ts.isAssertionExpression(inner) || ts.isSatisfiesExpression(inner);
  return !isAssertion || isParenthesizedTarget((inner as ts.AssertionExpression).expression);
}

/** The name that an anonymous function gets in this place, or the key that computes it. */
export function nameGivenTo(value: ts.Node): string | ts.ComputedPropertyName | undefined {
  const node = wrapped(value);
  const { parent } = node;
  if (ts.isExportAssignment(parent)) return parent.isExportEquals ? undefined : "default";
  if (isNamingAssignment(parent)) {
    const target = unwrap(parent.left);
    return parent.right === node && ts.isIdentifier(target) && !isParenthesizedTarget(parent.left)
      ? target.text
      : undefined;
  }
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name.text;
  if (!ts.hasOnlyExpressionInitializer(parent) || parent.initializer !== node) return undefined;
  return ts.isComputedPropertyName(parent.name) ? parent.name : keyOf(parent);
}
