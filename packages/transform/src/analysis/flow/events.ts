// What the analysis notes down as it goes: the code that evaluating a node may run.
import type { ts } from "ts-morph";
import type { Cell } from "./graph.js";
import type { Key, Value } from "./values.js";

/** Values, and the expression that has them if there is one. */
export interface Operand {
  readonly cell: Cell;
  readonly node?: ts.Expression;
}

export interface Place {
  /** What the event is filed under: the node, or for a class's initializers, its list of members. */
  readonly at: object;
  readonly node: ts.Node;
  /** The built-in and bound functions through which it is reached. */
  readonly through: readonly Value[];
}

export interface Arguments {
  readonly args: readonly Operand[];
  /** Any number of further ones. */
  readonly rest?: Cell;
}

export interface CallShape extends Arguments {
  /** The functions, unless it calls a member. */
  readonly callee?: Operand;
  /** The member of `receiver` that it calls, reads or assigns. */
  readonly key?: Key;
  readonly receiver?: Operand;
  readonly isNew?: boolean;
  /** What the source spells out as the callee, where it spells the call out. */
  readonly spelled?: ts.Expression;
}

export interface Call extends CallShape {
  readonly kind: "call";
  readonly place: Place;
  readonly result: Cell;
  /** For each function, the objects that it gets as `this`. */
  readonly targets: Map<Value, Cell>;
  /** The base classes that get the arguments for want of a constructor. */
  inherited?: Set<Value>;
}

/** What is done to a value that can run its methods, and needs nothing back from them but primitives. */
export type Use =
  | "convert"
  /** May be made a property's key. */
  | "key"
  /** Converts its items too. */
  | "join"
  /** Is the right side of `instanceof`. */
  | "test"
  | "serialize"
  | "inspect"
  /** Looks at its keys, which only a proxy notices. */
  | "reflect";

interface Operation {
  readonly place: Place;
  readonly operand: Operand;
}

export type Event =
  | Call
  | (Operation & { readonly kind: "use"; readonly use: Use })
  /** `maker` is the method that gave the iterator, if it is not the operand itself. */
  | (Operation & { readonly kind: "advance"; readonly iterator: Value; readonly maker?: Value })
  /** A member of an open value is read or assigned, or the value is iterated. */
  | (Operation & {
      readonly kind: "open";
      readonly object: Value;
      readonly key: Key;
      readonly role: "get" | "set" | "iterate";
    });

export function placeOf(node: ts.Node, at: object = node): Place {
  return { at, node, through: [] };
}

/** For work that no block can be answerable for. */
export const NOWHERE = {};
