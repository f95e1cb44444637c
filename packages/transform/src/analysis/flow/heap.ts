// The properties of abstract objects, and how a key is looked up along their prototypes.
import type { ts } from "ts-morph";
import { memoize } from "../syntax.js";
import type { Externals } from "./externals.js";
import { Cell, EMPTY, type Graph } from "./graph.js";
import { ANY, External, FunctionValue, type Key, KEYS, OpenPrototype, Value } from "./values.js";

/** Whether reading `wanted` can find what was put under `key`. */
function finds(wanted: Key, key: Key): boolean {
  if (wanted === key) return true;
  if (wanted === KEYS || key === KEYS) return false;
  return key === ANY ? wanted !== "prototype" : wanted === ANY && key !== "constructor" && key !== "prototype";
}

export class Heap {
  constructor(
    readonly graph: Graph,
    readonly externals: Externals,
  ) {}

  cell(...values: Value[]): Cell {
    return new Cell(this.graph, ...values);
  }

  union(cells: readonly Cell[]): Cell {
    const distinct = [...new Set(cells)].filter((cell) => cell !== EMPTY);
    if (distinct.length < 2) return distinct[0] ?? EMPTY;
    const all = this.cell();
    for (const cell of distinct) cell.into(all);
    return all;
  }

  object(node: ts.Node, builtIn: string = "Object"): Value {
    return this.externals.instanceOf(this.externals.prototypeNamed(builtIn), node);
  }

  /** An own property. It may hold accessors as well as values. */
  field(object: Value, key: Key): Cell {
    let field = object.fields.get(key);
    if (field) return field;
    object.fields.set(key, (field = this.cell()));
    const lookups = key === ANY ? (object.lookups?.keys() ?? []) : [key, ANY];
    for (const wanted of lookups) {
      const lookup = object.lookups?.get(wanted);
      if (lookup && finds(wanted, key)) field.into(lookup);
    }
    for (const listener of [...(object.fieldListeners ?? [])]) listener(key, field);
    return field;
  }

  /** A property that the object has from the start. Call it before anything is looked up in the object. */
  define(object: Value, key: Key, isMethod: boolean = false): Cell {
    if (key !== ANY) (object.defined ??= new Map()).set(key, isMethod);
    return this.field(object, key);
  }

  eachField(object: Value, listener: (key: Key, field: Cell) => void): void {
    (object.fieldListeners ??= []).push(listener);
    for (const [key, field] of [...object.fields]) listener(key, field);
  }

  /** The values and accessors that the object has under the key, or inherits. */
  members(object: Value, key: Key): Cell {
    const { externals } = this;
    if (object.isOpen) return object.cell;
    if (object.kind === "primitive") return externals.memberOfPrimitive(key).cell;
    if (key === "__proto__") return object.prototypes;
    let found = object.lookups?.get(key);
    if (found) return found;
    (object.lookups ??= new Map()).set(key, (found = this.cell()));

    if (key === "prototype" && object instanceof FunctionValue) this.define(object, key).add(this.object(object.node));
    for (const own of key === ANY ? object.fields.keys() : [key, ANY])
      if (finds(key, own)) object.fields.get(own)?.into(found);
    const builtIn = object instanceof External ? externals.memberOf(object, key) : undefined;
    if (builtIn) found.add(builtIn);
    if (object.kind === "shared") {
      found.add(object);
      const ofPrimitive = externals.memberOfPrimitive(key);
      if (ofPrimitive instanceof External) found.add(ofPrimitive);
    }
    if (!object.defined?.has(key))
      object.prototypes.each((prototype) => {
        if (prototype.isOpen && key !== KEYS) found.add(this.#inheritedFrom(prototype));
        this.graph.later(() => this.members(prototype, key).into(found));
      });
    return found;
  }

  readonly #inheritedFrom = memoize((open: Value) => new OpenPrototype(this.graph, open));

  /** As `members`, once the analysis is over. */
  settledMembers(object: Value, key: Key): Value[] {
    const found = new Set<Value>();
    const chain = new Set([object]);
    for (const owner of chain) {
      for (const own of key === ANY ? owner.fields.keys() : [key, ANY])
        if (finds(key, own)) for (const value of owner.fields.get(own)?.values ?? []) found.add(value);
      if (!owner.defined?.has(key)) for (const prototype of owner.prototypes.values) chain.add(prototype);
    }
    return [...found];
  }
}

/** The prototype of a shared class. There may be any number, and none may be lost. */
export class SharedPrototype extends Value {
  override get canBeLost(): boolean {
    return false;
  }
}
