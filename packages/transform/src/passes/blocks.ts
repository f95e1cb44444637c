// Turns each block into a loop of attempts: in place where it is a statement, and in a function of its own elsewhere.
import { ts } from "ts-morph";
import {
  contains,
  hasBody,
  isAssignment,
  isFunctionValue,
  isOperator,
  returnStatementsOf,
  unwrap,
  walk,
  writerOf,
} from "../analysis/syntax.js";
import type { Block } from "../analysis/units.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { isAnonymous } from "../emit/function-names.js";
import { beginArguments, runnerOf } from "../profile/hooks.js";
import { precededByStatements } from "./context.js";
import { prologueOf } from "./prologues.js";

const { SyntaxKind } = ts;
const RUNNERS = { atomic: "TM_ATOMIC", atomicAsync: "TM_ATOMIC_ASYNC", orElse: "TM_OR_ELSE" };

type Body = ts.ArrowFunction | ts.FunctionExpression;

export const blocks: Pass = {
  replace(node, emitter) {
    if (ts.isStatement(node)) hoistLeadingBlock(node, emitter);
    if (ts.isReturnStatement(node)) return leaveInlinedBody(node, emitter);
    const call = ts.isExpressionStatement(node) ? withoutVoid(node.expression) : node;
    const block = emitter.analysis.units.blockAt(call);
    if (block === undefined) return undefined;
    const { body, options } = plainFormOf(block, emitter) ?? {};
    if (body && options && isMovable(body)) {
      if (call === node) return asExpression(block, body, options, emitter);
      return keepsItsMeaningInPlace(body, emitter) ? inPlace(node, body, options, undefined, emitter) : undefined;
    }
    if (call !== node) return undefined;
    if (body && options && isFixedFunction(body, emitter)) {
      return valueLoop(block, options, [commitWith(code`${emitter.emit(body)}()`, emitter)], emitter);
    }
    return emitter.copy(call, (child) =>
      child === block.call.expression ? runnerOf(block, RUNNERS[block.api], emitter) : emitter.emit(child),
    );
  },

  wrap(node, inner, emitter) {
    const before = emitter.hoisted.get(node);
    return before && precededByStatements(node, before, inner);
  },
};

/** The body and the argument of TM_BEGIN, for a block that needs no help from the runtime to be run. */
function plainFormOf(block: Block, emitter: Emitter): { body: ts.Expression; options: Code[] } | undefined {
  const { api, bodies, call } = block;
  const options = constantOptions(block, emitter);
  const isPlain = api === "atomic" && bodies.length === 1 && !ts.isOptionalChain(call) && call.arguments.length <= 2;
  return isPlain && options ? { body: unwrap(bodies[0]), options: beginArguments(block, options, emitter) } : undefined;
}

/** A block whose result a statement starts with runs before that statement, which saves a closure. */
function hoistLeadingBlock(statement: ts.Statement, emitter: Emitter): void {
  const { program, types, units } = emitter.analysis;
  const leading = leadingExpressionOf(statement, emitter);
  const block = leading && units.blockAt(leading);
  const { body, options } = (block && plainFormOf(block, emitter)) ?? {};
  if (!leading || !body || !options || !isMovable(body) || !keepsItsMeaningInPlace(body, emitter)) return;
  if (ts.isBlock(body.body) && body.body.statements.at(-1)?.kind !== SyntaxKind.ReturnStatement) return;
  const type = program.typeOf(leading);
  const spelled = emitter.typeNames.ofType(type, statement);
  // A literal type would no longer widen.
  if (spelled === "any" || spelled === "void" || types.partsOf(type).some((part) => part.isLiteral())) return;

  const result = emitter.newVariable("result");
  emitter.hoisted.set(
    statement,
    code`let ${result}!: ${spelled};\n${inPlace(statement, body, options, result, emitter)}`,
  );
  emitter.substitutes.set(leading, type.isUnion() ? `(${result} as ${spelled})` : result);
}

function leadingExpressionOf(
  statement: ts.Statement,
  { analysis: { program, units } }: Emitter,
): ts.Expression | undefined {
  if (ts.isReturnStatement(statement) || ts.isIfStatement(statement)) return statement.expression;
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations[0]?.initializer;
  const assignment = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const variable = assignment && isAssignment(assignment) ? program.variableOf(assignment.left) : undefined;
  if (!assignment || !isAssignment(assignment) || !variable || !ts.isIdentifier(variable.name)) return undefined;
  if (isOperator(assignment as ts.Node, SyntaxKind.EqualsToken)) return assignment.right;
  // `sum += atomic(...)` reads `sum` first, so the block must be unable to change it.
  const isLocal = (use: ts.Node): boolean => !writerOf(use) || units.frameOf(use) === units.frameOf(variable);
  const isArithmetic =
    assignment.operatorToken.kind === SyntaxKind.PlusEqualsToken ||
    assignment.operatorToken.kind === SyntaxKind.MinusEqualsToken;
  return isArithmetic && program.referencesTo(variable.name).every(isLocal) ? assignment.right : undefined;
}

