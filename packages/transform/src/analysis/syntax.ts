// Questions about the shape of the tree that need no type checker.
import { ts } from "ts-morph";

const { SyntaxKind } = ts;

export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type FunctionWithBody = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };
type Wrapper = ts.ParenthesizedExpression | ts.NonNullExpression | ts.AssertionExpression | ts.SatisfiesExpression;

export function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const results = new Map<K, V>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined && !results.has(key)) results.set(key, (result = compute(key)));
    return result!;
  };
}

export function lazy<V>(compute: () => V): () => V {
  let result: { readonly value: V } | undefined;
  return () => (result ??= { value: compute() }).value;
}

export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Visits in source order, and stays out of a node for which `visit` returns false. */
export function walk(node: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const pending = [node];
  const children: ts.Node[] = [];
  const addChild = (child: ts.Node): void => void children.push(child);
  for (let next; (next = pending.pop());) {
    if (visit(next) === false) continue;
    ts.forEachChild(next, addChild);
    while (children.length > 0) pending.push(children.pop()!);
  }
}

/** Whether a node below `root`, or `root` itself, passes `test`. Nested functions count only if `enters` says so. */
export function contains(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  enters: (nested: ts.Node) => boolean = () => false,
): boolean {
  let found = false;
  walk(root, (node) => {
    if (found || (ts.isFunctionLike(node) && !enters(node))) return false;
    found = test(node);
  });
  return found;
}

export function isInside(node: ts.Node, ancestor: ts.Node): boolean {
  return node.getSourceFile() === ancestor.getSourceFile() && node.pos >= ancestor.pos && node.end <= ancestor.end;
}

/** Parentheses and type assertions, which leave the value as it is. */
export function isWrapper(node: ts.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function unwrap(expression: ts.Expression): ts.Expression {
  while (isWrapper(expression)) expression = expression.expression;
  return expression;
}

/** The node with all its wrappers, whose parent is what uses the value. */
export function wrapped(node: ts.Node): ts.Node {
  while (node.parent && isWrapper(node.parent) && node.parent.expression === node) node = node.parent;
  return node;
}

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function hasBody(node: ts.Node): node is FunctionWithBody {
  return ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;
}

export function isFunctionValue(node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isStatic(node: ts.Node): boolean {
  return hasModifier(node, SyntaxKind.StaticKeyword) || ts.isClassStaticBlockDeclaration(node);
}

/** Async functions and generators can be in one transaction before a pause, and in another after it. */
export function canPause(node: ts.Node): boolean {
  return hasBody(node) && (node.asteriskToken !== undefined || hasModifier(node, SyntaxKind.AsyncKeyword));
}

export function pauses(node: ts.Node): boolean {
  return contains(node, (inner) => ts.isAwaitExpression(inner) || ts.isYieldExpression(inner));
}

export function isOperator(node: ts.Node, ...kinds: ts.SyntaxKind[]): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && kinds.includes(node.operatorToken.kind);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  const kind = ts.isBinaryExpression(node) ? node.operatorToken.kind : SyntaxKind.Unknown;
  return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment;
}

export function isCompoundAssignment(node: ts.Node): node is ts.BinaryExpression {
  return isAssignment(node) && node.operatorToken.kind !== SyntaxKind.EqualsToken;
}

export function isStep(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken)
  );
}

export function isLogical(node: ts.Node): node is ts.BinaryExpression {
  return isOperator(node, SyntaxKind.AmpersandAmpersandToken, SyntaxKind.BarBarToken);
}

export function isNot(node: ts.Node): node is ts.PrefixUnaryExpression {
  return ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken;
}

export function isNullish(node: ts.Node): boolean {
  return node.kind === SyntaxKind.NullKeyword || (ts.isIdentifier(node) && node.text === "undefined");
}

