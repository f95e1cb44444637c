// The statements that go first in a function, a loop's body or a `catch`.
import { ts } from "ts-morph";
import { isCounted } from "../analysis/counted-loops.js";
import { jumpsOutOf } from "../analysis/regions.js";
import {
  canPause,
  contains,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isLogical,
  isOperator,
  unwrap,
} from "../analysis/syntax.js";
import { code, type Code, joined } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { parameterConversions } from "./addresses.js";
import { marksOfRests } from "./own-state/freshness.js";
import { descriptionsAt, variablesKeptAtEntry } from "./own-state/variables.js";
import { compiledRead } from "./places.js";
import { planKeptPointers } from "./redundancy.js";
import { pollOfScan } from "./scanning.js";

export const prologues: Pass = {
  replace(node, emitter) {
    const lines = ts.isBlock(node) ? linesBefore(node, emitter) : [];
    if (!ts.isBlock(node) || lines.length === 0) return undefined;
    const [first] = node.statements;
    const isTall = first !== undefined && emitter.layout.startsLine(first.getStart());
    const prologue = lines.map((line) => [isTall ? "\n" : " ", line]);
    return [
      "{",
      { node: isTall ? first : node, code: prologue },
      emitter.splice(node.getStart() + 1, node.end, node.statements),
    ];
  },

  wrap(node, inner, emitter) {
    const lines = ts.isBlock(node) || emitter.inlinedBodies.has(node) ? [] : linesBefore(node, emitter);
    if (lines.length === 0) return undefined;
    return code`{ ${joined(lines, " ")} ${ts.isExpression(node) ? code`return ${inner};` : inner} }`;
  },
};

function linesBefore(body: ts.Node, emitter: Emitter): Code[] {
  const { parent } = body;
  if (hasBody(parent)) return parent.body === body ? prologueOf(parent, emitter) : [];
  const isScope = ts.isBlock(body) || (ts.isIterationStatement(parent, false) && parent.statement === body);
  return isScope ? [...guardsBefore(body, emitter), ...descriptionsAt(body, emitter)] : [];
}

function guardsBefore(body: ts.Node, emitter: Emitter): Code[] {
  const { parent } = body;
  const catches = ts.isCatchClause(parent)
    ? parent.block === body
    : ts.isTryStatement(parent) && parent.finallyBlock === body && swallows(body);
  if (catches && emitter.isInstrumented(body)) {
    const name = ts.isCatchClause(parent) ? parent.variableDeclaration?.name : undefined;
    const isPassed = name && ts.isIdentifier(name) && emitter.analysis.localState.changesForeignObjects;
    return [code`${emitter.call("TM_CATCH", ...(isPassed ? [name.text] : []))};`];
  }
  const needsPoll =
    ts.isIterationStatement(parent, false) &&
    parent.statement === body &&
    emitter.isInstrumented(body) &&
    !emitter.analysis.reach.isMerged(emitter.analysis.units.regionAt(parent)) &&
    !isCounted(parent, emitter.analysis.program);
  if (needsPoll && emitter.loopCopy === "scanning") return pollOfScan(parent, emitter);
  return needsPoll && !readsEachTurn(parent, emitter) ? [code`${emitter.call("TM_POLL")};`] : [];
}

export function prologueOf(owner: FunctionWithBody, emitter: Emitter): Code[] {
  const { reach, units } = emitter.analysis;
  const descriptions = descriptionsAt(owner.body, emitter);
  if (!reach.isInstrumented(owner)) return descriptions;
  // A statement before `super()` is not always allowed, and the call that leads back here polls.
  const polls =
    reach.mayRecurse(owner) &&
    !ts.isConstructorDeclaration(owner) &&
    !units.blockWithBody(owner) &&
    !units.isEagerCallback(owner);
  return [
    ...(polls ? [code`${emitter.call("TM_POLL")};`] : []),
    ...descriptions,
    ...(canPause(owner) ? [] : marksOfRests(owner.parameters, emitter)),
    ...variablesKeptAtEntry(owner, emitter),
    ...parameterConversions(owner, emitter),
    // Only a block is certain to run within one transaction.
    ...(units.blockWithBody(owner) ? planKeptPointers(owner, emitter) : []),
  ];
}

/** A loop that reads shared memory at every turn is validated as its log fills. */
function readsEachTurn(loop: ts.IterationStatement, emitter: Emitter): boolean {
  let condition = ts.isForStatement(loop)
    ? loop.condition
    : ts.isWhileStatement(loop) || ts.isDoStatement(loop)
      ? loop.expression
      : undefined;
  if (condition === undefined) return false;
  while (isLogical((condition = unwrap(condition)))) condition = condition.left;
  const branches = (node: ts.Node): boolean =>
    isLogical(node) ||
    ts.isConditionalExpression(node) ||
    ts.isOptionalChain(node) ||
    isOperator(node, ts.SyntaxKind.QuestionQuestionToken);
  return (
    !contains(condition, branches) &&
    contains(condition, (node) => isAccess(node) && compiledRead(node, emitter) !== undefined)
  );
}

/** A `finally` that jumps drops the exception, as a `catch` does. */
function swallows(block: ts.Node): boolean {
  return contains(block, (node) => ts.isReturnStatement(node) || jumpsOutOf(node, block));
}
