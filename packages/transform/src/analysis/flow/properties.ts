// Reading, assigning and calling a property, with the accessors and the traps that this runs.
import { ts } from "ts-morph";
import type { Call, CallShape, Operand, Place } from "./events.js";
import type { Cell } from "./graph.js";
import type { Solver } from "./solver.js";
import {
  Accessor,
  ANY,
  External,
  INDEX,
  isAnyMethod,
  type Key,
  KEYS,
  OpenPrototype,
  ProxyValue,
  type Value,
} from "./values.js";

export class Properties {
  constructor(private readonly solver: Solver) {}

  /** `owners` are where the member is looked up, if not in the receiver. */
  callMember(place: Place, shape: CallShape & { readonly receiver: Operand; readonly key: Key }, owners?: Cell): Call {
    const { receiver, key } = shape;
    const call = this.solver.open(place, shape);
    this.lookUp(place, receiver, key, owners, (target, object) => {
      const receivers = this.solver.dispatch(call, target, owners ? undefined : object);
      if (owners && receivers) receiver.cell.into(receivers);
    });
    return call;
  }

  load(place: Place, objects: Operand, key: Key, owners?: Cell): Cell {
    const result = this.solver.heap.cell();
    // Without its type, a computed key that is only read is taken for an index. If not, its callee has no value, and warns.
    const isIndex = key === ANY && ts.isElementAccessExpression(place.node) && !this.solver.isTyped(place.node);
    this.lookUp(place, objects, key, owners, (value) => void ((isIndex && isAnyMethod(value)) || result.add(value)));
    return result;
  }

  lookUp(
    place: Place,
    receiver: Operand,
    key: Key,
    owners: Cell | undefined,
    found: (value: Value, object: Value) => void,
  ): void {
    let accessors: Map<Accessor, Call> | undefined;
    (owners ?? receiver.cell).each((object) => {
      this.#touch(place, receiver, object, key, "get");
      this.solver.heap.members(object, key).each((member) => {
        if (member instanceof OpenPrototype) return this.#touch(place, receiver, member.open, key, "get");
        if (!(member instanceof Accessor)) return found(member, object);
        const call = this.#access(
          (accessors ??= new Map()),
          member,
          place,
          { receiver, key, args: [] },
          owners,
          object,
        );
        call.result.each((value) => found(value, object));
      });
    });
  }

  store(place: Place, receiver: Operand, key: Key, value: Operand, owners?: Cell): void {
    const { heap, escapes, externals } = this.solver;
    let accessors: Map<Accessor, Call> | undefined;
    (owners ?? receiver.cell).each((object) => {
      this.#touch(place, receiver, object, key, "set");
      if (object.isOpen || object.kind === "primitive" || key === KEYS) return;
      heap.members(object, key).each((member) => {
        if (member instanceof OpenPrototype) this.#touch(place, receiver, member.open, key, "set");
        else if (member instanceof Accessor)
          this.#access((accessors ??= new Map()), member, place, { receiver, key, args: [value] }, owners, object);
      });
    });
    const written = new Set<Value>();
    const write = (object: Value): void => {
      if (object.kind === "primitive" || object.kind === "shared" || written.has(object)) return;
      written.add(object);
      if (object.isOpen) return escapes.cell(value.cell, object);
      value.cell.into(key === "__proto__" ? object.prototypes : heap.field(object, key));
      if (object instanceof External) escapes.cell(value.cell, externals.foreign);
      if (object instanceof ProxyValue) object.prototypes.each(write);
    };
    receiver.cell.each(write);
  }

  #touch(place: Place, operand: Operand, object: Value, key: Key, role: "get" | "set"): void {
    if (object.isOpen) this.solver.record({ kind: "open", place, operand, object, key, role });
    else if (object instanceof ProxyValue && (role === "set" || key === ANY || key === INDEX))
      this.solver.use(place, "reflect", { cell: object.cell, node: operand.node });
  }

  /** Calls the getter, or with an argument the setter. */
  #access(
    calls: Map<Accessor, Call>,
    accessor: Accessor,
    place: Place,
    shape: CallShape & { readonly receiver: Operand },
    owners: Cell | undefined,
    object: Value,
  ): Call {
    const { receiver, args } = shape;
    const { trapped } = accessor;
    if (!calls.has(accessor)) {
      const before = trapped ? [{ cell: trapped }, { cell: this.solver.externals.primitive.cell }] : [];
      const after = trapped ? [receiver] : [];
      calls.set(accessor, this.solver.open(place, { ...shape, args: [...before, ...args, ...after] }));
    }
    const call = calls.get(accessor)!;
    (args.length > 0 ? accessor.setters : accessor.getters).each((target) => {
      const receivers = this.solver.dispatch(call, target, owners ? undefined : object);
      if (owners && receivers) receiver.cell.into(receivers);
    });
    return call;
  }

  /** Calls `copy` with each own property of the objects. */
  eachProperty(place: Place, { cell, node }: Operand, copy: (key: Key, value: Cell) => void): void {
    const owners = new Map<Key, Cell>();
    const add = (object: Value, key: Key): void => {
      if (key === KEYS || key === "constructor" || key === "prototype") return;
      if (!owners.has(key)) {
        owners.set(key, this.solver.heap.cell());
        const values = this.solver.heap.cell();
        // A built-in's methods are inherited.
        this.lookUp(place, { cell: owners.get(key)!, node }, key, undefined, (value) => {
          if (!isAnyMethod(value)) values.add(value);
        });
        copy(key, values);
      }
      owners.get(key)!.add(object);
    };
    cell.each((object) => {
      if (object.kind === "shared") copy(ANY, object.cell);
      else if (object.isOpen || object instanceof External) add(object, ANY);
      else if (object.kind !== "primitive") this.solver.heap.eachField(object, (key) => add(object, key));
    });
  }
}
