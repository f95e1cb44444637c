// What stays the same for as long as a loop or a block runs.
import { ts } from "ts-morph";
import { isInside, unwrap, writerOf } from "../analysis/syntax.js";
import type { Emitter } from "../emit/emitter.js";

/** Whether `node` is a variable that can be looked at before `loop`, and has the same value all through it. */
export function isFixedBefore(node: ts.Node, loop: ts.Node, emitter: Emitter): node is ts.Identifier {
  return ts.isIdentifier(node) && isInitializedAt(node, loop, emitter) && isNeverAssigned(node, emitter);
}

/** Whether the variable can be read at `place` without meeting its temporal dead zone. */
export function isInitializedAt(name: ts.Identifier, place: ts.Node, { analysis: { program } }: Emitter): boolean {
  const variable = program.variableOf(name);
  if (variable === undefined) return false;
  const followed = new Set<ts.Node>();
  const comesAfter = (node: ts.Node): boolean => {
    if (node.getSourceFile() !== variable.getSourceFile()) return true;
    // A function declaration is hoisted, so what counts is where it is used.
    const outermost = ts.findAncestor(node, ({ parent }) => !parent || isInside(variable, parent))!;
    if (!ts.isFunctionDeclaration(outermost) || !outermost.name) return variable.end <= node.pos;
    if (followed.has(outermost)) return true;
    followed.add(outermost);
    return program.referencesTo(outermost.name).every((use) => ts.isExportSpecifier(use.parent) || comesAfter(use));
  };
  return comesAfter(place);
}

export function isNeverAssigned(name: ts.Identifier, { analysis: { program } }: Emitter): boolean {
  const variable = program.variableOf(name);
  if (variable === undefined || !ts.isIdentifier(variable.name)) return false;
  if (ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const) return true;
  const isVar = ts.isVariableDeclaration(variable) && (variable.parent.flags & ts.NodeFlags.BlockScoped) === 0;
  return !isVar && program.owns(variable) && !program.referencesTo(variable.name).some(writerOf);
}

/** The value of a finite number that is written out, or of a constant that holds one. Its type alone could be a lie. */
export function constantNumber(expression: ts.Expression, { analysis: { program } }: Emitter): number | undefined {
  const variable = ts.isIdentifier(unwrap(expression)) ? program.variableOf(unwrap(expression)) : undefined;
  const isConstant =
    variable !== undefined &&
    ts.isVariableDeclaration(variable) &&
    ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const;
  const node = unwrap((isConstant && program.owns(variable) && variable.initializer) || expression);
  const isNegated = ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken;
  const literal = isNegated ? node.operand : node;
  const value = ts.isNumericLiteral(literal) ? Number(literal.text) : NaN;
  return Number.isFinite(value) ? (isNegated ? -value : value) : undefined;
}
