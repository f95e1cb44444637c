// Saves the thread's own variables and objects before code that can run in a block changes them.
import { ts } from "ts-morph";
import { MUTATES } from "../analysis/queries.js";
import type { Site } from "../analysis/site.js";
import {
  type Access,
  callOf,
  callTaking,
  canPause,
  contains,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isAssignment,
  isInside,
  isOperator,
  isStep,
  looksEffectful,
  unwrap,
  walk,
  writerOf,
} from "../analysis/syntax.js";
import { code, type Code, joined, quoted } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { preceded } from "./context.js";

const { SyntaxKind } = ts;

export const ownState: Pass = {
  wrap(node, inner, emitter) {
    if (!(ts.isExpression(node) || ts.isVariableStatement(node)) || !emitter.isInstrumented(node)) return undefined;
    if (ts.isVariableStatement(node)) return markFreshVariables(node, inner, emitter);
    const saves = savesBefore(node, emitter);
    const saved = saves.length > 0 ? preceded(node, joined(saves, ", "), inner) : undefined;
    return (
      saveReceiver(node, saved ?? inner, emitter) ??
      saveSubject(node, saved ?? inner, emitter) ??
      markThrown(node, saved ?? inner, emitter) ??
      saved
    );
  },
};

function isMutated(target: ts.Node, emitter: Emitter): boolean {
  const writer = writerOf(target);
  // The barrier of a compound assignment saves what turns out not to be shared.
  const hasBarrier =
    writer &&
    (isStep(writer) || (isAssignment(writer) && !isOperator(writer, SyntaxKind.EqualsToken))) &&
    emitter.analysis.types.isOnShared(target);
  return (
    writer !== undefined && !hasBarrier && emitter.analysis.sites.at(target).some(({ kind }) => kind === "mutation")
  );
}

export function keep(name: string, emitter: Emitter): Code {
  const old = emitter.unusedName("old");
  return emitter.call("TM_KEEP", `() => ${name}`, `(${old}) => (${name} = ${old})`);
}

/** A variable is saved once, as the function or block that assigns it starts, wherever there is such a start. */
function isKeptAtEntry(name: ts.Node, { analysis }: Emitter): boolean {
  const activation = analysis.units.frameOf(name);
  return (
    hasBody(activation) &&
    !canPause(activation) &&
    !ts.isConstructorDeclaration(activation) &&
    isInside(name, activation.body)
  );
}

/** One mention of each variable from outside that the unit's own code assigns. */
export function assignedOuterVariables(
  unit: ts.Node,
  { analysis: { program, sites, units } }: Emitter,
): ts.Identifier[] {
  const mentions = sites.ofUnit(unit).flatMap(function collect(site): ts.Identifier[] {
    if (site.kind !== "call") return site.kind === "mutation" && ts.isIdentifier(site.node) ? [site.node] : [];
    const isPart =
      units.regionAt(site.unit) ?? (units.isEagerCallback(site.unit) && isInside(site.unit, site.node.parent));
    return isPart ? sites.ofUnit(site.unit).flatMap(collect) : [];
  });
  // A region inside the unit also assigns the unit's own variables.
  const outer = mentions.filter(
    (name) =>
      !units.regionAt(unit) ||
      !ts.findAncestor(program.variableOf(name), (node) => units.regionAt(unit)!.parts.includes(node)),
  );
  return [...new Map(outer.map((name) => [program.variableOf(name), name])).values()];
}

/** A region restores its function's own variables by itself. */
function outlivesFrame(name: ts.Identifier, { analysis: { program, units } }: Emitter): boolean {
  return units.frameOf(program.variableOf(name)!) !== units.frameOf(name);
}