/** The assignment, step, `delete` or loop that changes `target`, also from within a destructuring pattern. */
export function writerOf(target: ts.Node): ts.Node | undefined {
  const node = wrapped(target);
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node ? (writerOf(parent) ?? parent) : undefined;
  if (isStep(parent) || ts.isDeleteExpression(parent)) return parent;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === node ? parent : undefined;
  if (ts.isArrayLiteralExpression(parent)) return writerOf(parent);
  const isPatternPart =
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    (ts.isShorthandPropertyAssignment(parent) && parent.name === node) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === node);
  return isPatternPart && !ts.isCallOrNewExpression(parent.parent) ? writerOf(parent.parent) : undefined;
}

/** Whether evaluating the node could change anything, judging by its syntax alone. */
export function looksEffectful(node: ts.Node): boolean {
  return contains(
    node,
    (inner) =>
      ts.isCallOrNewExpression(inner) ||
      ts.isTaggedTemplateExpression(inner) ||
      ts.isDeleteExpression(inner) ||
      ts.isAwaitExpression(inner) ||
      ts.isYieldExpression(inner) ||
      isAssignment(inner) ||
      isStep(inner),
  );
}

/** The expressions whose value `expression` may have, through conditionals and the like. */
export function alternativesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(alternativesOf);
  if (isOperator(node, SyntaxKind.BarBarToken, SyntaxKind.QuestionQuestionToken)) {
    return [node.left, node.right].flatMap(alternativesOf);
  }
  const yieldsRight = isOperator(
    node,
    SyntaxKind.CommaToken,
    SyntaxKind.EqualsToken,
    SyntaxKind.AmpersandAmpersandToken,
  );
  return yieldsRight ? alternativesOf(node.right) : [node];
}

export function returnStatementsOf(body: ts.Node): ts.ReturnStatement[] {
  const found: ts.ReturnStatement[] = [];
  walk(body, (node) => {
    if (ts.isReturnStatement(node)) found.push(node);
    return !ts.isFunctionLike(node);
  });
  return found;
}

export function resultsOf({ body }: FunctionWithBody): ts.Expression[] {
  return ts.isBlock(body) ? returnStatementsOf(body).flatMap(({ expression }) => expression ?? []) : [body];
}

/** The name of a member or of an access. A well-known symbol reads "@iterator". Undefined if it is computed. */
export function keyOf(node: Access | ts.NamedDeclaration): string | undefined {
  let name: ts.Node | undefined = ts.isElementAccessExpression(node)
    ? node.argumentExpression
    : (node as ts.NamedDeclaration).name;
  if (name === undefined) return undefined;
  const isComputed = ts.isElementAccessExpression(node) || ts.isComputedPropertyName(name);
  if (ts.isComputedPropertyName(name)) name = name.expression;
  if (ts.isStringLiteralLike(name) || ts.isNumericLiteral(name) || (!isComputed && ts.isMemberName(name)))
    return name.text;
  const isWellKnown = ts.isPropertyAccessExpression(name) && name.expression.getText() === "Symbol";
  return isWellKnown ? `@${(name as ts.PropertyAccessExpression).name.text}` : undefined;
}

/** The call or `new` of which `node` is an argument. */
export function callTaking(node: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
  const outer = wrapped(node);
  return ts.isCallOrNewExpression(outer.parent) && outer.parent.expression !== outer ? outer.parent : undefined;
}

/** The call or `new` of which `node` is the callee. */
export function callOf(node: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
  const outer = wrapped(node);
  return ts.isCallOrNewExpression(outer.parent) && outer.parent.expression === outer ? outer.parent : undefined;
}

/** The expression that a name stands for: itself, or the access that it ends. */
export function expressionNamedBy(name: ts.Node): ts.Node {
  return ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
}

/** Source text on one line, short enough for a message. */
export function excerpt(node: ts.Node, width: number = 60): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > width ? `${text.slice(0, width - 3)}...` : text;
}

export function nameOfClass(declaration: ts.ClassLikeDeclaration): string {
  const holder = wrapped(declaration).parent;
  return declaration.name?.text ?? (ts.isVariableDeclaration(holder) ? holder.name.getText() : "class");
}
