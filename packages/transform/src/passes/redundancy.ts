// Saves barriers: a pointer that has been followed is not read again, and a loop opens its arrays once.
import { ts } from "ts-morph";
import { MAY_RESTRUCTURE, mayOverwrite } from "../analysis/queries.js";
import type { SharedAccess } from "../analysis/shared-types.js";
import {
  addTo,
  type FunctionWithBody,
  isAccess,
  isCompoundAssignment,
  isInside,
  isLogical,
  isOperator,
  keyOf,
  pauses,
  walk,
  writerOf,
} from "../analysis/syntax.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { keepsLoopGoing } from "./conditions.js";
import { isFixedBefore, isNeverAssigned } from "./invariants.js";
import { compiledRead } from "./places.js";
import { bothCopies, onlyScans } from "./scanning.js";

/** Plans the views of a loop before its parts are emitted, and declares them before it. */
export const views: Pass = {
  replace(node, emitter) {
    if (!ts.isIterationStatement(node, false) || ts.isLabeledStatement(node.parent) || !emitter.isInstrumented(node))
      return undefined;
    const declarations = planViews(node, emitter);
    const hasCopy = onlyScans(node, emitter);
    if (declarations.length === 0 && !hasCopy) return undefined;
    const lines = hasCopy
      ? bothCopies(node, declarations, emitter)
      : [declarations.map((declaration) => [declaration, "\n"]), emitter.copy(node)];
    return ts.isBlock(node.parent) ? lines : code`{ ${lines} }`;
  },
};

function planViews(loop: ts.Node, emitter: Emitter): Code[] {
  // A view that one copy of a loop declared would be missing from the other.
  if (emitter.loopCopy !== undefined) return [];
  const nodes: ts.Node[] = [];
  emitter.analysis.units.forEachNodeIn(loop, (node) => nodes.push(node));
  return viewsFor(nodes, loop, emitter);
}

/** The views that a batch opens for its blocks. A loop inside those has views of its own, which work unmerged too. */
export function planBatchViews(loop: ts.IterationStatement, emitter: Emitter): Code[] {
  const nodes: ts.Node[] = [];
  walk(loop.statement, (node) => {
    nodes.push(node);
    const isBlock = emitter.analysis.units.blockWithBody(node)?.api === "atomic";
    return !ts.isIterationStatement(node, false) && !ts.isClassLike(node) && (isBlock || !ts.isFunctionLike(node));
  });
  return viewsFor(nodes, loop, emitter);
}

function viewsFor(candidates: readonly ts.Node[], loop: ts.Node, emitter: Emitter): Code[] {
  const { addresses, reach, types } = emitter.analysis;
  const uses = new Map<string, ts.Node[]>();
  candidates.forEach((node) => {
    const access = types.accessAt(node);
    if (access?.kind !== "element" || emitter.views.has(node) || mayBeReplayed(node)) return;
    const array = access.node.expression;
    if (isFixedBefore(array, loop, emitter) && !addresses.yieldsAddress(array)) addTo(uses, array.text, node);
  });
  if (uses.size === 0 || pauses(loop) || reach.does(loop, MAY_RESTRUCTURE)) return [];
  return [...uses].map(([array, nodes]) => {
    const name = emitter.newVariable(`${array}View`);
    for (const node of nodes) emitter.views.set(node, name);
    return code`const ${name} = ${emitter.call("TM_VIEW", array)};`;
  });
}

/** A condition that is one fact has to find everything afresh when it is evaluated again. */
function mayBeReplayed(node: ts.Node): boolean {
  const mayBeFact = (outer: ts.Node): boolean => isLogical(outer) && !keepsLoopGoing(outer);
  return ts.findAncestor(node, (outer) => (ts.isStatement(outer) ? "quit" : mayBeFact(outer))) !== undefined;
}

