// Which of the thread's own variables and objects the code that can run in a transaction changes.
import { ts } from "ts-morph";
import type { Flows } from "../flow/flows.js";
import type { Value } from "../flow/values.js";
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
    private readonly program: Program,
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

  /** Whether the object that the expression or the rest pattern makes may be saved, although its own block has made it. */
  mayBeSaved(creation: ts.Expression | ts.ParameterDeclaration | ts.BindingElement): boolean {
    const values = ts.isExpression(creation) ? this.flows.valuesOf(creation) : this.flows.valuesOfVariable(creation);
    // A library's application may change what it gets.
    const isChanged = (value: Value): boolean =>
      this.#changed().mayHave(value) || (this.program.isLibrary && value.escapedAs.length > 0);
    return values.some((value) => value.canBeLost && isChanged(value));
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