export function variablesKeptAtEntry(owner: FunctionWithBody, emitter: Emitter): Code[] {
  const { units } = emitter.analysis;
  const assigned = units.isEagerCallback(owner) ? [] : assignedOuterVariables(owner, emitter);
  const names = assigned
    .filter((name) => outlivesFrame(name, emitter) && isKeptAtEntry(name, emitter))
    .map(({ text }) => text);
  const guard = (): Code => (units.blockWithBody(owner) ? "" : code`if (${emitter.call("TM_ACTIVE")}) `);
  return names.map((name) => code`${guard()}${keep(name, emitter)};`);
}

/** What to evaluate before an assignment, a step, a `delete`, a loop's iterable or a call through `super`. */
function savesBefore(node: ts.Expression, emitter: Emitter): Code[] {
  if (ts.isCallExpression(node)) {
    return mutationsOf(node, emitter).some(({ target }) => target?.kind === SyntaxKind.SuperKeyword)
      ? [emitter.call("TM_SAVE_ALL", "this")]
      : [];
  }
  const { parent } = node;
  const isIterable = (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) && parent.expression === node;
  const pattern = isIterable
    ? parent.initializer
    : isAssignment(node)
      ? node.left
      : isStep(node)
        ? node.operand
        : undefined;
  if (pattern === undefined || (!isIterable && writerOf(pattern) !== node)) return [];

  const saves: Code[] = [];
  walk(pattern, (target) => {
    if (
      ts.isIdentifier(target) &&
      isMutated(target, emitter) &&
      outlivesFrame(target, emitter) &&
      !isKeptAtEntry(target, emitter)
    )
      saves.push(keep(target.text, emitter));
    if (isAccess(target) && isMutated(target, emitter) && isSavedAhead(target, emitter)) {
      const object = target.expression.kind === SyntaxKind.SuperKeyword ? "this" : emitter.argument(target.expression);
      saves.push(emitter.call("TM_SAVE", object, keyText(target, emitter)));
    }
    return !isAccess(target) && !ts.isFunctionLike(target);
  });
  return saves;
}

/** Evaluating it twice changes nothing and costs little. */
function isRepeatable(node: ts.Node, { analysis }: Emitter): boolean {
  const isCostly = (inner: ts.Node): boolean =>
    analysis.types.isOnShared(inner) || ts.isArrayLiteralExpression(inner) || ts.isObjectLiteralExpression(inner);
  return !looksEffectful(node) && !contains(node, isCostly) && analysis.sites.within(node).length === 0;
}

/** An object as a key would be converted twice. */
function isRepeatableKey(key: ts.Expression, emitter: Emitter): boolean {
  const { program, types } = emitter.analysis;
  return isRepeatable(key, emitter) && types.isPrimitive(program.typeOf(unwrap(key)));
}

/** Saving ahead leaves the assignment as written, so that TypeScript still narrows by it. */
function isSavedAhead(target: Access, emitter: Emitter): boolean {
  if (target.expression.kind === SyntaxKind.SuperKeyword) return true;
  const writer = writerOf(target)!;
  const isDirect = isStep(writer) || (isAssignment(writer) && unwrap(writer.left) === target);
  const hasPlainKey = ts.isElementAccessExpression(target)
    ? isRepeatableKey(target.argumentExpression, emitter)
    : !ts.isPrivateIdentifier(target.name);
  return isDirect && hasPlainKey && isRepeatable(target.expression, emitter);
}

function keyText(target: Access, emitter: Emitter): Code {
  return ts.isElementAccessExpression(target) ? emitter.argument(target.argumentExpression) : quoted(target.name.text);
}

/** For the object of an assignment that cannot be saved ahead. */
function saveReceiver(node: ts.Node, object: Code, emitter: Emitter): Code | undefined {
  const target = node.parent;
  if (!isAccess(target) || target.expression !== node || !isMutated(target, emitter) || isSavedAhead(target, emitter))
    return undefined;
  if (ts.isDeleteExpression(writerOf(target)!)) return inChain(target, emitter.call("TM_SAVE_ALL", object));
  if (ts.isPropertyAccessExpression(target) && ts.isPrivateIdentifier(target.name)) {
    const { text } = target.name;
    return emitter.call("TM_KEEP_IN", object, `(owner) => owner.${text}`, `(owner, old) => (owner.${text} = old)`);
  }
  if (ts.isElementAccessExpression(target) && !isRepeatableKey(target.argumentExpression, emitter))
    return emitter.call("TM_WATCHED", object);
  return emitter.call("TM_SAVE", object, keyText(target, emitter));
}

