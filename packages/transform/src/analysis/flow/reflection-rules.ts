// How values flow through the built-ins that work on any object or function.
import type { Rule } from "../built-ins/behaviour.js";
import type { Step } from "./built-in-step.js";
import { type CallShape, NOWHERE, type Operand, type Place } from "./events.js";
import { type Cell, EMPTY } from "./graph.js";
import { keyOfExpression } from "./keys.js";
import type { Solver } from "./solver.js";
import { Accessor, ANY, type Key, Native, ProxyValue, type Value } from "./values.js";

const OTHER_TRAPS = `has deleteProperty ownKeys defineProperty getOwnPropertyDescriptor getPrototypeOf setPrototypeOf
  isExtensible preventExtensions`.split(/\s+/);

function keyAt(step: Step, position: number): Key {
  const { node } = step.arg(position);
  return node ? keyOfExpression(node, step.solver.program) : ANY;
}

/** Gives the objects what a property descriptor describes. */
export function defineProperty(solver: Solver, place: Place, objects: Cell, key: Key, descriptors: Cell): void {
  const { heap, escapes } = solver;
  const [value, getters, setters] = ["value", "get", "set"].map((part) =>
    solver.properties.load(place, { cell: descriptors }, part),
  );
  const members = heap.cell();
  const accessor = new Accessor(heap.graph, getters, setters);
  value.into(members);
  for (const functions of [getters, setters]) functions.each(() => members.add(accessor));
  objects.each((object) => {
    if (object.isOpen) escapes.cell(members, object);
    else if (object.kind !== "primitive") members.into(heap.field(object, key));
  });
}

function defineAll(step: Step, objects: Cell, descriptors: Operand): void {
  const { solver, place } = step;
  solver.properties.eachProperty(place, descriptors, (key, descriptor) =>
    defineProperty(solver, place, objects, key, descriptor),
  );
}

function ownValues(step: Step): Cell {
  const values = step.solver.heap.cell();
  step.solver.properties.eachProperty(step.place, step.arg(0), (_, value) => value.into(values));
  return values;
}

function forward(step: Step, callee: Operand, shape: CallShape): void {
  step.solver.call(step.place, { ...shape, callee }, step.call.result);
}

export const REFLECTION_RULES = {
  assigns(step) {
    for (const source of step.args(1))
      step.solver.properties.eachProperty(step.place, source, (key, value) => step.put(step.arg(0), key, value));
    step.returns(step.arg(0));
  },
  gets: (step) => step.returns(step.get(step.arg(0), keyAt(step, 1))),
  sets(step) {
    step.put(step.arg(0), keyAt(step, 1), step.arg(2));
    step.returns(step.primitive);
  },
  defines(step) {
    defineProperty(step.solver, step.place, step.arg(0).cell, keyAt(step, 1), step.arg(2).cell);
    step.use("reflect", [step.arg(0)]);
    step.returns(step.arg(0));
  },
  definesAll(step) {
    defineAll(step, step.arg(0).cell, step.arg(1));
    step.use("reflect", [step.arg(0)]);
    step.returns(step.arg(0));
  },
  describes(step) {
    const { heap } = step.solver;
    const descriptor = heap.object(step.place.node);
    const [value, get, set] = ["value", "get", "set"].map((part) => heap.define(descriptor, part));
    const isOne = step.call.args.length > 1;
    step.arg(0).cell.each((object) =>
      heap.members(object, isOne ? keyAt(step, 1) : ANY).each((member) => {
        if (!(member instanceof Accessor))
          return (member.isOpen ? [value, get, set] : [value]).forEach((part) => part.add(member));
        member.getters.into(get);
        member.setters.into(set);
      }),
    );
    step.use("reflect", [step.arg(0)]);
    if (isOne) step.returns(descriptor.cell);
    else step.put(step.makes("Object"), ANY, descriptor.cell);
  },
  values: (step) => void step.makes("Array", ownValues(step)),
  entries: (step) => void step.makes("Array", step.list(step.primitive, ownValues(step))),
  creates(step) {
    const made = step.solver.heap.object(step.place.node);
    step.arg(0).cell.into(made.prototypes);
    defineAll(step, made.cell, step.arg(1));
    step.returns(made.cell);
  },
  getsPrototype(step) {
    step.use("reflect", [step.arg(0)]);
    step.returns(step.get(step.arg(0), "__proto__"));
  },
  setsPrototype(step) {
    step.put(step.arg(0), "__proto__", step.arg(1));
    step.returns(step.arg(0));
  },
  inherits: (step) => step.put(step.get(step.arg(0), "prototype"), "__proto__", step.get(step.arg(1), "prototype")),
  proxies(step) {
    const { solver } = step;
    const { heap } = solver;
    const [target, handler] = [step.arg(0).cell, step.arg(1)];
    const traps = (...names: string[]): Cell => step.union(names.map((name) => step.get(handler, name)));
    const proxy = new ProxyValue(heap.graph, step.place.node, traps("apply", "construct"), traps(...OTHER_TRAPS));
    solver.proxies.push(proxy);
    target.into(proxy.prototypes);
    heap.field(proxy, ANY).add(new Accessor(heap.graph, traps("get"), traps("set"), target));
    const args = [{ cell: target }, { cell: step.primitive }];
    const shape = { callee: { cell: proxy.otherTraps }, receiver: handler, args, rest: solver.externals.unseen.cell };
    solver.call({ ...step.place, at: NOWHERE }, shape);
    if (step.call.isNew) step.returns(proxy.cell);
    else step.put(step.makes("Object"), "proxy", proxy.cell);
  },

  calls: (step) =>
    forward(step, step.receiver, { receiver: step.arg(0), args: step.call.args.slice(1), rest: step.call.rest }),
  applies: (step) =>
    forward(step, step.receiver, { receiver: step.arg(0), args: [], rest: step.itemsOfList(step.arg(1)) }),
  appliesFirst: (step) =>
    forward(step, step.arg(0), { receiver: step.arg(1), args: [], rest: step.itemsOfList(step.arg(2)) }),
  constructs: (step) => forward(step, step.arg(0), { isNew: true, args: [], rest: step.itemsOfList(step.arg(1)) }),
  binds(step) {
    const { solver, call } = step;
    const targets = solver.heap.cell();
    const before = call.args.slice(1).map(({ cell }) => ({ cell }));
    // Binding a bound function again changes nothing, as after `this.f = this.f.bind(this)`.
    const isSame = (target: Value): boolean =>
      target instanceof Native && !!target.targets && before.length === 0 && !call.rest;
    step.receiver.cell.each((target) => (isSame(target) ? call.result : targets).add(target));
    const bound: Native = new Native(
      solver.heap.graph,
      step.place.node,
      (outer) => {
        const given = call.rest
          ? { args: before, rest: step.union([call.rest, solver.everyArgument(outer)]) }
          : { args: [...before, ...outer.args], rest: outer.rest };
        const receiver = outer.isNew ? undefined : { cell: step.arg(0).cell };
        const shape = { callee: { cell: targets }, receiver, isNew: outer.isNew, ...given };
        solver.call(solver.through(outer, bound), shape, outer.result);
      },
      targets,
    );
    bound.prototypes.add(solver.externals.prototypeNamed("Function"));
    step.returns(bound.cell);
  },
  runs(step) {
    for (const body of step.args()) step.returns(step.invoke(body, [], { rest: step.solver.externals.unseen.cell }));
  },
  defers(step) {
    step.solver.call({ ...step.place, at: NOWHERE }, { callee: step.arg(0), args: [], rest: EMPTY });
  },
} satisfies Partial<Record<Rule, (step: Step) => void>>;
