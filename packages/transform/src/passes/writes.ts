// Assignments to shared memory. Compound ones are compiled outside blocks too, as each is a transaction of its own.
import { ts } from "ts-morph";
import { MAY_RESTRUCTURE, MAY_WRITE } from "../analysis/queries.js";
import type { SharedAccess } from "../analysis/shared-types.js";
import {
  type Access,
  isAssignment,
  isCompoundAssignment,
  isOperator,
  isStep,
  looksEffectful,
  pauses,
  unwrap,
  writerOf,
} from "../analysis/syntax.js";
import { code, type Code, quoted } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { existingBefore, hasOtherEffects, mayThrow } from "./comparisons.js";
import { isUnused } from "./context.js";
import { latePlaceOf, placeOf } from "./places.js";

const { SyntaxKind } = ts;

export const writes: Pass = {
  replace(node, emitter) {
    if (!isStep(node) && !isAssignment(node)) return undefined;
    const target = unwrap(ts.isBinaryExpression(node) ? node.left : node.operand);
    if (!emitter.analysis.types.isOnShared(target) || writerOf(target) !== node) return undefined;
    if (!ts.isBinaryExpression(node)) return step(node, target, emitter);
    if (pauses(node.right)) return undefined;
    return isCompoundAssignment(node as ts.Node) ? compound(node, target, emitter) : assignment(node, target, emitter);
  },
};

function writable(target: Access, emitter: Emitter): SharedAccess | undefined {
  const access = emitter.analysis.types.accessAt(target);
  return access?.kind === "length" ? undefined : access;
}

/** The place, found before `operand` is evaluated and used after it. An array's elements can move in between. */
function placeAcross(target: Access, operand: ts.Node | undefined, emitter: Emitter): Code {
  const access = writable(target, emitter);
  const mayMove =
    access?.kind === "element" && operand !== undefined && emitter.analysis.reach.does(operand, MAY_RESTRUCTURE);
  return access && !mayMove ? placeOf(access, emitter) : latePlaceOf(target, emitter);
}

/** For a compound assignment, which reads before it evaluates `operand`: a missing object must throw first. */
function placeReadBefore(target: Access, operand: ts.Node, emitter: Emitter): Code {
  return existingBefore(placeAcross(target, operand, emitter), operand, emitter);
}

function whyNotIncrement(node: ts.Expression, target: Access, emitter: Emitter): string | undefined {
  const { program, types } = emitter.analysis;
  if (!program.options.semantic) return "--no-semantic";
  if (!types.mayBeNumber(program.typeOf(target))) return "it is not a number";
  return isUnused(node, emitter) ? undefined : "its value is used";
}

/** A user's getter and setter may do anything, so outside a block the transaction around them may have to be irrevocable. */
function goesThroughAccessor(target: Access, emitter: Emitter): boolean {
  return emitter.analysis.sites.at(target).some(({ kind }) => kind === "call");
}

/** Assigning one throws, even if the value is the same. */
function isPrivateMethod(target: Access, { analysis: { types } }: Emitter): boolean {
  const member = ts.isPropertyAccessExpression(target) ? types.privateMemberNamed(target.name) : undefined;
  return member !== undefined && !ts.isPropertyDeclaration(member);
}

function modeOf(node: ts.Node, emitter: Emitter): Code[] {
  const { reach } = emitter.analysis;
  return reach.canRepeat(reach.ownTransactionOf(node) ?? []) ? [] : [quoted("irrevocable")];
}

function step(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression, target: Access, emitter: Emitter): Code {
  const isUp = node.operator === SyntaxKind.PlusPlusToken;
  const place = placeAcross(target, undefined, emitter);
  const reason = whyNotIncrement(node, target, emitter);
  const isPostfix = ts.isPostfixUnaryExpression(node) && !isUnused(node, emitter);
  const primitive = reason === undefined ? (isUp ? "TM_INC" : "TM_INC_MINUS") : isPostfix ? "TM_POSTFIX" : "TM_APPLY";
  emitter.report(node, primitive, reason === undefined, reason);
  const apply = (at: Code): Code =>
    reason === undefined
      ? emitter.call(primitive, at)
      : emitter.typedCall(primitive, emitter.typeNames.ofExpression(node), at, quoted(isUp ? "++" : "--"));
  if (modeOf(node, emitter).length === 0) return apply(place);
  return emitter.call("TM_ATOMIC", code`() => ${apply(place)}`, `{ mode: "irrevocable" }`);
}

