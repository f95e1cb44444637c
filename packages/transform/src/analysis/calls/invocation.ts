// One call, as the source spells it out, as the flow analysis has found it, or as someone else may make it.
import { ts } from "ts-morph";
import type { Call } from "../flow/events.js";
import type { Flows } from "../flow/flows.js";
import { Cell } from "../flow/graph.js";
import { Native, type Value } from "../flow/values.js";
import type { Saving } from "../site.js";
import { callTaking, excerpt, hasBody, isAccess, keyOf, unwrap } from "../syntax.js";
import type { BuiltInCall } from "./built-in-effects.js";
import type { Target } from "./targets.js";

export interface Invocation extends Omit<BuiltInCall, "receivers"> {
  readonly targets: readonly Target[];
  /** The expression that stands for the callee, or with `areItems` for a list of callees. */
  readonly named: ts.Expression | undefined;
  readonly areItems?: boolean;
  /** Those of `named`, where the targets are what lies behind them. */
  readonly values?: readonly Value[];
  /** The member of the receiver that is called. */
  readonly key?: string;
  /** Undefined where the source does not spell them out. */
  readonly args?: readonly ts.Expression[];
  /** Whether the flow analysis has followed it. */
  readonly isSolved?: boolean;
}

function textOf(callee: ts.Expression, isNew: boolean = false): string {
  return hasBody(unwrap(callee)) ? "a callback" : `${isNew ? "new " : ""}${excerpt(callee)}()`;
}

export function invocationOfCall(call: Call, targets: readonly Target[]): Invocation {
  const { place, spelled, key, args: operands, isNew = false } = call;
  const named = spelled ?? call.callee?.node;
  const node = !spelled && named && callTaking(named) ? named : place.node;
  const receiver = call.receiver?.node;
  const isForwarded =
    !spelled && named && !call.rest && !(place.through.at(-1) instanceof Native) && node === place.node;
  let args: readonly ts.Expression[] | undefined;
  if (spelled) args = ts.isCallOrNewExpression(node) ? (node.arguments ?? []) : [];
  else if (isForwarded && operands.every((operand) => operand.node)) args = operands.map((operand) => operand.node!);
  const isBound = place.through.at(-1) instanceof Native && ts.isCallOrNewExpression(node);
  const callee = named ?? (isBound ? node.expression : undefined);
  return {
    node,
    text: callee ? textOf(callee, ts.isNewExpression(node)) : excerpt(node),
    targets,
    named,
    key,
    receiver,
    args,
    operands,
    hasRest: call.rest !== undefined,
    isNew,
    saving: savingOf(named, spelled && receiver),
    isSolved: true,
  };
}

/** `receiver` is given if the source calls a member of it. */
function savingOf(named: ts.Expression | undefined, receiver: ts.Expression | undefined): Saving | undefined {
  if (named === undefined || named.kind === ts.SyntaxKind.SuperKeyword) return undefined;
  const isMember = receiver && receiver.kind !== ts.SyntaxKind.SuperKeyword;
  return isMember ? { by: "receiver", node: receiver } : { by: "function", node: named };
}

/** A call with any arguments. */
export function invocationOfValue(node: ts.Expression, values: readonly Value[], flows: Flows): Invocation {
  const functions = flows.functionsBehind(values);
  return {
    node,
    text: textOf(node),
    targets: functions.map((value) => ({ value, receivers: [flows.unseen] })),
    named: node,
    values: functions.length > values.length ? values : undefined,
    receiver: undefined,
    operands: [],
    hasRest: true,
    isNew: false,
    saving: undefined,
  };
}

/** For code that the flow analysis has left out. */
export function invocationOfSyntax(node: ts.CallExpression | ts.NewExpression, flows: Flows): Invocation {
  const named = unwrap(node.expression);
  const receiver = isAccess(named) ? named.expression : undefined;
  const args = node.arguments ?? [];
  return {
    ...invocationOfValue(named, [flows.unseen], flows),
    node,
    text: textOf(named, ts.isNewExpression(node)),
    key: isAccess(named) ? keyOf(named) : undefined,
    receiver,
    args,
    operands: args.map((argument) => ({ cell: new Cell(undefined, flows.unseen), node: argument })),
    hasRest: args.some(ts.isSpreadElement),
    isNew: ts.isNewExpression(node),
    saving: savingOf(named, receiver),
  };
}