function mutationsOf(call: ts.Node, emitter: Emitter): (Site & { kind: "mutation" })[] {
  return emitter.analysis.sites
    .at(call)
    .filter((site): site is Site & { kind: "mutation" } => site.kind === "mutation" && site.target !== undefined);
}

/** For the object that a built-in changes: its receiver or its first argument. */
function saveSubject(node: ts.Node, object: Code, emitter: Emitter): Code | undefined {
  const { parent } = node;
  const call = isAccess(parent) && parent.expression === node ? callOf(parent) : callTaking(node);
  const saving = call && mutationsOf(call, emitter).find(({ target }) => target === node)?.saving;
  if (saving === undefined || node.kind === SyntaxKind.SuperKeyword) return undefined;
  const saved =
    saving === "lastIndex"
      ? emitter.call("TM_SAVE", object, quoted("lastIndex"))
      : emitter.call(saving === "whole" ? "TM_SAVE_ALL" : "TM_TRACKED", object);
  return isAccess(parent) ? inChain(parent, saved) : saved;
}

/** A call around the first part of an optional chain ends that chain, so the rest starts a new one. */
function inChain(access: Access, object: Code): Code {
  if (!ts.isOptionalChain(access) || access.questionDotToken) return object;
  return [object, ts.isPropertyAccessExpression(access) ? "?" : "?."];
}

function canBeUndoneByMistake(node: ts.Node, { analysis: { reach, sites, units } }: Emitter): boolean {
  return reach.find(sites.ofUnit(units.unitOf(node)), MUTATES) !== undefined;
}

/** An exception keeps what its own methods have put in it. */
function markThrown(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const isBuilt =
    ts.isThrowStatement(node.parent) && ts.isCallOrNewExpression(node) && emitter.analysis.reach.does(node, MUTATES);
  return isBuilt && emitter.analysis.freshness.isFresh(node) ? emitter.call("TM_FRESH", inner) : undefined;
}

/** A new object that other functions fill may be carried out of the block by an exception. */
function markFreshVariables(statement: ts.VariableStatement, inner: Code, emitter: Emitter): Code | undefined {
  const { freshness, program, types } = emitter.analysis;
  const names = statement.declarationList.declarations.flatMap(({ name, initializer, type }) => {
    if (
      !ts.isIdentifier(name) ||
      initializer === undefined ||
      !(ts.isBlock(statement.parent) || ts.isCaseOrDefaultClause(statement.parent))
    )
      return [];
    const isEvolving =
      type === undefined && ts.isArrayLiteralExpression(initializer) && initializer.elements.length === 0;
    const made = program.typeOf(initializer);
    if (isEvolving || types.isPrimitive(made) || types.mayBeShared(made) || !freshness.isFresh(initializer)) return [];
    const uses = program.referencesTo(name);
    const isFilledElsewhere = uses.some(
      (use) => callTaking(use) ?? (freshness.isOuterVariable(use) || (isAccess(use.parent) && callOf(use.parent))),
    );
    const mayLeave = uses.some((use) =>
      ts.findAncestor(
        use,
        (outer) => ts.isThrowStatement(outer) || ts.isReturnStatement(outer) || ts.isNewExpression(outer),
      ),
    );
    return isFilledElsewhere && mayLeave && canBeUndoneByMistake(statement, emitter) ? [name.text] : [];
  });
  if (names.length === 0) return undefined;
  return [
    inner,
    statement.getText().endsWith(";") ? "" : ";",
    names.map((name) => code`\n${emitter.call("TM_FRESH", name)};`),
  ];
}
