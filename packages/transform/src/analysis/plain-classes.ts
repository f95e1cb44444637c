// Shared classes whose constructor only fills the fields. Such an object can be made without running it, and so with no handle.
import { ts } from "ts-morph";
import type { Program } from "./program.js";
import { constructorOf, type Field, type SharedTypes } from "./shared-types.js";
import { contains, isNullish, isOperator } from "./syntax.js";

const { SyntaxKind } = ts;

/** By stored name, the parameter or constant that a field gets. Undefined unless the class is plain. */
export function plainValuesOf(
  owner: ts.Node | undefined,
  program: Program,
  types: SharedTypes,
): Map<string | undefined, ts.Node> | undefined {
  if (!owner || !ts.isClassDeclaration(owner) || !types.isSharedClass(owner) || !program.owns(owner)) return undefined;
  if (!types.extendsSharedItself(owner)) return undefined;
  const constructor = constructorOf(owner);
  if (contains(owner, ts.isDecorator, () => true) || !(constructor?.parameters ?? []).every(isSimple)) return undefined;

  const fields = types.fieldsOf(owner);
  const values = new Map<string | undefined, ts.Node>();
  for (const field of fields) {
    if (!ts.isParameter(field) && field.initializer && !isConstant(field.initializer)) return undefined;
    const value = ts.isParameter(field) ? field.name : field.initializer;
    if (value) values.set(types.storedNameOf(field), value);
  }
  if (constructor === undefined) return values;

  const [first, ...others] = constructor.body!.statements;
  if (first === undefined || !/^super\(\);?$/.test(first.getText())) return undefined;
  for (const statement of others) {
    const step = ts.isExpressionStatement(statement) ? statement.expression : statement;
    if (!isOperator(step, SyntaxKind.EqualsToken) || !ts.isPropertyAccessExpression(step.left)) return undefined;
    const field = step.left.expression.kind === SyntaxKind.ThisKeyword ? types.fieldAt(step.left) : undefined;
    const isPassedOn = program.variableOf(step.right)?.parent === constructor;
    if (!fields.includes(field as Field) || !(isPassedOn || isConstant(step.right))) return undefined;
    values.set(types.storedNameOf(field!), step.right);
  }
  return values;
}

function isSimple({ name, dotDotDotToken, initializer }: ts.ParameterDeclaration): boolean {
  return ts.isIdentifier(name) && !dotDotDotToken && (!initializer || isConstant(initializer));
}

function isConstant(node: ts.Expression): boolean {
  if (ts.isPrefixUnaryExpression(node))
    return node.operator === SyntaxKind.MinusToken && ts.isNumericLiteral(node.operand);
  const isBoolean = node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword;
  return (
    isBoolean || isNullish(node) || ts.isNumericLiteral(node) || ts.isBigIntLiteral(node) || ts.isStringLiteral(node)
  );
}
