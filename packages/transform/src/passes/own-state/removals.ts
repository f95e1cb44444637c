// The runtime puts a removal off until the commit, so that undoing it moves nothing. Code that could tell is told first.
import { ts } from "ts-morph";
import type { Event } from "../../analysis/flow/events.js";
import { ITERATING_METHODS } from "../../analysis/local-state/removals.js";
import { callOf, callTaking, isAccess, isOperator, keyOf, looksEffectful } from "../../analysis/syntax.js";
import type { Code } from "../../emit/code.js";
import type { Emitter } from "../../emit/emitter.js";
import { inChain } from "./objects.js";

export function showRemovals(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  if (!emitter.analysis.localState.removals.exist || node.kind === ts.SyntaxKind.SuperKeyword) return undefined;
  const shown = iterated(node, inner, emitter) ?? exposed(node, inner, emitter);
  return shown && isAccess(node.parent) && node.parent.expression === node ? inChain(node.parent, shown) : shown;
}

/** An iteration that is under way has to skip what is removed later. */
function iterated(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { flows, localState, program, targets, types } = emitter.analysis;
  const { parent } = node;
  const call = callTaking(node);
  const isIterated =
    ((ts.isForOfStatement(parent) || (ts.isYieldExpression(parent) && parent.asteriskToken)) &&
      parent.expression === node) ||
    (isAccess(parent) && parent.expression === node && callOf(parent) && ITERATING_METHODS.test(keyOf(parent) ?? "")) ||
    (call === parent &&
      call.arguments![0] === node &&
      call.arguments!.length > 1 &&
      targets.behavioursAt(call).some(({ rule }) => rule === "collects" || rule === "groups"));
  if (!isIterated) return undefined;
  const mayBeKeyed = flows.valuesOf(node).filter((value) => value.isOpen || flows.isBuiltIn(value, /^(Map|Set)$/));
  const isOther = (type: ts.Type): boolean =>
    types.isPrimitive(type) || types.isShared(type) || types.isCallable(type) || program.checker.isArrayLikeType(type);
  return localState.removals.mayBePendingIn(mayBeKeyed) && !isOther(program.typeOf(node))
    ? emitter.call("TM_ITERATED", inner)
    : undefined;
}

/** For the operand of what asks for keys, or looks inside an object as no method does. */
function exposed(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { flows, localState, program, types } = emitter.analysis;
  const { parent } = node;
  const isTest = isOperator(parent, ts.SyntaxKind.InKeyword) && parent.right === node;
  const call = (isAccess(parent) && parent.expression === node && callOf(parent)) || callTaking(node);
  if (!isTest && !call) return undefined;
  const isUse = (event: Event): event is Event & { kind: "use" } => event.kind === "use" && event.operand.node === node;
  const uses = flows.eventsAt(call || node).filter(isUse);
  const type = program.typeOf(node);
  if (uses.length === 0 || types.isPrimitive(type) || types.isShared(type)) return undefined;
  if (uses.some(({ use }) => use === "inspect")) return emitter.call("TM_SETTLE", inner);
  const isAsked = uses.some(({ use }) => use === "reflect") && localState.removals.mayBePendingIn(flows.valuesOf(node));
  if (!isAsked || program.checker.isArrayLikeType(type)) return undefined;
  const key = isTest && ts.isBinaryExpression(parent) ? parent.left : undefined;
  const isKeyAtHand = key && (ts.isIdentifier(key) || ts.isLiteralExpression(key)) && !looksEffectful(node);
  return emitter.call("TM_EXPOSED", inner, ...(isKeyAtHand ? [emitter.argument(key)] : []));
}