/** Finds the pointers that a block follows more than once, and returns the declarations of the variables that keep them. */
export function planKeptPointers(body: FunctionWithBody, emitter: Emitter): Code[] {
  const { addresses, reach, sites, types, units } = emitter.analysis;
  const byPath = new Map<string, SharedAccess[]>();
  units.forEachNodeOf(body, (node) => {
    const access =
      isAccess(node) && isAccess(node.parent) && node.parent.expression === node
        ? compiledRead(node, emitter)
        : undefined;
    const path =
      access && addresses.yieldsAddress(access.node) && !mayBeReplayed(node) ? pathOf(access, emitter) : undefined;
    if (path !== undefined) addTo(byPath, path, access!);
  });

  return [...byPath.values()].flatMap(([first, ...others]) => {
    const head = unconditionalHeadOf(first.node);
    const later = head
      ? others.filter(({ node }) => node.pos >= head.end && isInside(node, ts.findAncestor(head, ts.isBlock)!))
      : [];
    if (later.length === 0 || reach.find(sites.ofUnit(body), mayOverwrite(first))) return [];
    const pointers = [first, ...later].map(({ node }) => node);
    // If they all lead to one field, its place is kept instead, which also saves checking the class again.
    const fields = pointers.map(({ parent }) => types.accessAt(parent));
    const isOneField = fields.every((field) => field?.kind === "field" && keyOf(field.node) === keyOf(fields[0]!.node));
    const keepsPlace = isOneField && compiledRead(pointers[0].parent, emitter) !== undefined;
    const nodes = keepsPlace ? pointers.map(({ parent }) => parent) : pointers;
    const name = emitter.newVariable(nameFor(nodes[0]));
    nodes.forEach((node, index) =>
      (keepsPlace ? emitter.keptPlaces : emitter.keptPointers).set(node, { name, isFirst: index === 0 }),
    );
    return [code`let ${name}: ${emitter.abi(keepsPlace ? "TM_Place" : "TM_Ref")};`];
  });
}

/** `accounts[from]` gives accountsFrom. */
function nameFor(path: ts.Node): string {
  const words = path.getText().replace(/[^\w$]+(.?)/g, (_, letter: string) => letter.toUpperCase());
  return /^[a-z]\w*[A-Z\d]/i.test(words) ? words : `the${words}`;
}

/** Equal for two accesses that are certain to name the same word. */
function pathOf(access: SharedAccess, emitter: Emitter): string | undefined {
  const partOf = (node: ts.Expression): string | undefined => {
    if (node.kind === ts.SyntaxKind.ThisKeyword || ts.isNumericLiteral(node)) return node.getText();
    if (!ts.isIdentifier(node) || !isNeverAssigned(node, emitter)) return undefined;
    return `${node.text}@${emitter.analysis.program.variableOf(node)!.pos}`;
  };
  const object = partOf(access.node.expression);
  const key =
    access.kind === "element" ? partOf(access.index) : access.kind === "field" ? `.${access.name}` : undefined;
  return object && key && `${object} ${key}`;
}

/** The statement, or the condition of an `if`, that cannot be passed without evaluating `node`. */
function unconditionalHeadOf(node: ts.Node): ts.Node | undefined {
  for (let { parent } = node; ; node = parent, { parent } = node) {
    if (ts.isIfStatement(parent)) return ts.isBlock(parent.parent) ? node : undefined;
    if (ts.isExpressionStatement(parent) || ts.isVariableStatement(parent))
      return ts.isBlock(parent.parent) ? parent : undefined;
    const mayBeSkipped =
      (ts.isConditionalExpression(parent) && parent.condition !== node) ||
      ((isCompoundAssignment(parent) || isOperator(parent, ts.SyntaxKind.QuestionQuestionToken)) &&
        parent.right === node) ||
      ts.isOptionalChain(parent) ||
      ts.isBindingElement(parent) ||
      ts.isClassElement(parent) ||
      ts.isShorthandPropertyAssignment(parent) ||
      (ts.isBinaryExpression(parent) && writerOf(parent) !== undefined);
    if (mayBeSkipped || ts.isStatement(parent) || ts.isFunctionLike(parent)) return undefined;
  }
}
