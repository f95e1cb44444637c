// The objects and functions that the project does not define, as far as their declarations describe them.
import { ts } from "ts-morph";
import { originOfSymbol } from "../built-ins/origins.js";
import { propertyOf } from "../calls/members.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import { memoize } from "../syntax.js";
import type { Graph } from "./graph.js";
import { ANY, External, INDEX, type Key, KEYS, Value } from "./values.js";

const { SymbolFlags, TypeFlags } = ts;

export class Externals {
  readonly primitive: Value;
  readonly shared: Value;
  readonly foreign: Value;
  readonly unseen: Value;
  /** A built-in method that is picked by a computed key. */
  readonly #anyMethod: External;
  readonly #byDeclaration = new Map<ts.Node, Map<string, Value>>();
  readonly #prototypes = new Set<Value>();

  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly graph: Graph,
  ) {
    this.primitive = new Value(graph, "primitive");
    this.shared = new Value(graph, "shared");
    this.foreign = new Value(graph, "foreign");
    this.unseen = new Value(graph, "unseen");
    this.#anyMethod = new External(
      graph,
      { source: "package", module: undefined, owner: undefined, name: "" },
      undefined,
    );
  }

  /** What a name stands for that someone else has declared. */
  named(symbol: ts.Symbol | undefined, name: string | undefined = symbol?.name): Value {
    const declaration = symbol?.declarations?.[0];
    if (declaration === undefined) return this.foreign;
    let byName = this.#byDeclaration.get(declaration);
    if (byName === undefined) this.#byDeclaration.set(declaration, (byName = new Map()));
    if (!byName.has(name!)) byName.set(name!, this.#describe(symbol!, name!));
    return byName.get(name!)!;
  }

  #describe(symbol: ts.Symbol, name: string): Value {
    const { checker } = this.program;
    const origin = originOfSymbol(this.program, symbol, name);
    if (origin.source === "package") return this.foreign;
    const type = checker.getNonNullableType(checker.getTypeOfSymbol(symbol));
    if (this.types.isPrimitive(type) || type.flags & TypeFlags.ESSymbolLike) return this.primitive;
    if (name === "prototype" && type.symbol) return this.#prototypeOf(type.symbol);
    const isData =
      !(type.flags & (TypeFlags.Object | TypeFlags.Intersection)) ||
      (origin.source === "language" && symbol.flags & SymbolFlags.ClassMember) ||
      checker.isArrayLikeType(type);
    return isData && !this.types.isCallable(type) ? this.foreign : new External(this.graph, origin, type, symbol);
  }

  readonly #prototypeOf = memoize((symbol: ts.Symbol): External => {
    const { checker } = this.program;
    const isNamed = symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface);
    if (!isNamed || !symbol.declarations?.length) return this.prototypeNamed("Object");
    const origin = originOfSymbol(this.program, symbol, "prototype");
    const prototype = new External(this.graph, origin, checker.getDeclaredTypeOfSymbol(symbol));
    this.#prototypes.add(prototype);
    return prototype;
  });

  readonly prototypeNamed = memoize((name: string): External => {
    const symbol = this.program.checker.resolveName(name, undefined, SymbolFlags.Interface, false);
    return symbol ? this.#prototypeOf(symbol) : this.#anyMethod;
  });

  memberOf(object: External, key: Key): Value | undefined {
    const isPrototype = this.#prototypes.has(object);
    if (object.type === undefined || key === KEYS || (isPrototype && key === INDEX)) return undefined;
    if (key === ANY && isPrototype)
      return /^(Object|Function|RegExp|\w*Error)$/.test(object.type.symbol.name) ? undefined : this.#anyMethod;
    const property = propertyOf(object.type, key);
    if (property) return this.named(this.#resolved(property), key);
    const base = this.prototypeNamed(this.types.isCallable(object.type) ? "Function" : "Object");
    const inherited = base === object || key === ANY ? undefined : this.memberOf(base, key);
    return inherited ?? (isPrototype ? undefined : this.foreign);
  }

  #resolved(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & SymbolFlags.Alias ? this.program.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** A primitive's method. Those of one name do much the same on each kind. */
  readonly memberOfPrimitive = memoize((key: Key): Value => {
    const kinds = key === ANY || key === "constructor" ? [] : ["String", "Number"];
    const found = kinds.map((kind) => this.memberOf(this.prototypeNamed(kind), key));
    return found.find((member) => member instanceof External) ?? this.primitive;
  });

  /** The prototypes of the objects that the function is declared to return, and `primitive` or `shared`. */
  resultsOf(target: External, isNew: boolean): Value[] {
    return (isNew ? this.#constructed : this.#returned)(target);
  }

  readonly #constructed = memoize(({ type }: External) => this.#resultsOf(type?.getConstructSignatures()));
  readonly #returned = memoize(({ type }: External) => this.#resultsOf(type?.getCallSignatures()));

  #resultsOf(signatures: readonly ts.Signature[] = []): Value[] {
    const { types, program } = this;
    const results = signatures.flatMap((signature) => types.presentPartsOf(signature.getReturnType()));
    const values = results.map((type) => {
      if (types.isPrimitive(type) || type.flags & TypeFlags.ESSymbolLike) return this.primitive;
      if (types.isShared(type)) return this.shared;
      if (program.checker.isTupleType(type)) return this.prototypeNamed("Array");
      return type.symbol ? this.#prototypeOf(type.symbol) : this.prototypeNamed("Object");
    });
    return [...new Set(values)];
  }

  /** A new object of a built-in class. */
  instanceOf(prototype: External, node: ts.Node): Value {
    const has = (name: string): boolean => prototype.type?.getProperty(name) !== undefined;
    const object = new Value(this.graph, has("next") ? "iterator" : has("then") ? "promise" : "object", node);
    object.prototypes.add(prototype);
    return object;
  }
}
