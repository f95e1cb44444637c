// The runtime puts removals off until the commit. These are the objects that may have one pending, and those that cannot.
import { ts } from "ts-morph";
import type { Event } from "../flow/events.js";
import type { Flows } from "../flow/flows.js";
import { External, isAnyMethod, Native, type Value } from "../flow/values.js";
import type { Program } from "../program.js";
import { type Query, UNKNOWN } from "../queries.js";
import type { Reach } from "../reach.js";
import { lazy, walk } from "../syntax.js";
import type { Units } from "../units.js";
import { type Mutation, Subjects } from "./subjects.js";

export const ITERATING_METHODS = /^(keys|values|entries|forEach|@iterator)$/;

const KEYED = /^(Map|Set)$/;

export class Removals {
  constructor(
    private readonly program: Program,
    private readonly flows: Flows,
    private readonly units: Units,
    private readonly reach: Reach,
    private readonly mutations: () => readonly Mutation[],
  ) {}

  /** A library's application may remove from anything that it can get at. */
  readonly #shrinking = lazy(() => {
    const subjects = this.mutations().flatMap(({ removes, subjects = [] }) => (removes ? subjects : []));
    return new Subjects(this.program.isLibrary ? [...subjects, this.flows.unseen] : subjects);
  });

  get exist(): boolean {
    return this.#shrinking().values.size > 0;
  }

  mayBePendingIn(values: readonly Value[]): boolean {
    const chains = new Set(values);
    for (const { prototypes } of chains) for (const prototype of prototypes.values) chains.add(prototype);
    return [...chains].some(this.#shrinking().mayHave);
  }

  #instrumentedEvents(test: (event: Event) => boolean): Event[] {
    const isInstrumented = ({ place: { node } }: Event): boolean =>
      node.parent !== undefined && this.reach.isInstrumented(this.units.unitOf(node));
    return this.flows.allEvents().filter((event) => test(event) && isInstrumented(event));
  }

  /** The objects that are looked into where the compiler can put nothing in between. */
  readonly #readDirectly = lazy(() => {
    const isMethod = (target: Value): boolean =>
      isAnyMethod(target) || (target instanceof External && KEYED.test(target.origin.owner ?? ""));
    const isUnnamed = (event: Event): boolean =>
      event.kind === "call"
        ? event.key === undefined || event.key.startsWith("[")
        : event.kind === "use" &&
          event.use === "reflect" &&
          (!event.operand.node || event.place.through.some((via) => via instanceof Native));
    const values = this.#instrumentedEvents(isUnnamed).flatMap((event) =>
      event.kind === "call"
        ? [...event.targets].flatMap(([target, receivers]) => (isMethod(target) ? receivers.values : []))
        : event.operand.cell.values.filter((value) => !value.isOpen && !this.flows.isBuiltIn(value, KEYED)),
    );
    return new Subjects([...values, ...this.#underForeignLoops()]);
  });

  /** Other code may be looping over what it was given, when a function that it calls back removes from that. */
  #underForeignLoops(): Value[] {
    const { flows, reach, units } = this;
    const given = this.mutations().filter(
      ({ removes, subjects }) => removes && subjects?.some(({ escapedAs }) => escapedAs.includes(flows.foreign)),
    );
    if (given.length === 0) return [];
    const calledBack = reach.from(
      [...flows.escaped().keys()].filter((unit) => reach.isInstrumented(unit) && !units.blockWithBody(unit)),
    );
    const inCallbacks = given.filter(({ node }) => calledBack.has(units.unitOf(node)));
    return inCallbacks.flatMap(({ subjects }) =>
      subjects!.filter(({ escapedAs }) => escapedAs.includes(flows.foreign)),
    );
  }

  mustBeImmediateIn(values: readonly Value[]): boolean {
    return values.some(this.#readDirectly().mayHave);
  }

  /** Removals that may take effect early, from a Map or a Set that something loops over. Undefined if there are none. */
  readonly disturbing = lazy((): Query | undefined => {
    const { flows } = this;
    if (!this.exist) return undefined;
    const inspections = this.#instrumentedEvents((event) => event.kind === "use" && event.use === "inspect");
    const inspected = new Set(inspections.flatMap((event) => (event.kind === "use" ? event.operand.cell.values : [])));
    for (const { fields } of inspected)
      for (const { values } of fields.values()) for (const value of values) inspected.add(value);
    const early = [...this.#shrinking().values].filter(
      (value) => flows.isBuiltIn(value, KEYED) && (inspected.has(value) || this.#readDirectly().values.has(value)),
    );
    const looped = early.length > 0 ? this.#looped() : undefined;
    const disturbed = new Set(early.filter((value) => looped!.has(value)));
    if (disturbed.size === 0) return undefined;
    return {
      ...UNKNOWN,
      effects: ["mutation"],
      concerns: (site) =>
        site.kind === "mutation" &&
        (site.removes ?? false) &&
        (site.subjects ?? []).some((value) => disturbed.has(value)),
    };
  });

  #looped(): ReadonlySet<Value> {
    const { flows } = this;
    const looped = new Set<Value>();
    const add = (values: readonly Value[] = []): void => values.forEach((value) => looped.add(value));
    for (const file of this.program.sources)
      walk(file, (node) => void (ts.isForOfStatement(node) && add(flows.valuesOf(node.expression))));
    for (const event of flows.allEvents())
      if (event.kind === "call" && ITERATING_METHODS.test(event.key ?? "")) add(event.receiver?.cell.values);
    return looped;
  }
}
