// Which of the thread's own objects the code that can run in a transaction changes.
import { ts } from "ts-morph";
import type { Flows } from "./flow/flows.js";
import { ProxyValue, type Value } from "./flow/values.js";
import type { Reach } from "./reach.js";
import { lazy } from "./syntax.js";

export class LocalState {
  constructor(
    private readonly flows: Flows,
    private readonly reach: Reach,
  ) {}

  readonly #changed = lazy((): ReadonlySet<Value> => {
    const mutations = this.reach.instrumentedSites().filter((site) => site.kind === "mutation");
    const values = new Set(mutations.flatMap((site) => ("subjects" in site && site.subjects) || []));
    for (const value of values) if (value instanceof ProxyValue) for (const target of value.prototypes.values) values.add(target);
    return values;
  });

  /** Whether the object that the expression makes may be saved, and yet be seen after its block has been undone. */
  mayBeCarriedOut(creation: ts.Expression): boolean {
    return this.flows.valuesOf(creation).some((value) => value.escapedAs.length > 0 && this.#changed().has(value));
  }
}
