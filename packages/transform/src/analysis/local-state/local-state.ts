// Which of the thread's own variables and objects the code that can run in a transaction changes.
import type { ts } from "ts-morph";
import type { Flows } from "../flow/flows.js";
import type { Program } from "../program.js";
import type { Reach } from "../reach.js";
import { lazy } from "../syntax.js";
import type { Units } from "../units.js";
import { Removals } from "./removals.js";
import { type Mutation, Subjects } from "./subjects.js";
import { DescribedVariables } from "./variables.js";

export class LocalState {
  readonly removals: Removals;
  readonly variables: DescribedVariables;

  constructor(
    program: Program,
    private readonly flows: Flows,
    units: Units,
    private readonly reach: Reach,
  ) {
    this.removals = new Removals(program, flows, units, reach, this.#mutations);
    this.variables = new DescribedVariables(program, units, reach, this.#mutations);
  }

  readonly #mutations = lazy(() =>
    this.reach.instrumentedSites().filter((site): site is Mutation => site.kind === "mutation"),
  );

  readonly #changed = lazy(() => Subjects.of(this.#mutations()));

  /** Whether the object that the expression makes may be saved, and yet be seen after its block has been undone. */
  mayBeCarriedOut(creation: ts.Expression): boolean {
    const { values } = this.#changed();
    return this.flows
      .valuesOf(creation)
      .some(
        (value) => value.escapedAs.length > 0 && (values.has(value) || (value.isLost && values.has(this.flows.unseen))),
      );
  }

  /** Whether an object that was caught, or that came from other code, may be changed. */
  get changesForeignObjects(): boolean {
    return this.#changed().values.has(this.flows.foreign);
  }

  /** The calls that make a proxy through which something may be changed. */
  readonly changedProxies = lazy((): ReadonlySet<ts.Node> => {
    const proxies = this.#mutations().length > 0 ? this.flows.proxies : [];
    return new Set(proxies.filter(this.#changed().mayHave).map(({ node }) => node!));
  });

  readonly #involved = lazy(() => {
    const nodes = new Set([...this.variables.byHome().keys(), ...this.changedProxies()]);
    for (const { parent } of nodes) if (parent) nodes.add(parent);
    return nodes;
  });

  /** Whether something in the node has to be prepared for blocks that run elsewhere. */
  concerns(node: ts.Node): boolean {
    return this.#involved().has(node);
  }
}
