// Makes a whole `&&`/`||` condition one fact. The runtime may evaluate it again at any time before the commit,
// so it must be pure, and is given every variable that it uses as an argument.
import { ts } from "ts-morph";
import { originOf } from "../analysis/built-ins/origins.js";
import {
  contains,
  isAccess,
  isAssignment,
  isLogical,
  isNullish,
  isOperator,
  isStep,
  isWrapper,
  unwrap,
} from "../analysis/syntax.js";
import { code, type Code, joined } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { isCondition } from "./context.js";
import { isInitializedAt } from "./invariants.js";
import { compiledRead } from "./places.js";

const { SyntaxKind } = ts;

/** By the name that each has inside the condition. */
type Inputs = Map<string, ts.Expression>;

export const conditions: Pass = {
  replace(node, emitter) {
    if (!isLogical(node) || !emitter.lifts || !emitter.isInstrumented(node)) return undefined;
    if (ts.findAncestor(node, (outer) => emitter.partsOfFacts.has(outer))) return undefined;
    if (keepsLoopGoing(node)) return undefined;

    const operands = operandsOf(node);
    const runs = runsOf(operands, isCondition(node), emitter);
    if (runs.every((run) => run.length === 1)) return undefined;
    const emitted = runs.map((run) => (run.length === 1 ? emitter.emit(run[0]) : emitFact(run, emitter)));
    return joined(emitted, ` ${node.operatorToken.getText()} `);
  },
};

/**
 * While an `&&` is true, each of its parts has to hold anyway. In a loop's condition it is true on every turn but the
 * last, so a fact would cost a closure a turn and save next to nothing.
 */
