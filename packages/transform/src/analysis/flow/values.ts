// The abstract values. One stands for all the objects that one place in the source makes.
import type { ts } from "ts-morph";
import type { Origin } from "../built-ins/origins.js";
import type { Call } from "./events.js";
import { Cell, EMPTY, type Graph } from "./graph.js";

/** A property's name, `@iterator` and the like for a symbol, or one of the three below. */
export type Key = string;
/** Any number. It also holds the items of a Set, an iterator and a promise, and the values of a Map. */
export const INDEX: Key = "[index]";
/** A key that is computed. */
export const ANY: Key = "[any]";
/** The keys of a Map, and what is sent to a generator. No computed key reaches it. */
export const KEYS: Key = "[keys]";

export type Kind =
  | "primitive"
  /** A shared object, or a primitive from shared memory. Another thread may have made it, so only its type tells more. */
  | "shared"
  /** From code that the compiler cannot see. It may be anything, also what has escaped to such code. */
  | "foreign"
  /** The project's own or, in a library, its application's, by a way that was not followed. It keeps to its type. */
  | "unseen"
  | "object"
  | "iterator"
  | "promise";

export class Value {
  readonly cell: Cell = new Cell(undefined, this);
  readonly fields = new Map<Key, Cell>();
  /** The keys that it is certain to have, which hide those of its prototype, and whether each is a method. */
  defined: Map<Key, boolean> | undefined;
  lookups: Map<Key, Cell> | undefined;
  fieldListeners: ((key: Key, field: Cell) => void)[] | undefined;
  /** The open values as which it may come back. */
  readonly escapedAs: Value[] = [];
  /** A full cell has given it up, so wherever the unseen value is, that stands for it. */
  isLost = false;
  /** An assignment may have given it a length that no memory backs. */
  mayBeSparse = false;
  readonly prototypes: Cell;

  constructor(
    graph: Graph,
    readonly kind: Kind,
    readonly node?: ts.Node,
  ) {
    this.prototypes = new Cell(graph);
  }

  /** Whether it stands for objects of which the analysis knows nothing. */
  get isOpen(): boolean {
    return this.kind === "foreign" || this.kind === "unseen";
  }

  /** Whether an open value can stand for it. */
  get canBeLost(): boolean {
    return this.kind === "object" || this.kind === "iterator" || this.kind === "promise";
  }
}

export class FunctionValue extends Value {
  declare readonly node: ts.FunctionLikeDeclaration;
  readonly parameters: Cell[] = [];
  /** The items of its rest parameter. */
  rest: Cell | undefined;
  /** The items of its `arguments`. */
  all: Cell | undefined;
  readonly result: Cell;
  isCalled = false;

  /** `self` is its `this`. An arrow function has none. */
  constructor(
    graph: Graph,
    node: ts.FunctionLikeDeclaration,
    readonly self: Cell | undefined,
  ) {
    super(graph, "object", node);
    this.result = new Cell(graph);
  }
}

export class ClassValue extends Value {
  declare readonly node: ts.ClassLikeDeclaration;
  /** Its instances, and those of its subclasses. */
  readonly self: Cell;
  maker: FunctionValue | undefined;

  constructor(
    graph: Graph,
    node: ts.ClassLikeDeclaration,
    readonly instance: Value,
    readonly base: Cell | undefined,
  ) {
    super(graph, "object", node);
    this.self = new Cell(graph);
  }
}

/** Lies in a field, in place of a value. */
export class Accessor extends Value {
  /** With `trapped`, these are a proxy's traps, and that is its target. */
  constructor(
    graph: Graph,
    readonly getters: Cell,
    readonly setters: Cell,
    readonly trapped?: Cell,
  ) {
    super(graph, "object");
  }

  override get canBeLost(): boolean {
    return false;
  }
}

/** Among the members of an object that inherits from an open value, which may have any accessor. */
export class OpenPrototype extends Accessor {
  constructor(
    graph: Graph,
    readonly open: Value,
  ) {
    super(graph, EMPTY, EMPTY);
  }
}

/** Its prototypes are its targets. */
export class ProxyValue extends Value {
  constructor(
    graph: Graph,
    node: ts.Node,
    /** The traps for a call and for `new`. */
    readonly callTraps: Cell,
    /** Those for anything but a call, a read and an assignment. */
    readonly otherTraps: Cell,
  ) {
    super(graph, "object", node);
  }
}

/** A function that has no code in the source, such as a bound one. */
export class Native extends Value {
  constructor(
    graph: Graph,
    node: ts.Node,
    readonly run: (call: Call, receivers: Cell) => void,
    /** The functions that it calls. */
    readonly targets?: Cell,
  ) {
    super(graph, "object", node);
  }
}

/** A function, an object or a prototype of the language, the host or tstm. */
export class External extends Value {
  constructor(
    graph: Graph,
    readonly origin: Origin,
    readonly type: ts.Type | undefined,
    readonly symbol?: ts.Symbol,
  ) {
    super(graph, "object");
  }

  override get canBeLost(): boolean {
    return false;
  }
}

/** Whichever method of a built-in class a computed key picks. */
export function isAnyMethod(value: Value): boolean {
  return value instanceof External && value.type === undefined;
}
