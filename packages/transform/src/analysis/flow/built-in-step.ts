// One call of one built-in, with the operations that its rule is written in.
import type { Call, CallShape, Operand, Place, Use } from "./events.js";
import { type Cell, EMPTY } from "./graph.js";
import type { Solver } from "./solver.js";
import { External, INDEX, type Key, type Value } from "./values.js";

export class Step {
  readonly place: Place;
  readonly receiver: Operand;
  readonly primitive: Cell;

  /** `target` is the built-in itself, or an open or shared value whose member it is. */
  constructor(
    readonly solver: Solver,
    readonly call: Call,
    readonly target: Value,
    receivers: Cell,
  ) {
    this.place = solver.through(call, target);
    this.receiver = { cell: receivers, node: call.receiver?.node };
    this.primitive = solver.externals.primitive.cell;
  }

  arg(position: number): Operand {
    return this.call.args[position] ?? { cell: this.call.rest ?? EMPTY };
  }

  /** The arguments from this position on. */
  args(from: number = 0): Operand[] {
    const { args, rest } = this.call;
    return [...args.slice(from), ...(rest ? [{ cell: rest }] : [])];
  }

  get(from: Operand | Cell, key: Key = INDEX): Cell {
    return this.solver.properties.load(this.place, operandOf(from), key);
  }

  /** Of what is like an array. */
  itemsOfList(list: Operand | Cell): Cell {
    this.get(list, "length");
    return this.get(list);
  }

  put(into: Operand | Cell, key: Key, ...values: (Operand | Cell)[]): void {
    this.solver.properties.store(this.place, operandOf(into), key, { cell: this.union(values) });
  }

  union(values: (Operand | Cell)[]): Cell {
    return this.solver.heap.union(values.map((value) => operandOf(value).cell));
  }

  iterate(iterable: Operand | Cell): Cell {
    return this.solver.protocols.iterate(this.place, operandOf(iterable));
  }

  use(use: Use, operands: (Operand | Cell)[]): void {
    for (const operand of operands) this.solver.use(this.place, use, operandOf(operand));
  }

  invoke(callee: Operand, args: (Operand | Cell)[], more: Partial<CallShape> = {}): Cell {
    if (callee.cell === EMPTY || callee.cell === this.primitive) return EMPTY;
    return this.solver.call(this.place, { ...more, callee, args: args.map(operandOf) }).result;
  }

  returns(...values: (Operand | Cell)[]): void {
    for (const value of values) operandOf(value).cell.into(this.call.result);
  }

  list(...items: Cell[]): Cell {
    const list = this.solver.heap.object(this.place.node, "Array").cell;
    this.put(list, INDEX, ...items);
    return list;
  }

  /**
   * Returns what the built-in is declared to, with `items` in it, and gives the objects among that. For a base class,
   * they are the objects under construction. `builtIn` is their class where no declaration is at hand.
   */
  makes(builtIn: string | undefined, ...items: Cell[]): Cell {
    const { call, target, solver } = this;
    const { externals, heap } = solver;
    const isBase = call.isNew && (call.receiver !== undefined || call.inherited?.has(target));
    const made = isBase ? this.receiver.cell : heap.cell();
    const declared =
      target instanceof External
        ? externals.resultsOf(target, call.isNew ?? false)
        : [builtIn ? externals.prototypeNamed(builtIn) : target];
    for (const result of isBase ? [] : declared)
      made.add(result instanceof External ? externals.instanceOf(result, this.place.node) : result);
    if (items.length > 0) this.put(made, INDEX, ...items);
    if (!isBase) this.returns(made, target.isOpen ? target.cell : EMPTY);
    return made;
  }
}

function operandOf(value: Operand | Cell): Operand {
  return "cell" in value ? value : { cell: value };
}
