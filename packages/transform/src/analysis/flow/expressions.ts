// The values of each kind of expression, and the code that it runs.
import { ts } from "ts-morph";
import {
  type Access,
  callOf,
  hasBody,
  isAccess,
  isAssignment,
  isFunctionValue,
  isNot,
  isStep,
  isWrapper,
  memoize,
  unwrap,
} from "../syntax.js";
import { defineClass } from "./classes.js";
import type { Constraints } from "./constraints.js";
import { type Arguments, type Operand, placeOf } from "./events.js";
import { type Cell, EMPTY } from "./graph.js";
import { isNumeric, keyOfMember } from "./keys.js";
import { assign } from "./patterns.js";
import type { Solver } from "./solver.js";
import { Accessor, ANY, INDEX, type Key } from "./values.js";

const { SyntaxKind } = ts;

export function evaluate(node: ts.Expression, walk: Constraints): Cell {
  const { solver, context } = walk;
  const { heap, externals } = solver;
  if (ts.isIdentifier(node))
    return node.text === "arguments" ? argumentsObject(node, walk) : walk.variables.named(node);
  if (isAccess(node)) return read(referenceTo(node, walk), node, walk);
  if (ts.isCallOrNewExpression(node) || ts.isTaggedTemplateExpression(node)) return call(node, walk);
  if (ts.isBinaryExpression(node)) return binary(node, walk);
  if (isWrapper(node) || ts.isExpressionWithTypeArguments(node)) return walk.expression(node.expression);
  if (isFunctionValue(node)) return walk.function(node);
  if (ts.isObjectLiteralExpression(node)) return objectLiteral(node, walk);
  if (ts.isArrayLiteralExpression(node))
    return listOf(node, solver.everyArgument(argumentsOf(node.elements, walk)), walk);
  if (ts.isClassExpression(node)) return defineClass(node, walk);
  if (ts.isAwaitExpression(node)) return solver.protocols.awaited(walk.expression(node.expression));
  if (ts.isYieldExpression(node)) return walk.yielded(node);
  if (ts.isRegularExpressionLiteral(node)) return heap.object(node, "RegExp").cell;
  if (node.kind === SyntaxKind.ThisKeyword || node.kind === SyntaxKind.SuperKeyword) return context.self;
  if (node.kind === SyntaxKind.NullKeyword || ts.isOmittedExpression(node)) return EMPTY;
  if (ts.isMetaProperty(node)) return (node.name.text === "target" ? externals.unseen : externals.foreign).cell;
  if (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node)) return element(node, walk);
  if (ts.isConditionalExpression(node)) {
    walk.expression(node.condition);
    return heap.union([walk.expression(node.whenTrue), walk.expression(node.whenFalse)]);
  }

  if (isStep(node)) update(node.operand, undefined, walk);
  else if (ts.isTemplateExpression(node)) for (const { expression } of node.templateSpans) convert(expression, walk);
  else if (ts.isTypeOfExpression(node) || ts.isVoidExpression(node)) walk.expression(node.expression);
  else if (ts.isDeleteExpression(node)) remove(unwrap(node.expression), walk);
  else if (isNot(node)) walk.expression(node.operand);
  else if (ts.isPrefixUnaryExpression(node as ts.Node)) convert((node as ts.PrefixUnaryExpression).operand, walk);
  return externals.primitive.cell;
}

function convert(node: ts.Expression, walk: Constraints): Cell {
  const operand = walk.operand(node);
  walk.solver.use(placeOf(node), "convert", operand);
  return operand.cell;
}

function listOf(node: ts.Node, items: Cell, { solver: { heap } }: Constraints): Cell {
  const list = heap.object(node, "Array");
  items.into(heap.field(list, INDEX));
  return list.cell;
}

function argumentsObject(node: ts.Identifier, walk: Constraints): Cell {
  const { owner } = walk.context;
  return owner ? listOf(node, (owner.all ??= walk.solver.heap.cell()), walk) : walk.variables.named(node);
}

/** What an access names. `owners` are where it is looked up, if not in the receiver. */
export interface Reference {
  readonly receiver: Operand;
  readonly key: Key;
  readonly owners?: Cell;
}

export function referenceTo(node: Access, walk: Constraints): Reference {
  const { context, solver } = walk;
  const receiver = walk.operand(node.expression);
  if (ts.isElementAccessExpression(node)) convert(node.argumentExpression, walk);
  const key = keyOfMember(node, solver.program, solver.isTyped(node) || callOf(node) !== undefined);
  if (node.expression.kind === SyntaxKind.SuperKeyword) return { receiver, key, owners: context.inherited ?? EMPTY };
  const isPrivate = ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name);
  return { receiver, key, owners: isPrivate ? (context.privates.get(key)?.cell ?? EMPTY) : undefined };
}

function read({ receiver, key, owners }: Reference, node: Access, { solver }: Constraints): Cell {
  const { primitive } = solver.externals;
  if (receiver.cell === primitive.cell) return solver.heap.members(primitive, key);
  return solver.properties.load(placeOf(node), receiver, key, owners);
}