function compound(node: ts.BinaryExpression, target: Access, emitter: Emitter): Code {
  const operator = node.operatorToken.getText().slice(0, -1);
  const isAdditive = operator === "+" || operator === "-";
  const isLogical = operator === "&&" || operator === "||" || operator === "??";
  const mayWrite = emitter.analysis.reach.does(node.right, MAY_WRITE);
  if (goesThroughAccessor(target, emitter) || isPrivateMethod(target, emitter))
    return updateByAccessor(node, target, operator, isLogical, emitter);
  if (isLogical || mayWrite) {
    emitter.report(
      node,
      "TM_UPDATE",
      false,
      isAdditive && mayWrite ? "the right side may write to shared memory" : undefined,
    );
    return update(node, target, operator, emitter);
  }
  const reason = isAdditive ? whyNotIncrement(node, target, emitter) : undefined;
  if (isAdditive && reason === undefined) return increment(node, target, operator, node.right, emitter);
  emitter.report(node, "TM_APPLY", false, reason);
  const place = placeReadBefore(target, node.right, emitter);
  return emitter.typedCall(
    "TM_APPLY",
    emitter.typeNames.ofExpression(node),
    place,
    quoted(operator),
    emitter.argument(node.right),
  );
}

/** TM_UPDATE leaves out a write that changes nothing, which a setter would notice. */
function updateByAccessor(
  node: ts.BinaryExpression,
  target: Access,
  operator: string,
  isLogical: boolean,
  emitter: Emitter,
): Code {
  emitter.report(node, "TM_JOIN", false, "it may call an accessor");
  const place = emitter.unusedName("place");
  const read = emitter.typedCall("TM_READ", emitter.typeNames.ofExpression(target), place);
  const change = isLogical
    ? code`${read} ${operator} ${emitter.call("TM_WRITE", place, emitter.argument(node.right))}`
    : emitter.call("TM_WRITE", place, code`${read} ${operator} ${operandOf(node, emitter)}`);
  const found = latePlaceOf(target, emitter);
  if (modeOf(node, emitter).length === 0) return emitter.call("TM_JOIN", code`(${place}) => ${change}`, found);
  return code`((${place}) => ${emitter.call("TM_ATOMIC", code`() => ${change}`, `{ mode: "irrevocable" }`)})(${found})`;
}

function operandOf({ right }: ts.BinaryExpression, emitter: Emitter): Code {
  return ts.isLeftHandSideExpression(right) ? emitter.emit(right) : code`(${emitter.emit(right)})`;
}

function update(node: ts.BinaryExpression, target: Access, operator: string, emitter: Emitter): Code {
  const old = emitter.unusedName("old");
  const place = placeAcross(target, node.right, emitter);
  const next = code`(${old}) => ${old} ${operator} ${operandOf(node, emitter)}`;
  const types = [target, node].map((part) => emitter.typeNames.ofExpression(part));
  return emitter.typedCall("TM_UPDATE", [...new Set(types)].join(", "), place, next, ...modeOf(node, emitter));
}

function increment(node: ts.Node, target: Access, operator: string, amount: ts.Expression, emitter: Emitter): Code {
  const primitive = operator === "+" ? "TM_INC" : "TM_INC_MINUS";
  emitter.report(node, primitive, true);
  return emitter.call(primitive, placeReadBefore(target, amount, emitter), emitter.argument(amount));
}

function assignment(node: ts.BinaryExpression, target: Access, emitter: Emitter): Code | undefined {
  if (!emitter.isInstrumented(node) || writable(target, emitter) === undefined) return undefined;
  const sum = sumWith(target, unwrap(node.right), emitter);
  const reason = sum && whyNotIncrement(node, target, emitter);
  if (sum && reason === undefined) return increment(node, target, sum.operator, sum.amount, emitter);

  const isAddress = isUnused(node, emitter) && emitter.analysis.addresses.yieldsAddress(node.right);
  const primitive = isAddress ? "TM_WRITE_REF" : "TM_WRITE";
  emitter.report(node, primitive, false, reason);
  const place = placeAcross(target, node.right, emitter);
  return emitter.call(primitive, place, isAddress ? emitter.address(node.right) : emitter.argument(node.right));
}

/** The parts of `target + e`, `target - e` or `e + target`, if `e` can be evaluated before the word is read. */
function sumWith(
  target: Access,
  value: ts.Expression,
  emitter: Emitter,
): { operator: string; amount: ts.Expression } | undefined {
  if (!isOperator(value, SyntaxKind.PlusToken, SyntaxKind.MinusToken) || looksEffectful(target)) return undefined;
  const { program, reach, sites, types } = emitter.analysis;
  if (sites.within(target).some(({ kind }) => kind === "call") || reach.does(value, MAY_WRITE)) return undefined;
  const operator = value.operatorToken.getText();
  const isTarget = (side: ts.Expression): boolean => unwrap(side).getText() === target.getText();
  if (isTarget(value.left)) return { operator, amount: value.right };
  // Only numbers add the same both ways round.
  const commutes =
    operator === "+" &&
    types.isNumber(program.typeOf(value)) &&
    !hasOtherEffects(value.left, emitter) &&
    !mayThrow(value.left, emitter);
  return commutes && isTarget(value.right) ? { operator, amount: value.left } : undefined;
}
