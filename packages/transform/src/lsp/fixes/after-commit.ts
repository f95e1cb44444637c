// Moves an effect into afterCommit. What it is given is still evaluated in the block, and so has the block's values.
import { ts } from "ts-morph";
import type { Analysis } from "../../analysis/analysis.js";
import { isAssignment, isLogical, isWrapper, wrapped } from "../../analysis/syntax.js";
import { Emitter } from "../../emit/emitter.js";
import { isUnused } from "../../passes/context.js";
import { Captures } from "./captures.js";
import { type Edit, replacement } from "./edits.js";
import { importAfterCommit } from "./imports.js";

/** Undefined where the block needs the effect's result or its outcome. */
export function moveIntoAfterCommit(effect: ts.Node, analysis: Analysis): Edit[] | undefined {
  const tree = effect.getSourceFile();
  const emitter = new Emitter(analysis, tree, []);
  const action = actionAround(effect, emitter);
  if (action === undefined || !ts.isExternalModule(tree) || steersControl(action, analysis)) return undefined;
  const captures = new Captures(emitter);
  const deferred = captures.defer(action);
  if (deferred === undefined) return undefined;

  const { name, edits } = importAfterCommit(action, emitter);
  const call = `${name}(() => ${deferred})`;
  if (captures.constants.length === 0) return [...edits, replacement(action, call)];
  const placed = withConstants(action, captures.constants, call, emitter);
  return placed && [...edits, ...placed];
}

/** The call or the assignment, with a result that nothing uses, of which the effect is the whole or a part. */
function actionAround(effect: ts.Node, emitter: Emitter): ts.Expression | undefined {
  const isBodyWithNoValue = (node: ts.Node): boolean => {
    const { parent } = wrapped(node);
    const isResult = ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
    return isResult && (emitter.analysis.program.typeOf(node).flags & ts.TypeFlags.Void) !== 0;
  };
  for (let node = effect; !ts.isStatement(node) && !ts.isFunctionLike(node) && node.parent; node = node.parent) {
    const isAction = ts.isCallOrNewExpression(node) || isAssignment(node);
    if (isAction && (isUnused(node, emitter) || isBodyWithNoValue(node))) return node as ts.Expression;
  }
  return undefined;
}

/** It asserts or never returns, its exception is caught, or it comes before a `throw` or a `retry` that would cancel it. */
function steersControl(action: ts.Expression, { program }: Analysis): boolean {
  const { checker } = program;
  const neverReturns = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && (program.typeOf(node).flags & ts.TypeFlags.Never) !== 0;
  const signature = ts.isCallExpression(action) ? checker.getResolvedSignature(action) : undefined;
  if (neverReturns(action) || (signature && checker.getTypePredicateOfSignature(signature))) return true;

  const leaves = (statement: ts.Statement): boolean =>
    ts.isThrowStatement(statement) || (ts.isExpressionStatement(statement) && neverReturns(statement.expression));
  for (let node: ts.Node = action; node.parent && !ts.isFunctionLike(node); node = node.parent) {
    const { parent } = node;
    if (ts.isTryStatement(parent) && parent.tryBlock === node && parent.catchClause) return true;
    const isList = ts.isBlock(parent) || ts.isCaseOrDefaultClause(parent);
    const isOwnList = isList && ts.findAncestor(action, ts.isStatement) === node;
    if (isOwnList && parent.statements.some((later) => later.pos >= node.end && leaves(later))) return true;
  }
  return false;
}

/** Declares the constants right before the action, in braces where only one statement or expression can stand. */
function withConstants(
  action: ts.Expression,
  constants: readonly string[],
  call: string,
  { layout }: Emitter,
): Edit[] | undefined {
  let outer: ts.Node = action;
  while (isWrapper(outer.parent) || ts.isVoidExpression(outer.parent)) outer = outer.parent;
  const { parent } = outer;
  const indent = layout.indentAt(parent.getStart());
  const semicolon = ts.isStatement(parent) && !parent.getText().endsWith(";") ? "" : ";";
  const declarations = constants.map((constant) => `const ${constant}${semicolon}`);
  const inBraces = (last: string, margin: string): string =>
    ["{", ...[...declarations, last].map((line) => margin + layout.step + line), `${margin}}`].join(layout.newline);

  if (ts.isArrowFunction(parent)) return [replacement(outer, inBraces(`${call};`, layout.indentAt(outer.getStart())))];
  const guard =
    isLogical(parent) && parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken ? parent : undefined;
  if (guard && ts.isExpressionStatement(guard.parent) && ts.isBlock(guard.parent.parent))
    return [replacement(guard.parent, `if (${guard.left.getText()}) ${inBraces(`${call};`, indent)}`)];
  if (!ts.isExpressionStatement(parent) && !ts.isReturnStatement(parent)) return undefined;

  if (!ts.isBlock(parent.parent) && !ts.isCaseOrDefaultClause(parent.parent)) {
    const last = `${ts.isReturnStatement(parent) ? "return " : ""}${call}${semicolon}`;
    const braces = inBraces(last, layout.indentAt(parent.parent.getStart()));
    const isCommented = parent.getFullText().trimStart() !== parent.getText();
    return [isCommented ? replacement(parent, braces) : { start: parent.pos, end: parent.end, text: ` ${braces}` }];
  }
  const before = layout.startsLine(parent.getStart())
    ? declarations.map((declaration) => declaration + layout.newline + indent)
    : constants.map((constant) => `const ${constant}; `);
  const start = parent.getStart();
  const between = parent.getSourceFile().text.slice(start, action.getStart());
  return [{ start, end: action.end, text: before.join("") + between + call }];
}
