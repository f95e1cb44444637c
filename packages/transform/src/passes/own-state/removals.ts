// The runtime puts a removal off until the commit, so that undoing it moves nothing. Code that could tell is told first.
import { ts } from "ts-morph";
import { unitOfValue } from "../../analysis/calls/targets.js";
import type { Event } from "../../analysis/flow/events.js";
import { ProxyValue } from "../../analysis/flow/values.js";
import { ITERATING_METHODS } from "../../analysis/local-state/removals.js";
import { callOf, callTaking, isAccess, isOperator, keyOf, unwrap } from "../../analysis/syntax.js";
import type { Code } from "../../emit/code.js";
import type { Emitter } from "../../emit/emitter.js";
import { preceded } from "../context.js";
import { inChain } from "./objects.js";

/** They ask which keys an object has, and nothing else. */
const KEY_QUERIES =
  /^(has|hasOwn|hasOwnProperty|propertyIsEnumerable|ownKeys|getOwnPropertyNames|getOwnPropertySymbols)$/;

export function showRemovals(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  if (!emitter.analysis.localState.removals.exist || node.kind === ts.SyntaxKind.SuperKeyword) return undefined;
  const ahead = shownAhead(node, emitter);
  if (ahead) return preceded(node, ahead, inner);
  const shown = iterated(node, inner, emitter) ?? exposed(node, inner, emitter);
  return shown && isAccess(node.parent) && node.parent.expression === node ? inChain(node.parent, shown) : shown;
}

/** For what cannot be wrapped: `super`, and the operand of a test that narrows its type. */
function shownAhead(node: ts.Expression, emitter: Emitter): Code | undefined {
  const { flows, localState } = emitter.analysis;
  const isPending = (object: ts.Expression): boolean => localState.removals.mayBePendingIn(flows.valuesOf(object));
  if (isNarrowingTest(node))
    return isPending(node.right)
      ? emitter.call("TM_EXPOSED", emitter.original(node.right), emitter.original(node.left))
      : undefined;
  const method = ts.isCallExpression(node) && isAccess(node.expression) ? node.expression : undefined;
  const isInherited =
    method?.expression.kind === ts.SyntaxKind.SuperKeyword && ITERATING_METHODS.test(keyOf(method) ?? "");
  return isInherited && isPending(method.expression) ? emitter.call("TM_ITERATED", "this") : undefined;
}

function isNarrowingTest(node: ts.Node): node is ts.BinaryExpression {
  return isOperator(node, ts.SyntaxKind.InKeyword) && ts.isStringLiteralLike(node.left) && ts.isIdentifier(node.right);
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
  const { flows, localState, program, targets, types } = emitter.analysis;
  const { parent } = node;
  const isTest = isOperator(parent, ts.SyntaxKind.InKeyword) && parent.right === node;
  const call = (isAccess(parent) && parent.expression === node && callOf(parent)) || callTaking(node);
  if (isTest ? isNarrowingTest(parent as ts.Node) : !call) return undefined;
  const isUse = (event: Event): event is Event & { kind: "use" } => event.kind === "use" && event.operand.node === node;
  const uses = flows.eventsAt(call || node).filter(isUse);
  const type = program.typeOf(node);
  if (uses.length === 0 || types.isPrimitive(type) || types.isShared(type)) return undefined;
  if (uses.some(({ use }) => use === "inspect")) return emitter.call("TM_SETTLE", inner);
  const isAsked = uses.some(({ use }) => use === "reflect") && localState.removals.mayBePendingIn(flows.valuesOf(node));
  if (!isAsked || program.checker.isArrayLikeType(type)) return undefined;
  const callee = call && unwrap(call.expression);
  const method = callee && isAccess(callee) && (keyOf(callee) === "call" ? unwrap(callee.expression) : callee);
  const name = method && isAccess(method) ? keyOf(method) : undefined;
  // A tombstone is not enumerable.
  if (name === "keys") return undefined;
  const isPlain = flows.valuesOf(node).every((value) => !value.isOpen && !(value instanceof ProxyValue));
  const isBuiltIn = isTest || (call && !targets.at(call).some(({ value }) => unitOfValue(value)));
  const isQuery = isPlain && isBuiltIn && (isTest || KEY_QUERIES.test(name ?? ""));
  return emitter.call(isQuery ? "TM_KEYS" : "TM_EXPOSED", inner);
}
