// Lifts comparisons, bit tests and tests of truth into the semantic primitives.
import { ts } from "ts-morph";
import { originOf } from "../analysis/built-ins/origins.js";
import { MAY_WRITE, OTHER_EFFECTS } from "../analysis/queries.js";
import type { SharedAccess } from "../analysis/shared-types.js";
import { contains, isAccess, isAssignment, isNullish, isOperator, isStep, pauses, unwrap } from "../analysis/syntax.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { isCondition } from "./context.js";
import { compiledRead, placeOf } from "./places.js";

const { SyntaxKind } = ts;

/** Each operator's primitive, and the one for the operands the other way round. */
const RELATIONS = new Map<ts.SyntaxKind, readonly [string, string]>([
  [SyntaxKind.GreaterThanToken, ["TM_GT", "TM_LT"]],
  [SyntaxKind.GreaterThanEqualsToken, ["TM_GTE", "TM_LTE"]],
  [SyntaxKind.LessThanToken, ["TM_LT", "TM_GT"]],
  [SyntaxKind.LessThanEqualsToken, ["TM_LTE", "TM_GTE"]],
  [SyntaxKind.EqualsEqualsEqualsToken, ["TM_EQ", "TM_EQ"]],
  [SyntaxKind.ExclamationEqualsEqualsToken, ["TM_NEQ", "TM_NEQ"]],
  [SyntaxKind.EqualsEqualsToken, ["TM_EQ_LOOSE", "TM_EQ_LOOSE"]],
  [SyntaxKind.ExclamationEqualsToken, ["TM_NEQ_LOOSE", "TM_NEQ_LOOSE"]],
]);
const MASKS = new Map([
  [SyntaxKind.AmpersandToken, "TM_AND"],
  [SyntaxKind.BarToken, "TM_OR"],
]);

/** A shared word, and the operand that it meets. */
interface Lift {
  readonly access: SharedAccess;
  readonly operand: ts.Expression;
  readonly isReversed: boolean;
}

export const comparisons: Pass = {
  replace(node, emitter) {
    if (isAccess(node)) return liftTruth(node, emitter);
    if (!ts.isBinaryExpression(node)) return undefined;
    if (MASKS.has(node.operatorToken.kind)) return liftMask(node, emitter);
    return RELATIONS.has(node.operatorToken.kind)
      ? (liftBitTest(node, emitter) ?? liftRelation(node, emitter))
      : undefined;
  },
};

/** Whether the evaluation of `node` could change a variable or anything else, apart from shared memory. */
export function hasOtherEffects(node: ts.Node, emitter: Emitter): boolean {
  return (
    contains(node, (inner) => isAssignment(inner) || isStep(inner)) || emitter.analysis.reach.does(node, OTHER_EFFECTS)
  );
}

/** Whether `node` calls something, and so may throw an exception other than that for a missing object. */
export function mayThrow(node: ts.Node, { analysis: { program, sites } }: Emitter): boolean {
  const isCall = (inner: ts.Node): boolean =>
    ts.isCallOrNewExpression(inner) && originOf(program, inner.expression).owner !== "Math";
  return contains(node, isCall) || sites.within(node).some(({ kind }) => kind === "call");
}

/** Whether finding the place and evaluating `operand` can both throw, so that their order decides which one does. */
function competeToThrow({ node }: SharedAccess, operand: ts.Node, emitter: Emitter): boolean {
  const mayFail = (part: ts.Node): boolean => isAccess(part) || contains(part, isAccess) || mayThrow(part, emitter);
  const parts = ts.isElementAccessExpression(node) ? [node.expression, node.argumentExpression] : [node.expression];
  return (mayThrow(operand, emitter) || mayThrow(node, emitter)) && mayFail(operand) && parts.some(mayFail);
}

/** A primitive reads its word after the operand has been evaluated, and is given the place before it. */
export function whyNotLifted(node: ts.BinaryExpression, access: SharedAccess, emitter: Emitter): string | undefined {
  const { kind } = node.operatorToken;
  if (!RELATIONS.has(kind) && !MASKS.has(kind)) return undefined;
  const { reach } = emitter.analysis;
  if (!emitter.lifts) return "--no-semantic";
  if (pauses(node)) return "the expression pauses";
  if (unwrap(node.left) === access.node) {
    return reach.does(node.right, MAY_WRITE) ? "the right side may write to shared memory" : undefined;
  }
  const isOrdered = (side: ts.Node): boolean => reach.does(side, MAY_WRITE) || hasOtherEffects(side, emitter);
  const isConstant = ts.isLiteralExpression(unwrap(node.left));
  return !isConstant && (isOrdered(node.left) || isOrdered(node.right) || competeToThrow(access, node.left, emitter))
    ? "the sides have effects, so they cannot be swapped"
    : undefined;
}