export function write(
  { receiver, key, owners }: Reference,
  node: Access,
  value: Operand,
  { solver }: Constraints,
): void {
  const isPrivate = ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name);
  if (key === ANY && ts.isElementAccessExpression(node) && !owners) storeComputed(node, receiver, value, solver);
  else solver.properties.store(placeOf(node), isPrivate ? { cell: owners! } : receiver, key, value, owners);
  const isComputed = ts.isElementAccessExpression(node) && !ts.isLiteralExpression(node.argumentExpression);
  if (isComputed || key === "length") receiver.cell.each((object) => void (object.mayBeSparse = true));
}

/** What is put under any key is found under each, which would spoil an array's methods. So there the key's type is asked for. */
function storeComputed(node: ts.ElementAccessExpression, receiver: Operand, value: Operand, solver: Solver): void {
  const objectsAt = memoize((key: Key): Cell => {
    const cell = solver.heap.cell();
    solver.properties.store(placeOf(node), { ...receiver, cell }, key, value);
    return cell;
  });
  const array = solver.externals.prototypeNamed("Array");
  receiver.cell.each((object) => {
    const isIndex = object.prototypes.values.includes(array) && isNumeric(node.argumentExpression, solver.program);
    objectsAt(isIndex ? INDEX : ANY).add(object);
  });
}

/** A step or a compound assignment. `value` is what a logical one may assign. */
function update(target: ts.Expression, value: Operand | undefined, walk: Constraints): Cell {
  const { solver } = walk;
  const node = unwrap(target);
  const reference = isAccess(node) ? referenceTo(node, walk) : undefined;
  const old = reference ? read(reference, node as Access, walk) : walk.expression(node);
  const next = value ?? { cell: solver.externals.primitive.cell };
  if (value === undefined) solver.use(placeOf(node), "convert", { cell: old, node });
  if (reference) write(reference, node as Access, next, walk);
  else if (!old.isConstant) next.cell.into(old);
  return value ? solver.heap.union([old, value.cell]) : next.cell;
}

function remove(node: ts.Expression, walk: Constraints): void {
  if (isAccess(node)) walk.solver.use(placeOf(node), "reflect", referenceTo(node, walk).receiver);
  else walk.expression(node);
}

function binary(node: ts.BinaryExpression, walk: Constraints): Cell {
  const { solver } = walk;
  const { left, right } = node;
  const primitive = solver.externals.primitive.cell;
  switch (node.operatorToken.kind) {
    case SyntaxKind.EqualsToken: {
      const value = walk.operand(right);
      assign(left, value, walk);
      return value.cell;
    }
    case SyntaxKind.BarBarEqualsToken:
    case SyntaxKind.AmpersandAmpersandEqualsToken:
    case SyntaxKind.QuestionQuestionEqualsToken:
      return update(left, walk.operand(right), walk);
    case SyntaxKind.BarBarToken:
    case SyntaxKind.QuestionQuestionToken:
      return solver.heap.union([walk.expression(left), walk.expression(right)]);
    case SyntaxKind.AmpersandAmpersandToken:
    case SyntaxKind.CommaToken:
      walk.expression(left);
      return walk.expression(right);
    case SyntaxKind.EqualsEqualsEqualsToken:
    case SyntaxKind.ExclamationEqualsEqualsToken:
      for (const side of [left, right]) walk.expression(side);
      return primitive;
    case SyntaxKind.InKeyword:
      if (!ts.isPrivateIdentifier(left)) convert(left, walk);
      solver.use(placeOf(right), "reflect", walk.operand(right));
      return primitive;
    case SyntaxKind.InstanceOfKeyword: {
      const [value, receiver] = [walk.operand(left), walk.operand(right)];
      solver.use(placeOf(left), "reflect", value);
      solver.use(placeOf(right), "test", receiver);
      if (solver.program.membersNamed("@hasInstance").length > 0) {
        const classes = solver.heap.cell();
        receiver.cell.each((object) => void (object.canBeLost && classes.add(object)));
        solver.properties.callMember(placeOf(right), {
          receiver: { cell: classes },
          key: "@hasInstance",
          args: [value],
        });
      }
      return primitive;
    }
  }
  if (isAssignment(node as ts.Node)) update(left, undefined, walk);
  const isNullTest = [left, right].some((side) => side.kind === SyntaxKind.NullKeyword);
  for (const side of isAssignment(node as ts.Node) ? [right] : [left, right])
    if (isNullTest) walk.expression(side);
    else convert(side, walk);
  return primitive;
}

function argumentsOf(nodes: readonly ts.Expression[], walk: Constraints): Arguments {
  const { solver } = walk;
  const operands = nodes.map((node) =>
    ts.isSpreadElement(node)
      ? { cell: solver.protocols.iterate(placeOf(node.expression), walk.operand(node.expression)) }
      : walk.operand(node),
  );
  const spread = nodes.findIndex(ts.isSpreadElement);
  if (spread < 0) return { args: operands };
  return { args: operands.slice(0, spread), rest: solver.everyArgument({ args: operands }, spread) };
}

