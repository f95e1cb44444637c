// The key that a name or an expression stands for.
import { ts } from "ts-morph";
import type { Program } from "../program.js";
import { type Access, keyOf, unwrap } from "../syntax.js";
import { ANY, INDEX, type Key } from "./values.js";

function keyOfText(text: string): Key {
  return String(Number(text)) === text ? INDEX : text;
}

export function isNumeric(expression: ts.Expression, program: Program): boolean {
  const type = program.typeOf(unwrap(expression));
  return (type.isUnion() ? type.types : [type]).every(({ flags }) => flags & ts.TypeFlags.NumberLike);
}

/** Unless `isTyped`, no type is inferred, which takes long. A type that allows several strings is not believed: `keyof` leaves out what subtypes add. */
export function keyOfExpression(expression: ts.Expression, program: Program, isTyped: boolean = true): Key {
  const node = unwrap(expression);
  if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return keyOfText(node.text);
  if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "Symbol")
    return `@${node.name.text}`;
  const variable = program.variableOf(node);
  const isDeclaredNumber = variable && (variable as ts.VariableDeclaration).type?.kind === ts.SyntaxKind.NumberKeyword;
  if (isDeclaredNumber || (isTyped && isNumeric(node, program))) return INDEX;
  const isConstant = variable && ts.isVariableDeclaration(variable) && variable.parent.flags & ts.NodeFlags.Const;
  const value = isConstant && variable.initializer && unwrap(variable.initializer);
  if (!value) return ANY;
  if (ts.isStringLiteralLike(value)) return keyOfText(value.text);
  const isNewSymbol = ts.isCallExpression(value) && value.expression.getText() === "Symbol";
  return isNewSymbol ? `@@${variable.name.getText()}` : ANY;
}

export function keyOfMember(member: Access | ts.NamedDeclaration, program: Program, isTyped?: boolean): Key {
  if (ts.isElementAccessExpression(member)) return keyOfExpression(member.argumentExpression, program, isTyped);
  const name = (ts.isBindingElement(member) && member.propertyName) || (member as ts.NamedDeclaration).name!;
  if (ts.isComputedPropertyName(name)) return keyOfExpression(name.expression, program);
  return keyOfText(keyOf({ name } as ts.NamedDeclaration) ?? ANY);
}
