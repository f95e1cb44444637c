// Calls of abstract values, and the state that all the operations share.
import type { ts } from "ts-morph";
import { behaviourOf, LISTED_NAMES, ofCollection, rulesOfMethod } from "../built-ins/catalogue.js";
import { originOf, sourceOf } from "../built-ins/origins.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import { addTo, isAccess, keyOf } from "../syntax.js";
import { applyRule } from "./built-in-rules.js";
import { Escapes } from "./escapes.js";
import {
  type Arguments,
  type Call,
  type CallShape,
  type Event,
  NOWHERE,
  type Operand,
  type Place,
  type Use,
} from "./events.js";
import { Externals } from "./externals.js";
import { type Cell, EMPTY, Graph } from "./graph.js";
import { Heap } from "./heap.js";
import { Properties } from "./properties.js";
import { Protocols } from "./protocols.js";
import { ClassValue, External, FunctionValue, INDEX, Native, ProxyValue, type Value } from "./values.js";

/** Of built-in and bound functions that call one another. Beyond it, the arguments escape. */
const MAX_INDIRECTION = 3;

export class Solver {
  readonly externals: Externals;
  readonly heap: Heap;
  readonly escapes: Escapes = new Escapes(this);
  readonly properties: Properties = new Properties(this);
  readonly protocols: Protocols = new Protocols(this);
  readonly events = new Map<object, Event[]>();
  readonly proxies: ProxyValue[] = [];

  constructor(
    readonly program: Program,
    readonly types: SharedTypes,
    /** Whether the node's types are inferred anyway. */
    readonly isTyped: (node: ts.Node) => boolean,
  ) {
    const graph: Graph = new Graph((value) => {
      value.isLost = true;
      this.escapes.value(value, this.externals.unseen);
      return this.externals.unseen;
    });
    this.externals = new Externals(program, types, graph);
    this.heap = new Heap(graph, this.externals);
  }

  record(event: Event): void {
    if (event.place.at !== NOWHERE) addTo(this.events, event.place.at, event);
  }

  use(place: Place, use: Use, operand: Operand): void {
    if (operand.cell !== EMPTY && operand.cell !== this.externals.primitive.cell)
      this.record({ kind: "use", place, use, operand });
  }

  /** A call that has no target yet. */
  open(place: Place, shape: CallShape, result: Cell = this.heap.cell()): Call {
    const call: Call = { kind: "call", place, ...shape, result, targets: new Map() };
    this.record(call);
    return call;
  }

  call(place: Place, shape: CallShape & { readonly callee: Operand }, result?: Cell): Call {
    const call = this.open(place, shape, result);
    shape.callee.cell.each((target) => {
      const receivers = this.dispatch(call, target);
      if (receivers) shape.receiver?.cell.into(receivers);
    });
    return call;
  }

  /** Makes `target` one of the call's targets. Returns the cell of its receivers, unless it cannot be called. */
  dispatch(call: Call, target: Value, receiver?: Value): Cell | undefined {
    let receivers = call.targets.get(target);
    if (receivers === undefined) {
      const link = this.#linkOf(call, target);
      if (link === undefined) return undefined;
      call.targets.set(target, (receivers = this.heap.cell()));
      this.heap.graph.later(() => link(receivers!));
    }
    if (receiver) receivers.add(receiver);
    return receivers;
  }