function liftOf(node: ts.BinaryExpression, emitter: Emitter): Lift | undefined {
  for (const isReversed of [false, true]) {
    const access = compiledRead(isReversed ? node.right : node.left, emitter);
    if (access && !whyNotLifted(node, access, emitter))
      return { access, operand: isReversed ? node.left : node.right, isReversed };
  }
  return undefined;
}

/** The place of a read that is put off until after `operand`. A missing object must still throw first. */
export function existingBefore(place: Code, operand: ts.Node, emitter: Emitter): Code {
  return hasOtherEffects(operand, emitter) || mayThrow(operand, emitter) ? emitter.call("TM_EXISTING", place) : place;
}

function placeOfLift({ access, operand, isReversed }: Lift, emitter: Emitter): Code {
  const place = placeOf(access, emitter);
  return isReversed ? place : existingBefore(place, operand, emitter);
}

function liftRelation(node: ts.BinaryExpression, emitter: Emitter): Code | undefined {
  const lift = liftOf(node, emitter);
  if (lift === undefined) return undefined;
  const { access, operand, isReversed } = lift;
  const { addresses, program, types } = emitter.analysis;
  const relation = RELATIONS.get(node.operatorToken.kind)![Number(isReversed)];
  const other = isReversed ? undefined : compiledRead(operand, emitter);
  const isByAddress =
    /EQ$/.test(relation) &&
    types.isSharedOrNullish(program.typeOf(access.node)) &&
    addresses.yieldsAddress(operand) &&
    !isNullish(operand);
  const primitive = relation + (other ? "_PAIR" : isByAddress ? "_REF" : "");
  emitter.report(node, primitive, true);
  const place = placeOfLift(lift, emitter);
  return emitter.call(
    primitive,
    place,
    other ? placeOf(other, emitter) : isByAddress ? emitter.address(operand) : emitter.argument(operand),
  );
}

/** `(flags & mask) === expected`, either way round. */
function liftBitTest(node: ts.BinaryExpression, emitter: Emitter): Code | undefined {
  const relation = RELATIONS.get(node.operatorToken.kind)![0];
  const { program, reach, types } = emitter.analysis;
  for (const [side, expected] of [
    [unwrap(node.left), node.right],
    [unwrap(node.right), node.left],
  ]) {
    const lift = ts.isBinaryExpression(side) && MASKS.has(side.operatorToken.kind) ? liftOf(side, emitter) : undefined;
    if (lift === undefined || !/EQ/.test(relation) || !types.isNumber(program.typeOf(expected))) continue;
    if (pauses(expected) || reach.does(node, MAY_WRITE) || hasOtherEffects(node, emitter) || mayThrow(node, emitter))
      continue;
    return maskTest(
      node,
      side as ts.BinaryExpression,
      lift,
      emitter.argument(expected),
      relation.includes("NEQ"),
      emitter,
    );
  }
  return undefined;
}

function maskTest(
  node: ts.Node,
  masking: ts.BinaryExpression,
  lift: Lift,
  expected: Code,
  isNegated: boolean,
  emitter: Emitter,
): Code {
  const primitive = `${MASKS.get(masking.operatorToken.kind)}_EQ`;
  emitter.report(node, primitive, true);
  const test = emitter.call(primitive, placeOfLift(lift, emitter), emitter.argument(lift.operand), expected);
  return isNegated ? code`!${test}` : test;
}

function liftMask(node: ts.BinaryExpression, emitter: Emitter): Code | undefined {
  const lift = liftOf(node, emitter);
  if (lift === undefined) return undefined;
  const { program, types } = emitter.analysis;
  const isOnNumbers = types.isNumber(program.typeOf(node.left)) && types.isNumber(program.typeOf(node.right));
  if (isOnNumbers && isCondition(node)) return maskTest(node, node, lift, "0", true, emitter);
  // `x | 0` converts, and tests nothing.
  if (isOperator(node, SyntaxKind.BarToken) && lift.operand.getText() === "0") return undefined;
  const primitive = MASKS.get(node.operatorToken.kind)!;
  emitter.report(node, primitive, true);
  const place = placeOfLift(lift, emitter);
  return emitter.typedCall(primitive, emitter.typeNames.ofExpression(node), place, emitter.argument(lift.operand));
}

export function isTruthLifted(node: ts.Node, emitter: Emitter): boolean {
  return emitter.lifts && isCondition(node) && compiledRead(node, emitter) !== undefined;
}

function liftTruth(node: ts.Node, emitter: Emitter): Code | undefined {
  if (!isTruthLifted(node, emitter)) return undefined;
  emitter.report(node, "TM_TRUTHY", true);
  return emitter.call("TM_TRUTHY", placeOf(compiledRead(node, emitter)!, emitter));
}
