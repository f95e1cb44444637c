// Saves an object's property before it is assigned, and whatever a built-in is about to change.
import { ts } from "ts-morph";
import type { Saving, Site } from "../../analysis/site.js";
import {
  type Access,
  callOf,
  callTaking,
  contains,
  isAccess,
  isAssignment,
  isOperator,
  isStep,
  keyOf,
  looksEffectful,
  nameOfClass,
  unwrap,
  walk,
  wrapped,
  writerOf,
} from "../../analysis/syntax.js";
import { code, type Code, joined, quoted } from "../../emit/code.js";
import type { Emitter } from "../../emit/emitter.js";
import { preceded } from "../context.js";
import { isKeptAtAssignment, keep } from "./variables.js";

const { SyntaxKind } = ts;

export function saveBeforeAssignment(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const saves = savesBefore(node, emitter);
  return saves.length > 0 ? preceded(node, joined(saves, ", "), inner) : undefined;
}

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

/** What to evaluate before an assignment, a step or a loop's iterable. */
function savesBefore(node: ts.Expression, emitter: Emitter): Code[] {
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
    if (ts.isIdentifier(target) && isMutated(target, emitter) && isKeptAtAssignment(target, emitter))
      saves.push(keep(target, emitter));
    if (isAccess(target) && isMutated(target, emitter) && isSavedAhead(target, emitter))
      saves.push(saveAhead(target, emitter));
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
  const isPrivate = ts.isPropertyAccessExpression(target) && ts.isPrivateIdentifier(target.name);
  return isDirect && (isPrivate || hasPlainKey(target, emitter)) && isRepeatable(target.expression, emitter);
}

/** An array's length is none, since what it cuts off depends on the value. */
function hasPlainKey(target: Access, emitter: Emitter): boolean {
  if (keyOf(target) === "length") return false;
  return ts.isElementAccessExpression(target)
    ? isRepeatableKey(target.argumentExpression, emitter)
    : !ts.isPrivateIdentifier(target.name);
}

function saveAhead(target: Access, emitter: Emitter): Code {
  if (ts.isPropertyAccessExpression(target) && ts.isPrivateIdentifier(target.name))
    return keepPrivateField(emitter.argument(target.expression), target.name, emitter);
  if (target.expression.kind !== SyntaxKind.SuperKeyword)
    return emitter.call("TM_SAVE", emitter.argument(target.expression), keyText(target, emitter));
  return hasPlainKey(target, emitter)
    ? emitter.call("TM_SAVE", "this", keyText(target, emitter))
    : emitter.call("TM_SAVE_ALL", "this");
}

function keyText(target: Access, emitter: Emitter): Code {
  return ts.isElementAccessExpression(target) ? emitter.argument(target.argumentExpression) : quoted(target.name.text);
}

/** For the object of an assignment that cannot be saved ahead. */
export function saveReceiver(node: ts.Expression, object: Code, emitter: Emitter): Code | undefined {
  const target = node.parent;
  if (!isAccess(target) || target.expression !== node || !isMutated(target, emitter) || isSavedAhead(target, emitter))
    return undefined;
  if (ts.isPropertyAccessExpression(target) && ts.isPrivateIdentifier(target.name))
    return keepPrivateField(object, target.name, emitter);
  const { flows, localState } = emitter.analysis;
  const isDeleted = ts.isDeleteExpression(writerOf(target)!);
  if (!isDeleted && hasPlainKey(target, emitter)) return emitter.call("TM_SAVE", object, keyText(target, emitter));
  const isImmediate = isDeleted && localState.removals.mustBeImmediateIn(flows.valuesOf(node));
  return inChain(target, emitter.call(isImmediate ? "TM_SAVE_ALL" : "TM_WATCHED", object));
}

function keepPrivateField(object: Code, name: ts.PrivateIdentifier, emitter: Emitter): Code {
  const { text } = name;
  const declares = (outer: ts.Node): outer is ts.ClassLikeDeclaration =>
    ts.isClassLike(outer) && outer.members.some((member) => member.name?.getText() === text);
  const owner = ts.findAncestor(name, declares);
  // A class that a function makes can be among an object's classes twice.
  const isRepeated = owner?.heritageClauses && ts.findAncestor(owner, ts.isFunctionLike);
  const label =
    owner && !isRepeated && `${owner.name ? emitter.analysis.types.privatePrefixOf(owner) : nameOfClass(owner)}${text}`;
  const accessors = [`(owner) => owner.${text}`, `(owner, old) => (owner.${text} = old)`];
  return emitter.call("TM_KEEP_IN", object, ...accessors, ...(label ? [quoted(label)] : []));
}

/** Of the mutations that are saved through this expression. */
function mutationsThrough(node: ts.Node, emitter: Emitter): (Site & { kind: "mutation"; saving: Saving })[] {
  const { parent } = wrapped(node);
  const call = (isAccess(parent) && callOf(parent)) || callOf(node) || callTaking(node);
  return (call ? emitter.analysis.sites.at(call) : []).filter(
    (site): site is Site & { kind: "mutation"; saving: Saving } =>
      site.kind === "mutation" && site.saving?.node === node,
  );
}

/** For the receiver of a built-in that changes something, for such a function as a value, or for a RegExp. */
export function saveForBuiltIn(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const mutations = mutationsThrough(node, emitter);
  if (mutations.length === 0 || node.kind === SyntaxKind.SuperKeyword || isSuperMethod(node)) return undefined;
  const ways = new Set(mutations.map(({ saving }) => saving.by));
  let saved = ways.has("lastIndex") ? emitter.call("TM_SAVE", inner, quoted("lastIndex")) : inner;
  if (ways.has("function")) saved = emitter.call("TM_SAVING_CALL", saved);
  if (ways.has("receiver")) saved = emitter.call("TM_SAVING", settledIfNeeded(saved, mutations, emitter));
  return isAccess(node.parent) && node.parent.expression === node ? inChain(node.parent, saved) : saved;
}

function settledIfNeeded(object: Code, mutations: (Site & { kind: "mutation" })[], emitter: Emitter): Code {
  const { localState } = emitter.analysis;
  const isNeeded = mutations.some(
    ({ removes, subjects = [] }) => removes && localState.removals.mustBeImmediateIn(subjects),
  );
  return isNeeded ? emitter.call("TM_SETTLE", object) : object;
}

function isSuperMethod(node: ts.Node): boolean {
  return isAccess(node) && node.expression.kind === SyntaxKind.SuperKeyword && callOf(node) !== undefined;
}

/** `super` is no value that could be wrapped, so the method is. */
export function savingSuperCall(node: ts.Node, emitter: Emitter): Code | undefined {
  if (!ts.isCallExpression(node) || !isSuperMethod(unwrap(node.expression))) return undefined;
  const method = unwrap(node.expression) as Access;
  const mutations = mutationsThrough(method, emitter);
  if (mutations.length === 0) return undefined;
  const args = [
    settledIfNeeded("this", mutations, emitter),
    ...node.arguments.map((argument) => emitter.emit(argument)),
  ];
  const callee = emitter.call("TM_SAVING_CALL", emitter.emit(method));
  return code`(${callee}${node.questionDotToken ? "?" : ""}.call(${joined(args, ", ")}) as ${emitter.typeNames.ofType(emitter.analysis.program.typeOf(node), node)})`;
}

/** A call around the first part of an optional chain ends that chain, so the rest starts a new one. */
export function inChain(access: Access, object: Code): Code {
  if (!ts.isOptionalChain(access) || access.questionDotToken) return object;
  return [object, ts.isPropertyAccessExpression(access) ? "?" : "?."];
}
