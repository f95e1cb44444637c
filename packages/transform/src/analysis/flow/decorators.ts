// What decorators make of a class and its members, in the standard form and in the legacy one.
// A decorator may return nothing, so what it is given always stays among the results.
import { ts } from "ts-morph";
import type { Side } from "./classes.js";
import type { Constraints } from "./constraints.js";
import { placeOf } from "./events.js";
import { type Cell, EMPTY } from "./graph.js";
import { isTrusted } from "../trust.js";
import { defineProperty } from "./reflection-rules.js";
import { type Key, Native } from "./values.js";

interface AutoAccessor {
  readonly get: Cell;
  readonly set: Cell;
  readonly initial: Cell;
}

export class Decorators {
  readonly #isLegacy: boolean;

  constructor(
    private readonly walk: Constraints,
    private readonly owner: ts.ClassLikeDeclaration,
  ) {
    this.#isLegacy = walk.solver.program.project.getCompilerOptions().experimentalDecorators ?? false;
  }

  ofClass(value: Cell, side: Side): Cell {
    return this.#chain(this.owner, value, (current, apply) =>
      apply(this.#isLegacy ? [current] : [current, this.#context(this.owner, side)]),
    );
  }

  ofParameters({ parameters }: ts.FunctionLikeDeclaration, { home }: Side): void {
    const primitive = this.walk.solver.externals.primitive.cell;
    for (const parameter of parameters)
      this.#chain(parameter, EMPTY, (_, apply) => apply([home.cell, primitive, primitive]));
  }

  /** A method, a getter or a setter. */
  ofFunction(member: ts.FunctionLikeDeclaration, key: Key, functions: Cell, side: Side): Cell {
    if (!this.#isLegacy)
      return this.#chain(member, functions, (current, apply) => apply([current, this.#context(member, side)]));
    this.#describe(
      member,
      key,
      { [ts.isGetAccessor(member) ? "get" : ts.isSetAccessor(member) ? "set" : "value"]: functions },
      side,
    );
    return functions;
  }

  /** Returns the field's first values. */
  ofField(member: ts.PropertyDeclaration, key: Key, initial: Cell, side: Side): Cell {
    if (this.#isLegacy) this.#describe(member, key, undefined, side);
    if (this.#isLegacy) return initial;
    return this.#chain(member, initial, (current, apply) =>
      this.#initialize(member, apply([EMPTY, this.#context(member, side)]), [current], side),
    );
  }

  ofAutoAccessor(
    member: ts.PropertyDeclaration,
    key: Key,
    { get, set, initial }: AutoAccessor,
    side: Side,
  ): AutoAccessor {
    if (this.#isLegacy) this.#describe(member, key, { get, set }, side);
    if (this.#isLegacy || !ts.getDecorators(member)) return { get, set, initial };
    const pairs = this.#chain(member, this.#object(member, { get, set }), (current, apply) =>
      apply([current, this.#context(member, side)]),
    );
    const part = (name: string): Cell =>
      this.walk.solver.properties.load(placeOf(member, this.owner), { cell: pairs }, name);
    const values = this.walk.solver.heap.cell();
    for (const cell of [initial, this.#initialize(member, part("init"), [values], side)]) cell.into(values);
    return { get: part("get"), set: part("set"), initial: values };
  }

  /** Applies the node's decorators, the innermost first. */
  #chain(node: ts.Node, start: Cell, step: (current: Cell, apply: (args: Cell[]) => Cell) => Cell): Cell {
    const { walk } = this;
    const { solver } = walk;
    const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
    return decorators.reduceRight((current, { expression }) => {
      const callee = { cell: walk.expression(expression) };
      const apply = (args: Cell[]): Cell =>
        solver.call(placeOf(expression, this.owner), { callee, args: args.map((cell) => ({ cell })) }).result;
      const replacement = step(current, apply);
      const isHarmless = isTrusted(
        solver.program,
        ts.isCallExpression(expression) ? expression.expression : expression,
      );
      const next = solver.heap.cell();
      current.into(next);
      replacement.each((value) => void ((isHarmless && value.isOpen) || next.add(value)));
      return next;
    }, start);
  }

  /** A legacy decorator changes the member's descriptor, or returns another. */
  #describe(member: ts.Node, key: Key, parts: Record<string, Cell> | undefined, { home }: Side): void {
    const { solver } = this.walk;
    const start = parts ? this.#object(member, parts) : EMPTY;
    const descriptors = this.#chain(member, start, (current, apply) =>
      apply([home.cell, solver.externals.primitive.cell, current]),
    );
    if (descriptors !== start) defineProperty(solver, placeOf(member, this.owner), home.cell, key, descriptors);
  }

  #object(node: ts.Node, parts: Record<string, Cell>): Cell {
    const { heap } = this.walk.solver;
    const object = heap.object(node);
    for (const [key, cell] of Object.entries(parts)) cell.into(heap.define(object, key, true));
    return object.cell;
  }

  #context(node: ts.Node, side: Side): Cell {
    const { solver } = this.walk;
    const { heap, externals } = solver;
    const added = heap.cell();
    this.#initialize(node, added, [], side);
    const addInitializer = new Native(heap.graph, this.owner, (call) => solver.everyArgument(call).into(added)).cell;
    const [name, metadata] = [externals.primitive.cell, externals.unseen.cell];
    return this.#object(node, { addInitializer, name, metadata, access: externals.foreign.cell });
  }

  /** Calls functions as each object is made. */
  #initialize(node: ts.Node, functions: Cell, args: Cell[], { at, selves }: Side): Cell {
    const shape = { callee: { cell: functions }, receiver: { cell: selves }, args: args.map((cell) => ({ cell })) };
    return this.walk.solver.call(placeOf(node, at), shape).result;
  }
}
