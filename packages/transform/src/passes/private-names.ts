// A `#private` name of a shared class becomes a symbol, and `object.#name` becomes `object[brand][key]`. The first step
// is the brand check; as a property access, it lets TypeScript narrow as before.
import { ts } from "ts-morph";
import { isOperator, isStatic, pauses } from "../analysis/syntax.js";
import { code, type Code, joined, quoted } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { nameGivenTo } from "../emit/function-names.js";
import { moved } from "./blocks.js";
import { isLaidOutHere } from "./classes.js";
import { precededByStatements } from "./context.js";
import { branded } from "./places.js";

/** The uses that no barrier has replaced, and the declarations of the keys. */
export const privateNames: Pass = {
  replace(node, emitter) {
    const { privateKeys } = emitter;
    if (isOperator(node, ts.SyntaxKind.InKeyword)) return brandTest(node, emitter);
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    const member = emitter.analysis.types.privateMemberNamed(name);
    if (member === undefined) return undefined;
    if (!ts.isPropertyAccessExpression(node)) return `[${privateKeys.of(member)}]`;
    return code`${branded(node, member, emitter)}[${privateKeys.of(member)}]`;
  },

  wrap(node, inner, emitter) {
    if (ts.isClassLike(node)) return withKeys(node, inner, emitter);
    const statement = ts.isExpressionStatement(node) && neverReturns(node, emitter) ? code`throw ${inner}` : undefined;
    const keys = emitter.privateKeys.declaredBefore.get(node);
    return keys ? precededByStatements(node, joined([...keys.values()], "\n"), statement ?? inner) : statement;
  },
};

function brandTest({ left, right }: ts.BinaryExpression, emitter: Emitter): Code | undefined {
  const { privateKeys } = emitter;
  const member = emitter.analysis.types.privateMemberNamed(left);
  if (member === undefined) return undefined;
  const owner = member.parent as ts.ClassLikeDeclaration;
  const key = ts.isPropertyDeclaration(member) ? privateKeys.of(member) : privateKeys.brandOf(owner);
  return emitter.typedCall("TM_HAS_PRIVATE", instanceTypeAt(left, owner), emitter.argument(right), key);
}

function instanceTypeAt(node: ts.Node, owner: ts.ClassLikeDeclaration): string {
  const name = owner.name ?? (ts.isVariableDeclaration(owner.parent) ? owner.parent.name : undefined);
  if (name) return `typeof ${name.getText()}.prototype`;
  const bindsThis = (outer: ts.Node): boolean =>
    ts.isClassElement(outer) || (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer));
  const member = ts.findAncestor(node, bindsThis);
  return member?.parent !== owner ? "any" : isStatic(member) ? "typeof this.prototype" : "this";
}

/** TypeScript takes such a call for the end of a path only if its callee is written with dots. */
function neverReturns({ expression: call }: ts.ExpressionStatement, { analysis: { types } }: Emitter): boolean {
  if (!ts.isCallExpression(call) || ts.isOptionalChain(call) || !ts.isPropertyAccessExpression(call.expression))
    return false;
  const member = types.privateMemberNamed(call.expression.name);
  return member !== undefined && ts.isMethodDeclaration(member) && member.type?.kind === ts.SyntaxKind.NeverKeyword;
}

/** The keys are made anew whenever the class is, and ahead of it, since its computed names may use them. */
function withKeys(owner: ts.ClassLikeDeclaration, inner: Code, emitter: Emitter): Code | undefined {
  const { privateKeys } = emitter;
  const { types } = emitter.analysis;
  const members = types.privateMembersOf(owner);
  if (members.length === 0 || !isLaidOutHere(owner, emitter)) return undefined;
  const declare = (key: string, name: string): Code =>
    code`const ${key}: unique symbol = ${emitter.call("TM_PRIVATE", quoted(name))};`;
  const keys = [
    declare(privateKeys.brandOf(owner), `${types.privatePrefixOf(owner)}#`),
    ...members.map((member) => declare(privateKeys.of(member), types.storedNameOf(member)!)),
  ];
  if (ts.isClassDeclaration(owner)) return [joined(keys, "\n"), "\n", inner];

  const statement = ts.findAncestor(owner, ts.isStatement)!;
  const name = owner.name ? undefined : nameGivenTo(owner);
  if (isEvaluatedOnceBy(statement, owner, emitter) || pauses(owner) || typeof name === "object") {
    privateKeys.declareBefore(statement, owner, joined(keys, "\n"));
    return undefined;
  }
  const body = moved(inner, owner.getStart(), owner, 1, emitter);
  const value = name === undefined ? body : code`{ [${quoted(name)}]: ${body} }[${quoted(name)}]`;
  return code`((() => {${keys.map((key) => ["\n\t", key])}\n\treturn ${value};\n})())`;
}

function isEvaluatedOnceBy(statement: ts.Statement, owner: ts.Node, emitter: Emitter): boolean {
  const isBoundary = (outer: ts.Node): boolean =>
    outer === statement || ts.isFunctionLike(outer) || ts.isClassElement(outer);
  return (
    ts.findAncestor(owner, isBoundary) === statement &&
    !ts.isFunctionLike(statement) &&
    !ts.isIterationStatement(statement, false) &&
    !emitter.merged.has(statement)
  );
}
