// A small loop that only reads gets a second copy that logs nothing, behind a test that says what the loop relies on.
import { ts } from "ts-morph";
import type { SharedAccess } from "../analysis/shared-types.js";
import {
  addTo,
  contains,
  isAccess,
  isInside,
  isOperator,
  isStep,
  unwrap,
  wrapped,
  writerOf,
} from "../analysis/syntax.js";
import { code, type Code, joined, quoted } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";
import { moved } from "./blocks.js";
import { constantNumber, isFixedBefore } from "./invariants.js";
import { compiledRead, findPlace, placeOf } from "./places.js";

const { SyntaxKind } = ts;
const EQUALITIES = [SyntaxKind.EqualsEqualsEqualsToken, SyntaxKind.ExclamationEqualsEqualsToken];
const ORDERS = [
  SyntaxKind.LessThanToken,
  SyntaxKind.LessThanEqualsToken,
  SyntaxKind.GreaterThanToken,
  SyntaxKind.GreaterThanEqualsToken,
];

/** In characters. A larger loop spends less of its time in barriers, and its copy would be more to read. */
const LARGEST_LOOP = 400;

export function onlyScans(loop: ts.Node, emitter: Emitter): boolean {
  const { addresses, program, sites, types } = emitter.analysis;
  if (loop.getWidth() > LARGEST_LOOP || emitter.loopCopy !== undefined) return false;
  const isScanned = (node: ts.Node): boolean =>
    isAccess(node) &&
    compiledRead(node, emitter) !== undefined &&
    (types.isNumber(program.typeOf(node)) || addresses.yieldsAddress(node));
  const isCall = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isForOfStatement(node) ||
    (types.isOnShared(node) && !isScanned(node));
  return (
    contains(loop, isScanned) &&
    !contains(loop, isCall, () => true) &&
    sites.within(loop).every(({ kind }) => kind === "loop")
  );
}

/** `generalViews` are declarations that only the general copy needs. */
export function bothCopies(loop: ts.Node, generalViews: readonly Code[], emitter: Emitter): Code {
  const { declarations, test, views } = planScan(loop, emitter);
  emitter.scan = { views };
  const [scanning, general] = (["scanning", "general"] as const).map((copy) => {
    emitter.loopCopy = copy;
    // A lifted comparison takes a handle where a plain one takes an address.
    for (const node of emitter.wantedAsAddress) if (isInside(node, loop)) emitter.wantedAsAddress.delete(node);
    return moved(emitter.copy(loop), loop.getStart(), loop, 1, emitter);
  });
  emitter.loopCopy = undefined;
  const counter = emitter.scan.turns ? `let ${emitter.scan.turns} = 0;\n\t` : "";
  const opened = generalViews.map((view) => [view, "\n\t"]);
  return code`${declarations}if (${test}) {\n\t${counter}${scanning}\n} else {\n\t${opened}${general}\n}`;
}

function planScan(loop: ts.Node, emitter: Emitter): { declarations: Code; test: Code; views: Map<ts.Node, string> } {
  const { types, units, program } = emitter.analysis;
  const arrays = new Map<string, SharedAccess[]>();
  const fields = new Set<string>();
  let [readsPointers, readsAnything] = [false, false];
  const hoisted = new Set<ts.Node>();
  units.forEachNodeIn(loop, (node) => {
    const access = isAccess(node) && !hoisted.has(node) ? compiledRead(node, emitter) : undefined;
    if (access === undefined) return;
    const array = access.node.expression;
    if (access.kind !== "field" && isFixedArray(array, loop, emitter)) {
      addTo(arrays, array.getText(), access);
      hoisted.add(array);
    } else if (access.kind === "field" && !access.name.includes(" ")) fields.add(access.name);
    else readsAnything = true;
    readsPointers ||= !types.isNumber(program.typeOf(node));
  });

  const views = new Map<ts.Node, string>();
  const tests: Code[] = [];
  const declarations = [...arrays.values()].map((accesses) => {
    const array = accesses[0].node.expression;
    const lastName = (ts.isPropertyAccessExpression(array) ? array.name : array).getText().replace("#", "");
    const name = emitter.newVariable(`${lastName}Scan`);
    for (const { node } of accesses) views.set(node, name);
    tests.push(`${name}.length > 0`);
    return code`const ${name} = ${viewOf(array, pivotOf(accesses, emitter), emitter)};\n`;
  });
  // A pointer is good only while its object lives, and it is the test for fields that answers for that.
  if (readsAnything) tests.push(emitter.call("TM_CAN_SCAN"));
  else if (fields.size > 0 || readsPointers)
    tests.push(emitter.call("TM_CAN_SCAN", quoted([...fields].sort().join(" "))));
  return { declarations, test: joined(tests, " && "), views };
}