function withoutVoid(expression: ts.Expression): ts.Expression {
  return ts.isVoidExpression(expression) ? unwrap(expression.expression) : expression;
}

/** The argument of TM_BEGIN, if evaluating it at every attempt is the same as evaluating it once. */
function constantOptions({ options }: Block, emitter: Emitter): Code[] | undefined {
  if (options === undefined) return [];
  const literal = unwrap(options);
  if (!ts.isObjectLiteralExpression(literal)) return undefined;
  const isConstant = (property: ts.Node): property is ts.PropertyAssignment =>
    ts.isPropertyAssignment(property) &&
    ts.isIdentifier(property.name) &&
    (ts.isLiteralExpression(property.initializer) || /^(true|false)$/.test(property.initializer.getText()));
  if (!literal.properties.every(isConstant)) return undefined;
  // A name alone would only take the block off the fast path.
  return literal.properties.every(({ name }) => name?.getText() === "name") ? [] : [emitter.original(options)];
}

/** A function whose statements mean the same inside an arrow function. */
function isMovable(body: ts.Expression): body is Body {
  if (
    !isFunctionValue(body) ||
    body.parameters.length > 0 ||
    body.typeParameters ||
    body.modifiers ||
    body.asteriskToken
  )
    return false;
  const isBound = (node: ts.Node): boolean =>
    node.kind === SyntaxKind.ThisKeyword ||
    ts.isMetaProperty(node) ||
    (ts.isIdentifier(node) && (node.text === "arguments" || node.text === body.name?.text));
  const declaresVar = contains(
    body.body,
    (node) => ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) === 0,
  );
  return !declaresVar && (ts.isArrowFunction(body) || !contains(body.body, isBound, () => true));
}

