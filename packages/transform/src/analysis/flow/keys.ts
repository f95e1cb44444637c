// The key that a name or an expression stands for.
import { ts } from "ts-morph";
import type { Program } from "../program.js";
import { type Access, keyOf, unwrap } from "../syntax.js";
import { ANY, INDEX, type Key } from "./values.js";

function keyOfText(text: string): Key {
  return String(Number(text)) === text ? INDEX : text;
}

/** A type that allows several strings is not believed: `keyof` leaves out what subtypes add. */
export function keyOfExpression(expression: ts.Expression, program: Program): Key {
  const node = unwrap(expression);
  if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return keyOfText(node.text);
  if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "Symbol")
    return `@${node.name.text}`;
  const type = program.typeOf(node);
  if ((type.isUnion() ? type.types : [type]).every(({ flags }) => flags & ts.TypeFlags.NumberLike)) return INDEX;
  const variable = program.variableOf(node);
  const isConstant = variable && ts.isVariableDeclaration(variable) && variable.parent.flags & ts.NodeFlags.Const;
  const value = isConstant && variable.initializer && unwrap(variable.initializer);
  if (!value) return ANY;
  if (ts.isStringLiteralLike(value)) return keyOfText(value.text);
  const isNewSymbol = ts.isCallExpression(value) && value.expression.getText() === "Symbol";
  return isNewSymbol ? `@@${variable.name.getText()}` : ANY;
}

export function keyOfMember(member: Access | ts.NamedDeclaration, program: Program): Key {
  if (ts.isElementAccessExpression(member)) return keyOfExpression(member.argumentExpression, program);
  const name = (ts.isBindingElement(member) && member.propertyName) || (member as ts.NamedDeclaration).name!;
  if (ts.isComputedPropertyName(name)) return keyOfExpression(name.expression, program);
  return keyOfText(keyOf({ name } as ts.NamedDeclaration) ?? ANY);
}
