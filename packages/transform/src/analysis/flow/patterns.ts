// How a value gets into a variable, a property or the parts of a pattern.
import { ts } from "ts-morph";
import { isAccess, isOperator, unwrap } from "../syntax.js";
import type { Constraints } from "./constraints.js";
import { type Operand, placeOf } from "./events.js";
import { keyOfDefinition, referenceTo, write } from "./expressions.js";
import type { Cell } from "./graph.js";
import { INDEX } from "./values.js";

type Binder = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export function bind(binder: Binder, value: Operand, walk: Constraints): void {
  const { name } = binder;
  if (ts.isIdentifier(name)) return value.cell.into(walk.variables.declaredBy(binder));
  const itemAt = ts.isArrayBindingPattern(name) ? itemsOf(name, value, walk) : undefined;
  name.elements.forEach((element, position) => {
    if (!ts.isBindingElement(element)) return;
    const isRest = element.dotDotDotToken !== undefined;
    const part = itemAt ? itemAt(position, isRest) : propertyOf(element, element, isRest, value, walk);
    bind(element, withDefault(part, element.initializer, walk), walk);
  });
}

export function assign(target: ts.Expression, value: Operand, walk: Constraints): void {
  const node = unwrap(target);
  if (isAccess(node)) return write(referenceTo(node, walk), node, value, walk);
  if (isOperator(node, ts.SyntaxKind.EqualsToken))
    return assign(node.left, withDefault(value.cell, node.right, walk), walk);
  if (ts.isArrayLiteralExpression(node)) {
    const itemAt = itemsOf(node, value, walk);
    return node.elements.forEach((element, position) => {
      const isRest = ts.isSpreadElement(element);
      assign(isRest ? element.expression : element, { cell: itemAt(position, isRest) }, walk);
    });
  }
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.forEach((property) => {
      const cell = propertyOf(node, property, ts.isSpreadAssignment(property), value, walk);
      if (ts.isShorthandPropertyAssignment(property))
        assign(property.name, withDefault(cell, property.objectAssignmentInitializer, walk), walk);
      else if (ts.isPropertyAssignment(property)) assign(property.initializer, { cell }, walk);
      else if (ts.isSpreadAssignment(property)) assign(property.expression, { cell }, walk);
    });
  }
  const variable = walk.expression(node);
  if (variable.isConstant) walk.solver.escapes.cell(value.cell, walk.solver.externals.foreign);
  else value.cell.into(variable);
}

function withDefault(cell: Cell, initializer: ts.Expression | undefined, walk: Constraints): Operand {
  return { cell: initializer ? walk.solver.heap.union([cell, walk.expression(initializer)]) : cell };
}

function itemsOf(pattern: ts.Node, value: Operand, walk: Constraints): (position: number, isRest: boolean) => Cell {
  const { solver } = walk;
  const items = solver.protocols.iterate(placeOf(value.node ?? pattern, pattern), value);
  const source = value.node && unwrap(value.node);
  const isSpelledOut = source && ts.isArrayLiteralExpression(source) && !source.elements.some(ts.isSpreadElement);
  return (position, isRest) => {
    if (!isRest) return (isSpelledOut && walk.cells.get(source.elements[position])) || items;
    const rest = solver.heap.object(pattern, "Array");
    items.into(solver.heap.field(rest, INDEX));
    return rest.cell;
  };
}

function propertyOf(at: ts.Node, part: ts.NamedDeclaration, isRest: boolean, value: Operand, walk: Constraints): Cell {
  const { solver } = walk;
  const place = placeOf(part, at);
  if (!isRest) return solver.properties.load(place, value, keyOfDefinition(part, walk));
  const rest = solver.heap.object(part);
  solver.properties.eachProperty(place, value, (key, cell) => cell.into(solver.heap.field(rest, key)));
  return rest.cell;
}
