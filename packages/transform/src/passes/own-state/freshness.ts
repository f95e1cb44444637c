// An object that a block has made is left as it is when the block is undone, since an exception may carry it out.
import { ts } from "ts-morph";
import { isAccess, unwrap, wrapped, writerOf } from "../../analysis/syntax.js";
import { code, type Code } from "../../emit/code.js";
import type { Emitter } from "../../emit/emitter.js";

export function markFresh(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { freshness, localState, targets } = emitter.analysis;
  const made = unwrap(node);
  const isLiteral =
    ts.isArrayLiteralExpression(made) || ts.isObjectLiteralExpression(made) || ts.isRegularExpressionLiteral(made);
  if (wrapped(node) !== node || !(isLiteral ? !writerOf(made) : ts.isCallOrNewExpression(made))) return undefined;
  if (!localState.mayBeSaved(made) || isInConstAssertion(node) || !freshness.isFresh(made)) return undefined;
  if (ts.isCallExpression(made)) {
    const rules = targets.behavioursAt(made).map(({ rule }) => rule);
    // The project's functions mark their own results.
    if (rules.length === 0 || (ts.isOptionalChain(made) && isAccess(node.parent))) return undefined;
    const isAllNew = rules.every(
      (rule) => rule === "clones" || rule === "converts" || (rule === "parses" && made.arguments.length === 1),
    );
    if (isAllNew) return emitter.call("TM_FRESH_ALL", inner);
  }
  const { parent } = node;
  const isEvolving =
    ts.isArrayLiteralExpression(node) && node.elements.length === 0 && ts.isVariableDeclaration(parent) && !parent.type;
  return isEvolving ? code`${emitter.abi("TM_FRESH")}<any[]>(${inner})` : emitter.call("TM_FRESH", inner);
}

/** For the arrays and objects that `...` gathers in these declarations. */
export function marksOfRests(
  declarations: readonly (ts.VariableDeclaration | ts.ParameterDeclaration)[],
  emitter: Emitter,
): Code[] {
  const marksOf = (node: ts.Node): Code[] => {
    const { name, dotDotDotToken } = node as ts.BindingElement;
    if (name === undefined) return [];
    if (!ts.isIdentifier(name)) return name.elements.flatMap(marksOf);
    const isMarked = dotDotDotToken && emitter.analysis.localState.mayBeSaved(node as ts.BindingElement);
    return isMarked ? [code`${emitter.call("TM_FRESH", name.text)};`] : [];
  };
  return declarations.flatMap(marksOf);
}

/** A call in there would change the type, by which it is never changed anyway. */
function isInConstAssertion(node: ts.Node): boolean {
  const isPart = (outer: ts.Node): boolean =>
    ts.isArrayLiteralExpression(outer) || ts.isObjectLiteralExpression(outer) || ts.isPropertyAssignment(outer);
  const outer = ts.findAncestor(node.parent, (each) => !isPart(each))!;
  return ts.isAsExpression(outer) && ts.isConstTypeReference(outer.type);
}

/** What is caught counts as new, unless it has been thrown like this. */
export function markThrown(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { freshness, localState } = emitter.analysis;
  const isOlder = ts.isThrowStatement(node.parent) && localState.changesForeignObjects && !freshness.isFresh(node);
  return isOlder ? emitter.call("TM_THROWN", inner) : undefined;
}