export function keepsLoopGoing(node: ts.Node): boolean {
  const { parent } = node;
  if (!isWrapper(node) && !isOperator(node, SyntaxKind.AmpersandAmpersandToken)) return false;
  if (ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return parent.expression === node;
  return ts.isForStatement(parent) ? parent.condition === node : keepsLoopGoing(parent);
}

function operandsOf(node: ts.BinaryExpression): ts.Expression[] {
  const { left, right, operatorToken } = node;
  return ts.isBinaryExpression(left) && left.operatorToken.kind === operatorToken.kind
    ? [...operandsOf(left), right]
    : [left, right];
}

/** Splits the operands into runs that are worth making one fact, and single ones. */
function runsOf(operands: ts.Expression[], isOnlyTested: boolean, emitter: Emitter): ts.Expression[][] {
  const reads = (operand: ts.Expression): boolean =>
    contains(operand, (inner) => isAccess(inner) && compiledRead(inner, emitter) !== undefined);
  const fits = (operand: ts.Expression): boolean =>
    (isOnlyTested || isCertainlyBoolean(operand, emitter)) &&
    !narrows(operand, emitter) &&
    collect(operand, new Map(), emitter);

  const runs: ts.Expression[][] = [];
  for (let start = 0; start < operands.length;) {
    let end = start;
    if (reads(operands[start])) while (end < operands.length && fits(operands[end])) end++;
    const run = operands.slice(start, end).filter(reads).length >= 2 ? operands.slice(start, end) : [operands[start]];
    runs.push(run);
    start += run.length;
  }
  return runs;
}

/** An element is typed as if it were there, and is undefined past the end. */
function isCertainlyBoolean(operand: ts.Expression, emitter: Emitter): boolean {
  const { program, types } = emitter.analysis;
  const node = unwrap(operand);
  if (isLogical(node)) return isCertainlyBoolean(node.left, emitter) && isCertainlyBoolean(node.right, emitter);
  return !ts.isElementAccessExpression(node) && types.isBoolean(program.typeOf(node));
}

/** Inside a function, a test of a variable would no longer narrow its type for the code after it. */
function narrows(operand: ts.Expression, emitter: Emitter): boolean {
  const { program, types, addresses } = emitter.analysis;
  const node = unwrap(operand);
  if (isLogical(node)) return narrows(node.left, emitter) || narrows(node.right, emitter);
  if (ts.isPrefixUnaryExpression(node)) return narrows(node.operand, emitter);
  if (ts.isTypeOfExpression(node)) return narrows(node.expression, emitter);
  if (ts.isBinaryExpression(node)) {
    const isAgainstShared = compiledRead(node.left, emitter) ?? compiledRead(node.right, emitter);
    return !isAgainstShared && (narrows(node.left, emitter) || narrows(node.right, emitter));
  }
  if (
    !(ts.isIdentifier(node) || isAccess(node)) ||
    isNullish(node) ||
    compiledRead(node, emitter) ||
    addresses.yieldsAddress(node)
  )
    return false;
  const type = program.typeOf(node);
  return !types.isBoolean(type) && (types.partsOf(type).length > 1 || (type.flags & ts.TypeFlags.Unknown) !== 0);
}

/** Whether the expression can be evaluated again. Adds what it needs from outside to `inputs`. */
function collect(node: ts.Expression, inputs: Inputs, emitter: Emitter): boolean {
  const { program, types } = emitter.analysis;
  const all = (...parts: ts.Expression[]): boolean => parts.every((part) => collect(part, inputs, emitter));
  const arePrimitive = (...parts: ts.Expression[]): boolean =>
    parts.every((part) => types.isPrimitive(program.typeOf(part)));
  if (isWrapper(node) || ts.isTypeOfExpression(node)) return all(node.expression);
  if (ts.isLiteralExpression(node) || isNullish(node) || isKeywordValue(node)) return true;
  if (ts.isIdentifier(node)) return collectVariable(node, inputs, emitter);
  if (ts.isConditionalExpression(node)) return all(node.condition, node.whenTrue, node.whenFalse);
  if (ts.isPrefixUnaryExpression(node)) {
    return (
      !isStep(node as ts.Node) &&
      (node.operator === SyntaxKind.ExclamationToken || arePrimitive(node.operand)) &&
      all(node.operand)
    );
  }
  if (ts.isBinaryExpression(node)) {
    const isByIdentity =
      /^(===|!==|&&|\|\||\?\?)$/.test(node.operatorToken.getText()) || isNullish(node.right) || isNullish(node.left);
    return (
      !isAssignment(node as ts.Node) &&
      (isByIdentity || arePrimitive(node.left, node.right)) &&
      all(node.left, node.right)
    );
  }
  if (ts.isCallExpression(node)) {
    const { source, owner, name } = originOf(program, node.expression);
    return (
      source === "language" &&
      owner === "Math" &&
      name !== "random" &&
      arePrimitive(...node.arguments) &&
      all(...node.arguments)
    );
  }
  const access = compiledRead(node, emitter);
  if (access)
    return access.kind === "element" ? all(access.node.expression, access.index) : all(access.node.expression);
  if (!isAccess(node)) return false;
  if ((program.symbolOf(node)?.flags ?? 0) & ts.SymbolFlags.EnumMember) return true;
  if (!isSafeToReadEarly(node, emitter)) return false;
  inputs.set(emitter.unusedName(`input${inputs.size + 1}`), node);
  return true;
}

function isKeywordValue({ kind }: ts.Node): boolean {
  return kind === SyntaxKind.TrueKeyword || kind === SyntaxKind.FalseKeyword || kind === SyntaxKind.ThisKeyword;
}

function collectVariable(name: ts.Identifier, inputs: Inputs, emitter: Emitter): boolean {
  const variable = emitter.analysis.program.variableOf(name);
  if (variable === undefined) return false;
  const isTopLevel = ts.isSourceFile(emitter.analysis.units.unitOf(variable));
  const isConstant =
    (ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const) !== 0 || !emitter.analysis.program.owns(variable);
  if (isTopLevel && isConstant) return true;
  inputs.set(name.text, name);
  return isInitializedAt(name, name, emitter);
}

/** A property of one of the thread's own objects, which can be read ahead of the operands that guard it. */
function isSafeToReadEarly(node: ts.Expression, emitter: Emitter): boolean {
  const { program, types, sites } = emitter.analysis;
  if (ts.isLiteralExpression(node) || node.kind === SyntaxKind.ThisKeyword) return true;
  if (ts.isIdentifier(node)) return collectVariable(node, new Map(), emitter);
  if (
    !isAccess(node) ||
    ts.isOptionalChain(node) ||
    sites.at(node).length > 0 ||
    ts.isElementAccessExpression(node.expression)
  )
    return false;
  const symbol = program.symbolOf(node.expression);
  const declared = symbol ? program.checker.getTypeOfSymbol(symbol) : program.typeOf(node.expression);
  const isConcrete =
    types.partsOf(declared).length === 1 &&
    (declared.symbol?.flags ?? 0) & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable | ts.SymbolFlags.ObjectLiteral);
  if (!isConcrete || types.mayBeShared(declared) || mayStillBeMissing(symbol?.valueDeclaration)) return false;
  if (!isSafeToReadEarly(node.expression, emitter)) return false;
  return ts.isPropertyAccessExpression(node) || isSafeToReadEarly(node.argumentExpression, emitter);
}

/** Whatever its type says: it is assigned later, or comes from a lookup that may have failed. */
function mayStillBeMissing(declaration: ts.Node | undefined): boolean {
  if (!declaration || !(ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration))) return false;
  const { exclamationToken, initializer, parent } = declaration;
  if (initializer) return ts.isNonNullExpression(initializer) || ts.isElementAccessExpression(unwrap(initializer));
  return exclamationToken !== undefined || ts.isVariableStatement(parent.parent);
}

function emitFact(run: ts.Expression[], emitter: Emitter): Code {
  const inputs: Inputs = new Map();
  for (const operand of run) collect(operand, inputs, emitter);
  const values = [...inputs.values()].map((input) => (ts.isIdentifier(input) ? input.text : emitter.emit(input)));
  for (const [name, input] of inputs) if (!ts.isIdentifier(input)) emitter.substitutes.set(input, name);
  for (const operand of run) emitter.partsOfFacts.add(operand);
  const test = emitter.splice(run[0].getStart(), run.at(-1)!.end, run);
  emitter.report(run.at(-1)!.parent, "TM_FACT", true);
  return emitter.call("TM_FACT", code`(${[...inputs.keys()].join(", ")}) => ${test}`, ...values);
}
