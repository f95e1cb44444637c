// What follows when a value gets to where the analysis cannot follow it: all that it holds may be called, with anything.
import { ts } from "ts-morph";
import { addTo, memoize } from "../syntax.js";
import { type Call, placeOf } from "./events.js";
import type { Cell } from "./graph.js";
import type { Solver } from "./solver.js";
import { Accessor, ClassValue, External, FunctionValue, INDEX, type Key, ProxyValue, type Value } from "./values.js";

/** Stands for the code behind a callee that is not proved. It calls every function that has escaped. */
export const ESCAPED: ts.Node = ts.factory.createEmptyStatement();

export class Escapes {
  /** By key, the functions and accessors of the objects that have escaped. */
  readonly members = new Map<Key, Value[]>();

  constructor(private readonly solver: Solver) {}

  /** `open` is the value as which they may come back. */
  cell(cell: Cell, open: Value): void {
    if (cell.isConstant) cell.each((value) => this.value(value, open));
    else if (!this.#escapedCells(open).has(cell) && this.#escapedCells(open).add(cell))
      cell.each((value) => this.value(value, open));
  }

  readonly #escapedCells = memoize((_: Value) => new Set<Cell>());

  value(value: Value, open: Value): void {
    const holdsNothing = value.isOpen || value.kind === "primitive" || value.kind === "shared";
    if (holdsNothing || value instanceof External || value.escapedAs.includes(open)) return;
    value.escapedAs.push(open);
    this.solver.heap.graph.later(() => this.#escape(value, open));
  }

  #escape(value: Value, open: Value): void {
    const { heap } = this.solver;
    if (value instanceof Accessor) return [value.getters, value.setters].forEach((cell) => this.cell(cell, open));
    this.#call(value, open);
    this.cell(value.prototypes, open);
    if (value instanceof ProxyValue) this.cell(value.otherTraps, open);
    const isFirst = value.escapedAs[0] === open;
    heap.field(value, INDEX);
    heap.eachField(value, (key, field) => {
      if (key === "constructor") return;
      this.cell(field, open);
      // A method that is replaced is a case of its own: a decorator, or an assignment that the analysis sees.
      if (!value.defined?.get(key) && key !== "prototype") field.add(open);
      if (isFirst)
        field.each((member) => {
          if (member instanceof Accessor || member instanceof FunctionValue) addTo(this.members, key, member);
        });
    });
  }

  #call(value: Value, open: Value): void {
    const isClass = value instanceof ClassValue;
    const isMethod = value instanceof FunctionValue && ts.isClassElement(value.node);
    // A method has its class's instances as `this` already. Only an application's subclass adds to them.
    const receiver = isClass || (isMethod && open.kind === "foreign") ? undefined : open;
    if (isClass && open.kind === "unseen") value.self.add(open);
    this.solver.dispatch(this.#callsBy(open)[Number(isClass)], value, receiver);
  }

  readonly #callsBy = memoize((open: Value): Call[] =>
    [false, true].map((isNew) => {
      const call = this.solver.open(placeOf(ESCAPED), { args: [], rest: open.cell, isNew });
      this.cell(call.result, open);
      return call;
    }),
  );
}
