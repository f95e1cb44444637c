// The runtime puts removals off until the commit. These are the objects that may have one pending, and those that cannot.
import { ts } from "ts-morph";
import type { Call, Event } from "../flow/events.js";
import type { Flows } from "../flow/flows.js";
import { External, type Value } from "../flow/values.js";
import type { Program } from "../program.js";
import { type Query, UNKNOWN } from "../queries.js";
import type { Reach } from "../reach.js";
import { isAccess, lazy, walk } from "../syntax.js";
import type { Units } from "../units.js";
import { type Mutation, Subjects } from "./subjects.js";

export const ITERATING_METHODS = /^(keys|values|entries|forEach|@iterator)$/;

export class Removals {
  constructor(
    private readonly program: Program,
    private readonly flows: Flows,
    private readonly units: Units,
    private readonly reach: Reach,
    private readonly mutations: () => readonly Mutation[],
  ) {}

  readonly #shrinking = lazy(() => Subjects.of(this.mutations().filter(({ removes }) => removes)));

  get exist(): boolean {
    return this.#shrinking().values.size > 0;
  }

  mayBePendingIn(values: readonly Value[]): boolean {
    return values.some(this.#shrinking().mayHave);
  }

  #instrumentedEvents(test: (event: Event) => boolean): Event[] {
    const isInstrumented = ({ place: { node } }: Event): boolean =>
      node.parent !== undefined && this.reach.isInstrumented(this.units.unitOf(node));
    return this.flows.allEvents().filter((event) => test(event) && isInstrumented(event));
  }

  /** The Maps and Sets on which a method runs that was not looked up on them, and so would miss a pending removal. */
  readonly #readDirectly = lazy(() => {
    const calls = this.#instrumentedEvents((event) => event.kind === "call" && goesRoundLookup(event)) as Call[];
    const isMethod = (target: Value): boolean =>
      target instanceof External && (/^(Map|Set)$/.test(target.origin.owner ?? "") || target.type === undefined);
    return new Subjects(
      calls.flatMap(({ targets }) => [...targets].flatMap(([target, { values }]) => (isMethod(target) ? values : []))),
    );
  });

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
      (value) =>
        flows.isBuiltIn(value, /^(Map|Set)$/) && (inspected.has(value) || this.#readDirectly().values.has(value)),
    );
    const looped = early.length > 0 ? this.#looped() : undefined;
    const disturbed = new Set(early.filter((value) => looped!.has(value)));
    if (disturbed.size === 0) return undefined;
    return {
      ...UNKNOWN,
      effects: ["mutation"],
      concerns: (site) =>
        site.kind === "mutation" && (site.removes ?? false) && site.subjects!.some((value) => disturbed.has(value)),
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

function goesRoundLookup({ spelled, key }: Call): boolean {
  if (key === undefined || key.startsWith("[")) return true;
  const isSuper = spelled && isAccess(spelled) && spelled.expression.kind === ts.SyntaxKind.SuperKeyword;
  return Boolean(isSuper) && ITERATING_METHODS.test(key);
}
