// The two protocols that yield values: iteration and `await`.
import { behaviourOf } from "../built-ins/catalogue.js";
import type { Call, Operand, Place } from "./events.js";
import type { Cell } from "./graph.js";
import type { Solver } from "./solver.js";
import { External, FunctionValue, INDEX, type Key, KEYS, type Value } from "./values.js";

export class Protocols {
  constructor(private readonly solver: Solver) {}

  /** The items that iterating gives. */
  iterate(place: Place, operand: Operand, protocols: readonly Key[] = ["@iterator"]): Cell {
    const { heap } = this.solver;
    const items = heap.cell();
    const seen = new Set<Value>();
    const calls = new Map<Value, Call>();
    const advance = (iterator: Value, maker?: Value): void => {
      if (iterator.isOpen) {
        this.solver.record({ kind: "open", place, operand, object: iterator, key: "@iterator", role: "iterate" });
        return items.add(iterator);
      }
      if (iterator.kind === "iterator") {
        this.solver.record({ kind: "advance", place, operand, iterator, maker });
        return heap.members(iterator, INDEX).into(items);
      }
      if (seen.has(iterator) || !seen.add(iterator)) return;
      const [next] = ["next", "return"].map((key) =>
        this.solver.properties.callMember(place, { receiver: { cell: iterator.cell }, key, args: [] }),
      );
      this.solver.properties.load(place, { cell: this.awaited(next.result) }, "value").into(items);
    };
    const viaMethod = (key: Key, method: Value, object: Value): void => {
      if (method.isOpen) return advance(method);
      if (method instanceof External) return this.#itemsOfBuiltIn(place, object, method).into(items);
      if (method.kind === "shared" || method.kind === "primitive") return;
      if (!calls.has(method)) {
        calls.set(method, this.solver.open(place, { receiver: operand, key, args: [] }));
        calls.get(method)!.result.each((iterator) => advance(iterator, method));
      }
      this.solver.dispatch(calls.get(method)!, method, object);
    };
    const iterables = heap.cell();
    operand.cell.each((object) =>
      object.isOpen || object.kind === "iterator" ? advance(object) : iterables.add(object),
    );
    for (const key of protocols)
      this.solver.properties.lookUp(place, { ...operand, cell: iterables }, key, undefined, (method, object) =>
        viaMethod(key, method, object),
      );
    return items;
  }

  #itemsOfBuiltIn(place: Place, object: Value, method: External): Cell {
    const { heap } = this.solver;
    if (object.kind === "shared" || object.kind === "primitive") return object.cell;
    const values = this.solver.properties.load(place, { cell: object.cell }, INDEX);
    if (behaviourOf(method.origin).rule !== "iteratesEntries") return values;
    const pair = heap.object(place.node, "Array");
    for (const part of [values, heap.members(object, KEYS)]) part.into(heap.field(pair, INDEX));
    return pair.cell;
  }

  /** What `await` gives. */
  awaited(cell: Cell): Cell {
    const { heap, escapes, externals } = this.solver;
    const [result, all] = [heap.cell(), heap.cell()];
    cell.into(all);
    all.each((value) => {
      if (value.kind === "promise") return heap.members(value, INDEX).into(all);
      result.add(value);
      if (!value.canBeLost) return;
      heap.members(value, "then").each((method) => {
        if (!(method instanceof FunctionValue)) return;
        escapes.value(value, externals.foreign);
        result.add(externals.foreign);
      });
    });
    return result;
  }
}
