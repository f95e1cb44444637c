// A class: its constructor, its prototype and one object for all its instances.
import { ts } from "ts-morph";
import { extendedBy } from "../shared-types.js";
import { hasBody, isStatic } from "../syntax.js";
import type { Constraints } from "./constraints.js";
import { Decorators } from "./decorators.js";
import { type Place, placeOf } from "./events.js";
import { accessorOf, keyOfDefinition } from "./expressions.js";
import { type Cell, EMPTY } from "./graph.js";
import { SharedPrototype } from "./heap.js";
import { Accessor, ClassValue, External, FunctionValue, type Key, Native, Value } from "./values.js";

/** The instance side of a class, or its static side. */
export interface Side {
  readonly home: Value;
  readonly selves: Cell;
  readonly inherited: Cell;
  /** Where its initializers run. */
  readonly at: object;
}

export function defineClass(node: ts.ClassLikeDeclaration, walk: Constraints): Cell {
  const { solver, variables } = walk;
  const { heap, externals, types } = solver;
  const { graph } = heap;
  const base = extendedBy(node) && walk.expression(extendedBy(node)!);
  const isShared = solver.isTyped(node) && types.isSharedClass(node as ts.Node);
  const prototype = new (isShared ? SharedPrototype : Value)(graph, "object", node);
  const instance = isShared ? externals.shared : new Value(graph, "object", node);
  const value = new ClassValue(graph, node, instance, base);
  walk.classes.set(node, value);
  instance.prototypes.add(prototype);
  heap.define(value, "prototype").add(prototype);
  heap.define(prototype, "constructor", true).add(value);
  const inherited = base
    ? solver.properties.load(placeOf(node), { cell: base }, "prototype")
    : externals.prototypeNamed("Object").cell;
  // What a shared object inherits from other code goes by its type.
  inherited.each(
    (above) => void ((isShared && (above.isOpen || above instanceof External)) || prototype.prototypes.add(above)),
  );
  (base ?? externals.prototypeNamed("Function").cell).into(value.prototypes);
  if (isShared) value.self.add(instance);

  const hidden = new Value(graph, "object", node);
  const privates = new Map(walk.context.privates);
  for (const { name } of node.members) if (name && ts.isPrivateIdentifier(name)) privates.set(name.text, hidden);
  const statics = heap.cell(value);
  const sides = [
    { home: prototype, selves: value.self, inherited, at: node.members },
    { home: value, selves: statics, inherited: value.prototypes, at: node },
  ];
  const decorators = new Decorators(walk, node);
  const decorated = walk.within({ privates }, () => {
    for (const member of node.members) {
      const side = sides[Number(isStatic(member))];
      const isHidden = member.name !== undefined && ts.isPrivateIdentifier(member.name);
      defineMember(member, value, isHidden ? { ...side, home: hidden } : side, decorators, walk);
      if (isHidden && isShared && ts.isPropertyDeclaration(member))
        heap.field(hidden, member.name.getText()).add(instance);
    }
    return decorators.ofClass(value.cell, sides[1]);
  });
  if (ts.isClassExpression(node)) decorated.into(variables.of(node));
  return decorated;
}

function defineMember(
  member: ts.ClassElement,
  owner: ClassValue,
  side: Side,
  decorators: Decorators,
  walk: Constraints,
): void {
  const { heap } = walk.solver;
  const { home, selves, inherited } = side;
  const inClass = <T>(run: () => T): T => walk.within({ self: selves, inherited, owner: undefined }, run);
  if (ts.isClassStaticBlockDeclaration(member)) return inClass(() => walk.statement(member.body));
  if (ts.isPropertyDeclaration(member)) {
    const key = keyOfDefinition(member, walk);
    const initial = member.initializer ? inClass(() => walk.expression(member.initializer!)) : EMPTY;
    if (ts.isAutoAccessorPropertyDeclaration(member))
      return defineAutoAccessor(member, key, initial, side, decorators, walk);
    const cell = decorators.ofField(member, key, initial, side);
    return initialize(placeOf(member, side.at), key, cell, side, ts.isPrivateIdentifier(member.name), walk);
  }
  if (!hasBody(member)) return;

  const functions = walk.function(member, selves, { inherited, base: owner.base });
  decorators.ofParameters(member, side);
  if (ts.isConstructorDeclaration(member)) {
    owner.maker = functions.values.find((made) => made instanceof FunctionValue);
    for (const parameter of member.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, member)))
      initialize(
        placeOf(parameter, side.at),
        parameter.name.getText(),
        walk.variables.of(parameter),
        side,
        false,
        walk,
      );
    return;
  }
  const key = keyOfDefinition(member, walk);
  const field = heap.define(home, key, true);
  const wrapped = decorators.ofFunction(member, key, functions, side);
  if (ts.isAccessor(member)) field.add(accessorOf(member, wrapped, walk));
  else wrapped.into(field);
}

/** Depending on the target, TypeScript defines a field or assigns it. */
function initialize(place: Place, key: Key, cell: Cell, side: Side, isPrivate: boolean, { solver }: Constraints): void {
  if (isPrivate) cell.into(solver.heap.field(side.home, key));
  else solver.properties.store(place, { cell: side.selves }, key, { cell });
}

function defineAutoAccessor(
  member: ts.PropertyDeclaration,
  key: Key,
  initial: Cell,
  side: Side,
  decorators: Decorators,
  { solver }: Constraints,
): void {
  const { heap, externals } = solver;
  const storage = heap.cell();
  const [get, set] = [
    new Native(heap.graph, member.name, ({ result }) => storage.into(result)),
    new Native(heap.graph, member, (call) => solver.everyArgument(call).into(storage)),
  ].map((native) => {
    native.prototypes.add(externals.prototypeNamed("Function"));
    return native.cell;
  });
  const decorated = decorators.ofAutoAccessor(member, key, { get, set, initial }, side);
  decorated.initial.into(storage);
  heap.define(side.home, key, true).add(new Accessor(heap.graph, decorated.get, decorated.set));
}
