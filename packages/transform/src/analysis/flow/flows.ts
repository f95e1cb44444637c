// Where each value of the program can get to: a points-to analysis after Andersen, over the whole project.
// It is a bound: what it cannot follow becomes an open value, and what that may hide has escaped.
import { ts } from "ts-morph";
import { isStackOverflow } from "../../project/input-error.js";
import type { Program } from "../program.js";
import type { Relevance } from "../relevance.js";
import type { SharedTypes } from "../shared-types.js";
import { lazy, unwrap } from "../syntax.js";
import { Constraints } from "./constraints.js";
import { ESCAPED } from "./escapes.js";
import type { Call, Event } from "./events.js";
import { keyOfMember } from "./keys.js";
import { Solver } from "./solver.js";
import { Accessor, External, FunctionValue, type Key, Native, ProxyValue, type Value } from "./values.js";
import { Variables } from "./variables.js";

/** With less than all the sources, or with functions skipped, the rest is unseen. */
export interface Extent {
  readonly files: readonly ts.SourceFile[];
  readonly skipped?: { readonly functions: ReadonlySet<ts.Node> };
}

export class Flows {
  readonly #solver: Solver;
  readonly #walk: Constraints;
  readonly #steps: Generator<void, void>;

  constructor(
    private readonly program: Program,
    types: SharedTypes,
    relevance: Relevance,
    private readonly extent: Extent,
  ) {
    this.#solver = new Solver(program, types, (node) => relevance.seesRuntime(node));
    const variables = new Variables(this.#solver, new Set(extent.files));
    this.#walk = new Constraints(this.#solver, variables, extent.skipped?.functions);
    this.#steps = this.#analyse();
  }

  /** Does the work ahead, with pauses. Otherwise the first question does it. */
  *steps(): Generator<void, void> {
    while (!this.#steps.next().done) yield;
  }

  get #solved(): Solver {
    while (!this.#steps.next().done);
    return this.#solver;
  }

  *#analyse(): Generator<void, void> {
    const { program, extent } = this;
    const { heap, escapes, externals, events } = this.#solver;
    const walk = this.#walk;
    const { unseen } = externals;
    for (const file of extent.files) {
      for (const statement of file.statements) yield this.#visit(statement);
      const module = program.isLibrary || this.isPartial ? program.checker.getSymbolAtLocation(file) : undefined;
      for (const [, cell] of module ? walk.variables.exportsOf(module) : []) escapes.cell(cell, unseen);
    }
    yield* heap.graph.solve();

    // What nothing calls is judged as if it were called with what its types allow.
    for (const { isCalled, parameters, rest, self } of walk.functions)
      for (const cell of isCalled ? [] : [...parameters, rest, self?.values.length === 0 ? self : undefined])
        cell?.add(unseen);
    yield* heap.graph.solve();

    // A callee without any value has been put there by other code.
    const isIdle = (event: Event): event is Call =>
      event.kind === "call" &&
      event.targets.size === 0 &&
      (event.spelled !== undefined || (event.callee?.node !== undefined && event.callee.cell.values.length === 0));
    for (const call of [...events.values()].flat().filter(isIdle)) {
      const isForeign = call.receiver?.cell.values.some(({ escapedAs }) => escapedAs.includes(externals.foreign));
      const receivers = this.#solver.dispatch(call, isForeign ? externals.foreign : unseen);
      if (receivers) call.receiver?.cell.into(receivers);
    }
    yield* heap.graph.solve();
  }

  #visit(statement: ts.Statement): void {
    try {
      this.#walk.statement(statement);
    } catch (error) {
      // The file is refused when it is compiled.
      if (!isStackOverflow(error)) throw error;
    }
  }

  valuesOf(expression: ts.Expression): readonly Value[] {
    const { externals } = this.#solved;
    const { cells } = this.#walk;
    return (cells.get(expression) ?? cells.get(unwrap(expression)) ?? externals.unseen.cell).values;
  }

  valuesOfVariable(variable: ts.ParameterDeclaration | ts.BindingElement): readonly Value[] {
    return this.#solved && this.#walk.variables.of(variable).values;
  }

  eventsAt(at: object): readonly Event[] {
    return this.#solved.events.get(at) ?? [];
  }

  /** The call that the node spells out. Undefined outside the extent. */
  callAt(node: ts.Node): Call | undefined {
    return this.eventsAt(node).find((event): event is Call => event.kind === "call" && event.spelled !== undefined);
  }

  readonly allEvents = lazy((): readonly Event[] => [...this.#solved.events.values()].flat());

  /** The functions that run when these values are called. */
  functionsBehind(values: readonly Value[]): Value[] {
    const all = new Set(values);
    for (const value of all) {
      const cells =
        value instanceof ProxyValue
          ? [value.callTraps, value.prototypes]
          : value instanceof Native
            ? [value.targets]
            : [];
      for (const cell of cells) for (const behind of cell?.values ?? []) all.add(behind);
    }
    return [...all];
  }

  /** The values and accessors under a key, apart from what built-ins have there. */
  membersOf(object: Value, key: Key): Value[] {
    return this.#solved.heap.settledMembers(object, key);
  }

  /** The functions and accessors that objects which have escaped hold under each key. */
  get escapedMembers(): ReadonlyMap<Key, readonly Value[]> {
    return this.#solved.escapes.members;
  }

  /** The functions and classes that code which the analysis does not follow may call. */
  readonly escaped = lazy((): ReadonlyMap<ts.Node, Value> => {
    const calls = this.eventsAt(ESCAPED).filter((event) => event.kind === "call");
    const values = calls.flatMap(({ targets }) => [...targets.keys()]);
    return new Map(values.flatMap((value) => (value.node ? [[value.node, value]] : [])));
  });

  hasEscaped(unit: ts.Node): boolean {
    return this.escaped().has(unit);
  }

  /** The functions that decorators may have put in a member's place. */
  replacementsOf(member: ts.Node): ts.Node[] {
    if (!ts.canHaveDecorators(member) || !ts.getDecorators(member) || !ts.isClassElement(member)) return [];
    const key = keyOfMember(member, this.program);
    const owner = this.#solved && this.#walk.classes.get(member.parent);
    const homes = owner ? [owner, ...owner.fields.get("prototype")!.values] : [];
    const members = homes.flatMap((home) => home.fields.get(key)?.values ?? []);
    const functions = members.flatMap((each) =>
      each instanceof Accessor ? [...each.getters.values, ...each.setters.values] : each,
    );
    return functions.flatMap((each) => (each instanceof FunctionValue && each.node !== member ? each.node : []));
  }

  get proxies(): readonly ProxyValue[] {
    return this.#solved.proxies;
  }

  /** Only an editor's draft leaves code out. */
  get isPartial(): boolean {
    const { extent, program } = this;
    return extent.files.length < program.sources.length || (extent.skipped?.functions.size ?? 0) > 0;
  }

  get foreign(): Value {
    return this.#solver.externals.foreign;
  }

  get unseen(): Value {
    return this.#solver.externals.unseen;
  }

  /** Whether the value is of a built-in class whose name passes the test, or of a subclass. */
  isBuiltIn(value: Value, name: RegExp): boolean {
    const chain = new Set([value]);
    for (const owner of chain) for (const prototype of owner.prototypes.values) chain.add(prototype);
    return [...chain].some((owner) => owner instanceof External && name.test(owner.type?.symbol?.name ?? ""));
  }
}