  #linkOf(call: Call, target: Value): ((receivers: Cell) => void) | undefined {
    if (target instanceof FunctionValue) return (receivers) => this.#enter(call, target, receivers);
    if (target instanceof ClassValue)
      return call.isNew ? (receivers) => this.#construct(call, target, receivers) : undefined;
    if (target.isOpen) {
      const isData = call.callee?.node && this.isTyped(call.callee.node) && isGivenData(call, this.program, this.types);
      return isData ? undefined : (receivers) => this.#leave(call, target, receivers);
    }
    if (target.kind === "shared")
      return call.key === undefined ? undefined : (receivers) => this.#share(call, receivers);
    const { through } = call.place;
    if (through.length >= MAX_INDIRECTION || (target instanceof Native && through.includes(target))) {
      if (!(target instanceof Native || target instanceof External || target instanceof ProxyValue)) return undefined;
      this.dispatch(call, this.externals.foreign);
      this.escapes.value(target, this.externals.foreign);
      return undefined;
    }
    if (target instanceof Native) return (receivers) => target.run(call, receivers);
    if (target instanceof ProxyValue) return (receivers) => this.#callProxy(call, target, receivers);
    if (!(target instanceof External)) return undefined;
    return (receivers) => applyRule(behaviourOf(target.origin).rule, this, call, target, receivers);
  }

  /** A method of a shared object that the project does not define: a collection's, or a library's. */
  #share(call: Call, receivers: Cell): void {
    const { program, externals } = this;
    const behaviour = ofCollection(call.key!);
    if (behaviour) applyRule(behaviour.rule, this, call, externals.shared, receivers);
    const declaration = call.spelled && program.symbolOf(call.spelled)?.valueDeclaration;
    if (declaration && !program.owns(declaration) && sourceOf(program, declaration) === "package")
      applyRule("escapes", this, call, externals.foreign, receivers);
  }

  #enter(call: Call, target: FunctionValue, receivers: Cell): void {
    this.#pass(call, target);
    if (target.self) receivers.into(target.self);
    target.result.into(call.result);
    if (!call.isNew || !target.self || call.receiver || call.inherited?.has(target)) return;
    const made = this.heap.object(call.place.node);
    this.heap.members(target, "prototype").into(made.prototypes);
    for (const cell of [target.self, call.result]) cell.add(made);
  }

  #pass({ args, rest }: Arguments, target: FunctionValue): void {
    const { parameters, all } = target;
    target.isCalled = true;
    args.forEach(({ cell }, position) => {
      const parameter = parameters[position] ?? target.rest;
      if (parameter) cell.into(parameter);
      if (all) cell.into(all);
    });
    if (rest === undefined) return;
    for (const parameter of [...parameters.slice(args.length), target.rest, all]) if (parameter) rest.into(parameter);
  }

  /** The receivers are the objects under construction. */
  #construct(call: Call, target: ClassValue, receivers: Cell): void {
    const isDirect = call.receiver === undefined && !call.inherited?.has(target);
    if (isDirect) for (const cell of [receivers, call.result]) cell.add(target.instance);
    receivers.into(target.self);
    if (target.maker) {
      this.#pass(call, target.maker);
      return target.maker.result.into(call.result);
    }
    target.base?.each((base) => {
      const isNamed = call.callee?.cell.values.includes(base);
      if (!isNamed) (call.inherited ??= new Set()).add(base);
      const inherited = this.dispatch(call, base);
      if (inherited) receivers.into(inherited);
    });
  }

  #callProxy(call: Call, proxy: ProxyValue, receivers: Cell): void {
    const place = this.through(call, proxy);
    const { args, rest, isNew } = call;
    const receiver = isNew ? undefined : { cell: receivers };
    this.call(place, { callee: { cell: proxy.prototypes }, receiver, args, rest, isNew }, call.result);
    const list = this.heap.object(place.node, "Array");
    this.everyArgument(call).into(this.heap.field(list, INDEX));
    const given = [proxy.prototypes, ...(isNew ? [] : [receivers]), list.cell].map((cell) => ({ cell }));
    this.call(place, { callee: { cell: proxy.callTraps }, args: given }, call.result);
  }

  /** A call of an open value. Its type may still say that it is a built-in. */
  #leave(call: Call, open: Value, receivers: Cell): void {
    const { spelled } = call;
    const name = spelled && (isAccess(spelled) ? keyOf(spelled) : (spelled as ts.Identifier).text);
    const mayBeListed = spelled && LISTED_NAMES.has(name!) && !call.inherited?.has(open);
    if (mayBeListed && (this.isTyped(spelled) || !isAccess(spelled)))
      return applyRule(behaviourOf(originOf(this.program, spelled)).rule, this, call, open, receivers);
    // Inferring the type would take longer than allowing for both.
    for (const rule of new Set(["escapes" as const, ...(mayBeListed ? rulesOfMethod(name!) : [])]))
      applyRule(rule, this, call, open, receivers);
  }

  /** Where the work is filed that `target` does for the call. */
  through({ place }: Call, target: Value): Place {
    return { ...place, through: [...place.through, target] };
  }

  everyArgument({ args, rest }: Arguments, from: number = 0): Cell {
    return this.heap.union([...args.slice(from).map(({ cell }) => cell), rest ?? EMPTY]);
  }
}

/** Whether a built-in would call an argument which, by its type, is no function. */
export function isGivenData({ spelled, callee }: Call, program: Program, types: SharedTypes): boolean {
  return !spelled && callee?.node !== undefined && !types.mayBeCallable(program.typeOf(callee.node));
}
