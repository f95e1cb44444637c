// An abstract nested block may run again at the commit, when the thread's own state has moved on. So it is one only if it
// cannot see that state; any other runs flat.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { originOf, sourceOf } from "../analysis/built-ins/origins.js";
import { MERGE_BARRIERS, MUTATES } from "../analysis/queries.js";
import { callTaking, excerpt, hasModifier, isAccess, isStatic, writerOf } from "../analysis/syntax.js";
import type { Unit } from "../analysis/units.js";
import type { Code } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";

/** The argument of `abstractNested`. */
export function rerunnable(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const call = callTaking(node);
  if (call !== node.parent || call.arguments?.[0] !== node || ts.isSpreadElement(node)) return undefined;
  const { source, name } = originOf(emitter.analysis.program, call.expression);
  if (source !== "tstm" || name !== "abstractNested") return undefined;
  const reason = whyNotRerunnable(node, emitter.analysis);
  emitter.report(call.expression, reason ? "a plain call" : "TM_RERUNNABLE", reason === undefined, reason);
  return reason ? undefined : emitter.call("TM_RERUNNABLE", inner);
}

function whyNotRerunnable(body: ts.Expression, analysis: Analysis): string | undefined {
  const { invocations, reach, sites, units } = analysis;
  const calls = invocations.ofCallback(body);
  const effect = (reach.find(calls, MERGE_BARRIERS) ?? reach.find(calls, MUTATES))?.at(-1);
  if (effect) return `${effect.text} cannot be run again by itself`;

  const reached = new Set(calls.flatMap((site) => (site.kind === "call" ? site.unit : [])));
  for (const unit of reached) for (const site of sites.ofUnit(unit)) if (site.kind === "call") reached.add(site.unit);
  let culprit: ts.Node | undefined;
  for (const unit of reached) {
    if (!analysis.program.owns(unit)) return "it calls into a library, whose code the compiler has not seen";
    units.forEachNodeOf(unit, (node) => void (culprit ??= mayChange(node, reached, analysis) ? node : undefined));
  }
  return culprit && `it reads ${excerpt(culprit)}, which may change before the commit`;
}

/** If nothing that comes from outside does, then every plain object that the code meets is one that it has just made. */
function mayChange(node: ts.Node, reached: ReadonlySet<Unit>, analysis: Analysis): boolean {
  const { program, types, units } = analysis;
  const isStable = (value: ts.Node): boolean =>
    types
      .presentPartsOf(program.typeOf(value))
      .every((type) => types.isPrimitive(type) || types.isShared(type) || types.isCallable(type));
  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) {
    let owner = units.unitOf(node);
    while (ts.isArrowFunction(owner) || units.regionAt(owner)) owner = units.unitOf(owner.parent);
    return !reached.has(owner) && !isStable(node);
  }
  const isName = ts.isIdentifier(node) && !(ts.isPropertyAccessExpression(node.parent) && node.parent.name === node);
  if (!isName && !isAccess(node)) return false;
  const declaration = program.symbolOf(node)?.valueDeclaration;
  if (isAccess(node) && declaration === undefined) return types.mayBeCallable(program.typeOf(node.expression));
  if (declaration === undefined) return node.getText() === "globalThis" || node.getText() === "arguments";
  if (!program.owns(declaration))
    return ts.isVariableDeclaration(declaration) && sourceOf(program, declaration) !== "language";
  if (ts.isPropertyDeclaration(declaration) && isStatic(declaration))
    return !hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword) || !isStable(node);
  if (!ts.isVariableDeclaration(declaration) && !ts.isParameter(declaration) && !ts.isBindingElement(declaration))
    // A property that has been put on a function.
    return isAccess(declaration) || ts.isBinaryExpression(declaration);
  if (ts.isParameterPropertyDeclaration(declaration, declaration.parent) && isAccess(node)) return false;
  const frame = units.frameOf(declaration);
  if (reached.has(frame) && frame === units.frameOf(node)) return false;
  const isAssigned = program.referencesTo(declaration.name as ts.Identifier).some((use) => writerOf(use));
  const isVar =
    ts.isVariableDeclaration(declaration) && (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped) === 0;
  return isAssigned || isVar || !isStable(node);
}
