// The loops and the sequences of statements whose blocks could share a transaction.
import { ts } from "ts-morph";
import type { Analysis } from "./analysis.js";
import { BLOCKS, LENGTHY, LOOPS, MERGE_BARRIERS } from "./queries.js";
import { contains, hasModifier, isInside, pauses, walk } from "./syntax.js";

/** The node by which a region is known, and the nodes that run in its batches. A sequence is known by its first statement. */
export interface Region {
  readonly kind: "loop" | "sequence";
  readonly node: ts.Statement;
  readonly parts: readonly ts.Node[];
}

export type Loop = ts.IterationStatement;

export function isLoop(node: ts.Node): node is Loop {
  return ts.isIterationStatement(node, false);
}

function partsOf(loop: Loop): ts.Node[] {
  if (ts.isForStatement(loop))
    return [loop.condition, loop.incrementor, loop.statement].filter((part) => part !== undefined);
  if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) return [loop.initializer, loop.statement];
  return [(loop as ts.WhileStatement | ts.DoStatement).expression, loop.statement];
}

export function reachesBlock(node: ts.Node, { reach }: Analysis): boolean {
  return reach.leads()(node) && reach.does(node, BLOCKS);
}

/** A loop is a candidate if it reaches a block by itself, and not through a loop inside it. */
export function findRegions(file: ts.SourceFile, analysis: Analysis): Region[] {
  const regions: Region[] = [];
  const isCandidate = (node: ts.Node): node is Loop =>
    isLoop(node) && partsOf(node).some((part) => reachesBlock(part, analysis));
  /** Loops and statements whose blocks are merged already, or are not to be. */
  const taken = new Set<ts.Node>();
  const isTaken = (node: ts.Node): boolean =>
    ts.findAncestor(node, (outer) =>
      ts.isFunctionLike(outer) && !analysis.units.isEagerCallback(outer) ? "quit" : taken.has(outer),
    ) !== undefined;
  walk(file, (node) => {
    if (!analysis.reach.leads()(node) || analysis.units.blockWithBody(node)) return false;
    if (isCandidate(node) && !partsOf(node).some((part) => contains(part, isCandidate))) {
      regions.push({ kind: "loop", node, parts: partsOf(node) });
      if (isOptedOut(node) || !(pauses(node) || analysis.reach.does(node, MERGE_BARRIERS, LENGTHY))) taken.add(node);
    }
    const isList = ts.isBlock(node) || ts.isSourceFile(node) || ts.isCaseOrDefaultClause(node);
    for (const sequence of isList && node.statements.length > 1 && !isTaken(node)
      ? sequencesIn(node.statements, analysis)
      : []) {
      regions.push(sequence);
      for (const part of sequence.parts) taken.add(part);
    }
  });
  return regions;
}

/** Each runs from one statement with a block to another, with nothing between that rules a batch out. */
function sequencesIn(statements: readonly ts.Statement[], analysis: Analysis): Region[] {
  if (statements.filter(analysis.reach.leads()).length < 2) return [];
  const holdsBlock = statements.map((statement) => reachesBlock(statement, analysis));
  if (holdsBlock.filter(Boolean).length < 2) return [];
  const regions: Region[] = [];
  let [first, last] = [-1, -1];
  let next = holdsBlock.indexOf(true);
  for (let index = 0; index <= statements.length; index++) {
    const statement = statements[index];
    if (next >= 0 && next < index) next = holdsBlock.indexOf(true, index);
    const nextWithBlock = statements[next];
    if (nextWithBlock && canBeInSequence(statement, nextWithBlock, analysis)) {
      if (holdsBlock[index]) [first, last] = [first < 0 ? index : first, index];
      continue;
    }
    if (last > first)
      regions.push({ kind: "sequence", node: statements[first], parts: statements.slice(first, last + 1) });
    first = last = -1;
  }
  return regions;
}

function canBeInSequence(statement: ts.Statement, nextWithBlock: ts.Statement, analysis: Analysis): boolean {
  const { program, reach, types } = analysis;
  const holdsBlock = statement === nextWithBlock;
  if (ts.isVariableStatement(statement)) {
    // Its variables may have to be declared ahead, which loses a constant's narrowing and V8's folding of it.
    const canMove = ({ name, type: annotation }: ts.VariableDeclaration): boolean => {
      if (!ts.isIdentifier(name)) return false;
      const type = program.typeOf(name);
      // No annotation can say that a literal widens, or that a condition narrows what it tested.
      const isUnspellable = !annotation && (type.flags & ts.TypeFlags.Unit || (types.isBoolean(type) && !holdsBlock));
      const isUsedElsewhere = (use: ts.Node): boolean => use.pos < statement.pos || use.end > nextWithBlock.end;
      if (isUnspellable && program.referencesTo(name).some(isUsedElsewhere)) return false;
      const isSimple = types.isBoolean(type) || !type.isUnion();
      return isSimple && (types.isPrimitive(type) || (holdsBlock && types.isShared(type)));
    };
    const { declarationList } = statement;
    const isPlain =
      !hasModifier(statement, ts.SyntaxKind.ExportKeyword) && !hasModifier(statement, ts.SyntaxKind.DeclareKeyword);
    if (!isPlain || declarationList.flags & ts.NodeFlags.Using || !declarationList.declarations.every(canMove))
      return false;
  } else if (ts.isDeclarationStatement(statement) || ts.isImportDeclaration(statement)) {
    return false;
  }
  const isSuperCall = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
  const isAwkward = (node: ts.Node): boolean => declaresVar(node) || isSuperCall(node) || jumpsOutOf(node, statement);
  return (
    !contains(statement, isAwkward) &&
    !pauses(statement) &&
    !isOptedOut(statement) &&
    !reach.does(statement, MERGE_BARRIERS, LOOPS, LENGTHY)
  );
}

export function declaresVar(node: ts.Node): boolean {
  return ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) === 0;
}

/** Whether the node is a `break` or a `continue` whose target lies outside `outer`. */
export function jumpsOutOf(node: ts.Node, outer: ts.Node): boolean {
  if (!ts.isBreakOrContinueStatement(node)) return false;
  const isTarget = (candidate: ts.Node): boolean =>
    node.label
      ? ts.isLabeledStatement(candidate) && candidate.label.text === node.label.text
      : isLoop(candidate) || (ts.isBreakStatement(node) && ts.isSwitchStatement(candidate));
  const target = ts.findAncestor(node, isTarget);
  return target !== undefined && !isInside(target, outer);
}

export function withLabels(statement: ts.Statement): ts.Statement {
  return ts.isLabeledStatement(statement.parent) ? withLabels(statement.parent) : statement;
}

export function isOptedOut(statement: ts.Statement): boolean {
  const outer = withLabels(statement);
  return /@noCoalesce\b/.test(outer.getSourceFile().text.slice(outer.pos, statement.getStart()));
}