function isFixedFunction(body: ts.Expression, { analysis: { program } }: Emitter): boolean {
  const declaration = ts.isIdentifier(body) ? program.symbolOf(body)?.valueDeclaration : undefined;
  if (declaration === undefined || hasBody(declaration)) return declaration !== undefined;
  const isConstant =
    ts.isVariableDeclaration(declaration) && (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;
  return isConstant && declaration.initializer !== undefined && isFunctionValue(declaration.initializer);
}

/** In place, the body's labels could clash, and TypeScript would narrow the variables that it captures. */
function keepsItsMeaningInPlace(body: Body, { analysis: { program, types } }: Emitter): boolean {
  let isSafe = body.type === undefined;
  walk(body.body, (node) => {
    const variable = program.variableOf(node);
    const isCaptured =
      variable !== undefined &&
      (variable.pos < body.pos || variable.end > body.end) &&
      variable.getSourceFile() === body.getSourceFile();
    if (isCaptured && (ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const) === 0) {
      const isAssignedLater =
        ts.isVariableDeclaration(variable) &&
        variable.initializer === undefined &&
        ts.isVariableStatement(variable.parent.parent);
      if (isAssignedLater || (!ts.isParameter(variable) && types.partsOf(program.typeOf(variable.name)).length > 1))
        isSafe = false;
    }
    if (isCaptured && variable.pos > body.pos) isSafe = false;
    if (ts.isLabeledStatement(node) && ts.findAncestor(body, ts.isLabeledStatement)) isSafe = false;
    // What `using` disposes of must go before the commit.
    if (isUsing(node)) isSafe = false;
  });
  return isSafe;
}

/** `\ttry {` opens at one level, so the lines of `statements` start at two. */
function attemptLoop(options: Code[], statements: Code[], emitter: Emitter): Code {
  const depth = emitter.unusedName("tx");
  const error = emitter.unusedName("error");
  return [
    code`for (;;) {\n\tconst ${depth} = ${emitter.call("TM_BEGIN", ...options)};\n\ttry {`,
    statements.map((statement) => ["\n\t\t", statement]),
    code`\n\t} catch (${error}) {\n\t\t${emitter.call("TM_ABORT", depth, error)};\n\t}\n}`,
  ];
}

/** Original text that moves to `levels` below the line of `anchor`. */
export function moved(inner: Code, start: number, anchor: ts.Node, levels: number, { layout }: Emitter): Code {
  return { from: layout.indentAt(start), to: layout.indentAt(anchor.getStart()) + layout.step.repeat(levels), inner };
}

/** The text between the braces, comments included. */
function statementsOf(body: ts.Block, anchor: ts.Node, levels: number, emitter: Emitter): Code[] {
  const end = body.end - 1;
  const text = emitter.file.text.slice(body.getStart() + 1, end);
  const start = end - text.trimStart().length;
  if (start === end) return [];
  const inner = emitter.splice(start, start + text.trim().length, body.statements);
  // A first comment may share the line of the brace.
  const reference =
    body.statements.find((statement) => emitter.layout.startsLine(statement.getStart()))?.getStart() ?? start;
  return [moved(inner, reference, anchor, levels, emitter)];
}

/** The loop of attempts as a statement. The body's value goes to the variable `result`, if there is one. */
function inPlace(statement: ts.Node, owner: Body, options: Code[], result: string | undefined, emitter: Emitter): Code {
  const { body } = owner;
  const jumps = ts.isBlock(body) && returnStatementsOf(body).some((exit) => exit !== body.statements.at(-1));
  const label = jumps ? emitter.newVariable("body") : undefined;
  emitter.inlinedBodies.set(body, { result, label, commitsAtReturn: false });
  const lines = prologueOf(owner, emitter);
  if (!ts.isBlock(body)) lines.push(moved(keepResult(body, result, emitter), body.getStart(), statement, 2, emitter));
  else if (label) lines.push(code`${label}: {\n\t\t\t${statementsOf(body, statement, 3, emitter)}\n\t\t}`);
  else lines.push(...statementsOf(body, statement, 2, emitter));
  return attemptLoop(
    options,
    [...lines, code`if (${emitter.call("TM_END", emitter.unusedName("tx"))}) break;`],
    emitter,
  );
}

function keepResult(value: ts.Expression | undefined, result: string | undefined, emitter: Emitter): Code {
  if (value === undefined) return result === undefined ? ";" : `${result} = undefined;`;
  if (result !== undefined) {
    // The variable must not give its name to a function.
    return code`${result} = ${isAnonymous(value) ? code`(void 0, ${emitter.emit(value)})` : emitter.argument(value)};`;
  }
  const effect = ts.isVoidExpression(value) ? value.expression : value;
  // These would be taken for a declaration or a block, or join the statement before.
  const isMisread = /^(function|class|async|\{)/.test(effect.getText()) || ts.isReturnStatement(value.parent);
  return isMisread ? code`void (${emitter.emit(effect)});` : code`${emitter.emit(effect)};`;
}

function leaveInlinedBody(statement: ts.ReturnStatement, emitter: Emitter): Code | undefined {
  const body = (ts.findAncestor(statement, ts.isFunctionLike) as Body | undefined)?.body;
  const inlined = body && emitter.inlinedBodies.get(body);
  if (inlined === undefined) return undefined;
  if (inlined.commitsAtReturn) return commitWith(emitter.argument(statement.expression!), emitter);
  const kept = keepResult(statement.expression, inlined.result, emitter);
  if (statement === (body as ts.Block).statements.at(-1)) return kept;
  return kept === ";" ? `break ${inlined.label};` : code`{ ${kept} break ${inlined.label!}; }`;
}

/** Whether the block can commit at each `return`: nothing of the body's may run after that, or catch what the commit throws. */
function endsAtItsReturns(body: ts.Block): boolean {
  const runsLater = (node: ts.Node): boolean => ts.isTryStatement(node) || ts.isForOfStatement(node);
  const isFinal = (statement: ts.ReturnStatement): boolean =>
    statement.expression !== undefined &&
    ts.findAncestor(statement, (outer) => outer === body || runsLater(outer)) === body;
  const last = body.statements.at(-1);
  return (
    last !== undefined &&
    ts.isReturnStatement(last) &&
    returnStatementsOf(body).every(isFinal) &&
    !contains(body, isUsing)
  );
}

function isUsing(node: ts.Node): boolean {
  return ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0;
}

function asExpression(block: Block, owner: Body, options: Code[], emitter: Emitter): Code {
  const { body } = owner;
  const { call } = block;
  if (owner.type || (ts.isBlock(body) && !endsAtItsReturns(body))) {
    const whole = moved(emitter.emit(owner), owner.getStart(), call, 2, emitter);
    return valueLoop(block, options, [commitWith(emitter.call("TM_BLOCK", whole), emitter)], emitter);
  }
  emitter.inlinedBodies.set(body, { commitsAtReturn: true });
  const prologue = prologueOf(owner, emitter);
  const statements = ts.isBlock(body)
    ? statementsOf(body, call, 2, emitter)
    : [commitWith(moved(emitter.argument(body), body.getStart(), call, 2, emitter), emitter)];
  return valueLoop(block, options, [...prologue, ...statements], emitter);
}

function commitWith(result: Code, emitter: Emitter): Code {
  return code`return ${emitter.call("TM_END_WITH", emitter.unusedName("tx"), result)};`;
}

function valueLoop({ call }: Block, options: Code[], lines: Code[], emitter: Emitter): Code {
  const typeArguments = call.typeArguments ? code`<${emitter.original(call.typeArguments[0])}>` : "";
  const loop = attemptLoop(options, lines, emitter);
  const indent = emitter.layout.indentAt(call.getStart());
  const inner = { from: indent, to: indent + emitter.layout.step, inner: loop };
  return code`${emitter.abi("TM_BLOCK")}${typeArguments}(() => {\n\t${inner}\n})`;
}
