// Turns each block into a loop of attempts: in place where it is a statement, and in a function of its own elsewhere.
import { ts } from "ts-morph";
import { contains, hasBody, isFunctionValue, returnStatementsOf, unwrap, walk } from "../analysis/syntax.js";
import type { Block } from "../analysis/units.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { prologueOf } from "./prologues.js";

const { SyntaxKind } = ts;
const RUNNERS = { atomic: "TM_ATOMIC", atomicAsync: "TM_ATOMIC_ASYNC", orElse: "TM_OR_ELSE" };

type Body = ts.ArrowFunction | ts.FunctionExpression;

export const blocks: Pass = {
  replace(node, emitter) {
    if (ts.isReturnStatement(node)) return leaveInlinedBody(node, emitter);
    const call = ts.isExpressionStatement(node) ? withoutVoid(node.expression) : node;
    const block = emitter.analysis.units.blockAt(call);
    if (block === undefined) return undefined;
    const options = constantOptions(block, emitter);
    const body = block.bodies.length === 1 ? unwrap(block.bodies[0]) : undefined;
    const isPlain =
      block.api === "atomic" && options !== undefined && !ts.isOptionalChain(call) && block.call.arguments.length <= 2;
    if (isPlain && body && isMovable(body)) {
      if (call === node) return asExpression(block, body, options, emitter);
      return keepsItsMeaningInPlace(body, emitter) ? asStatement(node, body, options, emitter) : undefined;
    }
    if (call !== node) return undefined;
    if (isPlain && body && isFixedFunction(body, emitter))
      return valueLoop(block, options, [commitWith(code`${emitter.emit(body)}()`, emitter)], emitter);
    return emitter.copy(call, (child) =>
      child === block.call.expression ? emitter.abi(RUNNERS[block.api]) : emitter.emit(child),
    );
  },
};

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

function asStatement(statement: ts.Node, owner: Body, options: Code[], emitter: Emitter): Code {
  const { body } = owner;
  emitter.inlinedBodies.add(body);
  const lines = prologueOf(owner, emitter);
  if (!ts.isBlock(body)) {
    const value =
      ts.isVoidExpression(body) && !/^(function|class|\{)/.test(body.expression.getText()) ? body.expression : body;
    lines.push(moved(code`${emitter.emit(value)};`, body.getStart(), statement, 2, emitter));
  } else if (returnStatementsOf(body).length === 0) {
    lines.push(...statementsOf(body, statement, 2, emitter));
  } else {
    const label = emitter.newVariable("body");
    emitter.labels.set(body, label);
    lines.push(code`${label}: {\n\t\t\t${statementsOf(body, statement, 3, emitter)}\n\t\t}`);
  }
  return attemptLoop(
    options,
    [...lines, code`if (${emitter.call("TM_END", emitter.unusedName("tx"))}) break;`],
    emitter,
  );
}

function leaveInlinedBody(statement: ts.ReturnStatement, emitter: Emitter): Code | undefined {
  const body = (ts.findAncestor(statement, ts.isFunctionLike) as Body | undefined)?.body;
  if (body === undefined || !emitter.inlinedBodies.has(body)) return undefined;
  if (!emitter.labels.has(body)) return commitWith(emitter.argument(statement.expression!), emitter);
  const leave = `break ${emitter.labels.get(body)};`;
  return statement.expression ? code`{ void (${emitter.emit(statement.expression)}); ${leave} }` : leave;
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
  emitter.inlinedBodies.add(body);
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