function call(node: ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression, walk: Constraints): Cell {
  const { solver, context } = walk;
  const place = placeOf(node);
  const written = ts.isTaggedTemplateExpression(node) ? node.tag : node.expression;
  const spelled = unwrap(written);
  const given = (): Arguments => {
    if (!ts.isTaggedTemplateExpression(node)) return argumentsOf(node.arguments ?? [], walk);
    const spans = ts.isTemplateExpression(node.template) ? node.template.templateSpans : [];
    const strings = { cell: listOf(node.template, solver.externals.primitive.cell, walk) };
    return { args: [strings, ...spans.map(({ expression }) => walk.operand(expression))] };
  };
  if (spelled.kind === SyntaxKind.ImportKeyword) return imported(node, given().args[0]?.node, walk);
  if (spelled.kind === SyntaxKind.SuperKeyword) {
    const callee = { cell: context.base ?? EMPTY };
    const { result } = solver.call(place, {
      callee,
      receiver: { cell: context.self },
      isNew: true,
      spelled,
      ...given(),
    });
    if (!context.self.isConstant) result.into(context.self);
    return context.self;
  }
  if (ts.isNewExpression(node) || !isAccess(spelled))
    return solver.call(place, { callee: walk.operand(written), isNew: ts.isNewExpression(node), spelled, ...given() })
      .result;
  const { receiver, key, owners } = referenceTo(spelled, walk);
  return solver.properties.callMember(place, { receiver, key, spelled, ...given() }, owners).result;
}

function imported(node: ts.Node, specifier: ts.Expression | undefined, { solver, variables }: Constraints): Cell {
  const { heap, externals, program } = solver;
  const module =
    specifier && ts.isStringLiteralLike(specifier) ? program.checker.getSymbolAtLocation(specifier) : undefined;
  const promise = heap.object(node, "Promise");
  (module ? variables.ofSymbol(module) : externals.foreign.cell).into(heap.field(promise, INDEX));
  return promise.cell;
}

/** Evaluates a computed name, and gives the key. */
export function keyOfDefinition(member: ts.NamedDeclaration, walk: Constraints): Key {
  const name = (ts.isBindingElement(member) && member.propertyName) || member.name!;
  if (ts.isComputedPropertyName(name)) convert(name.expression, walk);
  return keyOfMember(member, walk.solver.program);
}

/** A getter or a setter, as the member that holds it. */
export function accessorOf(node: ts.AccessorDeclaration, functions: Cell, { solver: { heap } }: Constraints): Accessor {
  return ts.isGetAccessor(node)
    ? new Accessor(heap.graph, functions, EMPTY)
    : new Accessor(heap.graph, EMPTY, functions);
}

function objectLiteral(node: ts.ObjectLiteralExpression, walk: Constraints): Cell {
  const { solver } = walk;
  const { heap } = solver;
  const object = heap.object(node);
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const source = walk.operand(property.expression);
      solver.properties.eachProperty(placeOf(property), source, (key, value) => value.into(heap.field(object, key)));
      continue;
    }
    const key = keyOfDefinition(property, walk);
    const isPrototype = key === "__proto__" && ts.isPropertyAssignment(property);
    const field = isPrototype ? object.prototypes : heap.define(object, key, hasBody(property));
    const value = ts.isPropertyAssignment(property) ? unwrap(property.initializer) : property;
    if (ts.isShorthandPropertyAssignment(property)) walk.expression(property.name).into(field);
    else if (!hasBody(value) || ts.isArrowFunction(value))
      (ts.isPropertyAssignment(property) ? walk.expression(property.initializer) : EMPTY).into(field);
    else {
      const functions = walk.function(value, object.cell, { inherited: object.prototypes });
      if (ts.isAccessor(value)) field.add(accessorOf(value, functions, walk));
      else functions.into(field);
    }
  }
  return object.cell;
}

/** The factory may be anyone's, so all that is in a JSX element escapes. */
function element(node: ts.JsxElement | ts.JsxSelfClosingElement | ts.JsxFragment, walk: Constraints): Cell {
  const { solver } = walk;
  const parts: Cell[] = [];
  const collect = (child: ts.Node): void => {
    if (ts.isJsxOpeningLikeElement(child)) {
      const { tagName } = child;
      const isIntrinsic = ts.isJsxNamespacedName(tagName) || (ts.isIdentifier(tagName) && /^[a-z]/.test(tagName.text));
      if (!isIntrinsic) parts.push(walk.expression(tagName));
      return child.attributes.properties.forEach(collect);
    }
    if (ts.isJsxExpression(child) || ts.isJsxSpreadAttribute(child)) {
      if (child.expression) parts.push(walk.expression(child.expression));
    } else if (!ts.isJsxClosingElement(child)) {
      ts.forEachChild(child, collect);
    }
  };
  collect(node);
  const callee = { cell: solver.externals.foreign.cell };
  return solver.call(placeOf(node), { callee, args: [], rest: solver.heap.union(parts) }).result;
}
