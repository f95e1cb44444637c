// Where a transaction meets other code: calls that the compiler cannot see into, and transactions that no block spells out.
import { ts } from "ts-morph";
import { originOf } from "../analysis/built-ins/origins.js";
import { isAccess, looksEffectful, pauses, unwrap, writerOf } from "../analysis/syntax.js";
import { code, type Code, firstCharacterOf, isOriginal, quoted } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { rerunnable } from "./abstract-nesting.js";
import { preceded } from "./context.js";

export const boundaries: Pass = {
  wrap(node, inner, emitter) {
    if (ts.isExpressionStatement(node)) return guardAgainstJoining(node, inner, emitter);
    if (!ts.isExpression(node)) return undefined;
    const checked = callsForeignCode(node, emitter) ? guarded(node, inner, emitter) : undefined;
    const value = checked ?? inner;
    return (
      constructed(node, value, emitter) ??
      withCallback(node, value, emitter) ??
      snapshot(node, value, emitter) ??
      rerunnable(node, value, emitter) ??
      checked
    );
  },
};

/** Any result but a number may hold on to foreign code, as an iterator does, or narrow a type. */
function guarded(node: ts.Expression, inner: Code, emitter: Emitter): Code {
  const { program, types } = emitter.analysis;
  const guard = emitter.call("TM_FOREIGN");
  const endsThere = types.isNumber(program.typeOf(node)) && !pauses(node);
  return endsThere ? emitter.call("TM_FOREIGN_END", guard, inner) : preceded(node, guard, inner);
}

/** A guard goes before the whole of an optional chain, since parentheses inside it would end it. */
function callsForeignCode(node: ts.Expression, emitter: Emitter): boolean {
  const isLink = (inner: ts.Node): inner is ts.OptionalChain => ts.isOptionalChain(inner);
  if (isLink(node.parent) && node.parent.expression === node && isLink(node)) return false;
  if (!ts.isCallLikeExpression(node) && !isLink(node)) return false;
  const links: ts.Node[] = [node];
  for (let link: ts.Node = node; isLink(link) && isLink(link.expression);) links.push((link = link.expression));
  return (
    emitter.isInstrumented(node) &&
    links.some((link) => emitter.analysis.sites.at(link).some(({ kind }) => kind === "foreign"))
  );
}

/** The class in a `new`. */
function constructed(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  if (!ts.isNewExpression(node.parent) || node.parent.expression !== node) return undefined;
  const { reach } = emitter.analysis;
  const sites = reach.ownTransactionOf(node.parent);
  if (sites)
    return code`(${emitter.call("TM_OWN", inner, ...(reach.canRepeat(sites) ? [] : [quoted("irrevocable")]))})`;
  // `new` would take the first argument list of a barrier for its own.
  return isOriginal(inner) || !isAccess(node) ? undefined : code`(${inner})`;
}

/** A collection's method with a callback that can be undone. Left alone, it would run irrevocably. */
function withCallback(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { program, reach, types } = emitter.analysis;
  if (!ts.isCallExpression(node) || !isAccess(node.expression) || ts.isOptionalChain(node)) return undefined;
  const callbacks = node.arguments.filter((argument) => reach.ownTransactionOf(argument));
  if (callbacks.length === 0 || originOf(program, node.expression).owner === undefined) return undefined;

  // The receiver and the other arguments move into the transaction too.
  const isInert = (part: ts.Expression): boolean => {
    const symbol = program.symbolOf(unwrap(part));
    const type = symbol ? program.checker.getTypeOfSymbol(symbol) : program.typeOf(part);
    const isStable =
      types.isPrimitive(type) || types.isShared(type) || types.isCallable(type) || type.getProperty("length");
    const isNarrowed = type !== program.typeOf(part) && type.isUnion();
    return (
      Boolean(isStable) && !isNarrowed && !looksEffectful(part) && emitter.analysis.sites.within(part).length === 0
    );
  };
  const canMove = [node.expression.expression, ...node.arguments].every(isInert);
  const canRepeat = callbacks.every((callback) => reach.canRepeat(reach.ownTransactionOf(callback)!));
  return canMove && canRepeat ? emitter.call("TM_JOIN", code`() => ${inner}`) : undefined;
}

/** A collection that is copied at once is copied in one transaction. */
function snapshot(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { parent } = node;
  const { program, types, units } = emitter.analysis;
  const isCopied =
    (ts.isSpreadElement(parent) && !writerOf(node)) ||
    (ts.isCallOrNewExpression(parent) &&
      parent.arguments?.length === 1 &&
      parent.arguments[0] === node &&
      copiesItsArgument(parent, emitter));
  if (!isCopied || units.isInBlock(node)) return undefined;
  const type = program.typeOf(node);
  return types.isShared(type) && !type.isUnion() && program.isRuntime(type.symbol?.valueDeclaration)
    ? emitter.call("TM_SNAPSHOT", inner)
    : undefined;
}

function copiesItsArgument(call: ts.CallExpression | ts.NewExpression, emitter: Emitter): boolean {
  const { source, name } = originOf(emitter.analysis.program, call.expression);
  return source === "language" && /^(from|fromEntries|Set|Map)$/.test(name);
}

/** Without semicolons, a statement that now starts with a parenthesis would continue the one before. */
function guardAgainstJoining(statement: ts.ExpressionStatement, inner: Code, { file }: Emitter): Code | undefined {
  const siblings = (statement.parent as ts.Block).statements;
  if (siblings === undefined || file.text[statement.getStart()] === "(" || firstCharacterOf(inner, file.text) !== "(")
    return undefined;
  return /[;{:]/.test(file.text[statement.pos - 1] ?? ";") ? undefined : [";", inner];
}