/** `array`, `this.array` or `holder.array`. The loop writes no shared field. */
function isFixedArray(array: ts.Expression, loop: ts.Node, emitter: Emitter): boolean {
  if (!ts.isPropertyAccessExpression(array)) return isFixedBefore(array, loop, emitter);
  const holder = array.expression;
  const isHolderFixed = holder.kind === SyntaxKind.ThisKeyword || isFixedBefore(holder, loop, emitter);
  return isHolderFixed && compiledRead(array, emitter)?.kind === "field";
}

function viewOf(array: ts.Expression, pivot: string[], emitter: Emitter): Code {
  const field = compiledRead(array, emitter);
  if (field)
    return emitter.call("TM_SCAN_REF_VIEW", emitter.call("TM_SCAN_ARRAY_IN", findPlace(field, emitter)), ...pivot);
  return emitter.analysis.addresses.yieldsAddress(array)
    ? emitter.call("TM_SCAN_REF_VIEW", emitter.address(array), ...pivot)
    : emitter.call("TM_SCAN_VIEW", emitter.argument(array), ...pivot);
}

/** The one number that all the elements are compared with, if that is all that the loop does with them. */
function pivotOf(accesses: readonly SharedAccess[], emitter: Emitter): string[] {
  const elements = accesses.filter(({ kind }) => kind === "element");
  const [pivot, ...others] = new Set(
    elements.map(({ node }) => comparedWith(node, [...EQUALITIES, ...ORDERS], emitter)),
  );
  return pivot === undefined || others.length > 0 || !emitter.analysis.program.options.semantic ? [] : [String(pivot)];
}

function comparedWith(node: ts.Expression, operators: ts.SyntaxKind[], emitter: Emitter): number | undefined {
  const side = wrapped(node);
  const { parent } = side;
  if (!isOperator(parent, ...operators)) return undefined;
  return constantNumber(parent.left === side ? parent.right : parent.left, emitter);
}

/** Undefined for a pointer that is wanted as a handle, which gets an ordinary barrier. */
export function scannedRead(access: SharedAccess, isAddress: boolean, emitter: Emitter): Code | undefined {
  const { node } = access;
  if (!isAddress && !emitter.analysis.types.isNumber(emitter.analysis.program.typeOf(node))) return undefined;
  const type = emitter.typeNames.ofExpression(node);
  const view = emitter.scan.views.get(node);
  if (view !== undefined && access.kind === "length") return `${view}.length`;
  if (isAddress) return emitter.call("TM_SCAN_REF", placeOf(access, emitter));
  if (view === undefined || access.kind !== "element")
    return emitter.typedCall("TM_SCAN", type, placeOf(access, emitter));
  const isEquality = comparedWith(node, EQUALITIES, emitter) !== undefined;
  return emitter.typedCall(
    isEquality ? "TM_SCAN_FOR_EQ" : "TM_SCAN_ELEMENT",
    type,
    view,
    emitter.argument(access.index),
  );
}

export function pollOfScan(loop: ts.IterationStatement, emitter: Emitter): Code[] {
  if (walksArray(loop, emitter)) return [];
  emitter.scan.turns ??= emitter.newVariable("scanned");
  return [code`${emitter.call("TM_SCAN_TURN", `++${emitter.scan.turns}`)};`];
}

/**
 * `for (let at = ...; array[at] ...; at++)` or `for (let at = 0; at < array.length; at++)`. The second ends with the array.
 * The first then goes on with ordinary barriers, which poll.
 */
function walksArray(loop: ts.IterationStatement, emitter: Emitter): boolean {
  const { program, types } = emitter.analysis;
  if (!ts.isForStatement(loop) || !loop.condition || !loop.incrementor || !isStep(loop.incrementor)) return false;
  const { condition, incrementor, initializer } = loop;
  const counter = program.variableOf(incrementor.operand);
  if (!counter || counter.parent !== initializer || !ts.isIdentifier(counter.name)) return false;
  const isCounter = (node: ts.Expression): boolean => ts.isIdentifier(node) && program.variableOf(node) === counter;
  const isOnlyStepped = program
    .referencesTo(counter.name)
    .every((use) => (writerOf(use) ?? incrementor) === incrementor);
  if (!isOnlyStepped || !isOperator(condition, ...EQUALITIES, ...ORDERS)) return false;

  const [left, right] = [condition.left, condition.right].map((side) =>
    emitter.scan.views.has(unwrap(side)) ? types.accessAt(unwrap(side)) : undefined,
  );
  if (left?.kind === "element")
    return isCounter(left.index) && emitter.analysis.types.isNumber(program.typeOf(left.node));
  const countsUp = incrementor.operator === SyntaxKind.PlusPlusToken && isOperator(condition, SyntaxKind.LessThanToken);
  const startsSmall = counter.initializer !== undefined && ts.isNumericLiteral(counter.initializer);
  return countsUp && startsSmall && isCounter(condition.left) && right?.kind === "length";
}
