// Finds chains of calls that end in an effect.
import { ANY_CONTEXT, type CallingContext, type Guards, isSameContext } from "./calls/guards.js";
import { isSought, type Query } from "./queries.js";
import type { Site } from "./site.js";
import type { Sites } from "./sites.js";
import { addTo, memoize } from "./syntax.js";
import type { Unit } from "./units.js";

/** Of one function in one search. Its further calls count as passing anything. */
const MAX_CONTEXTS = 32;

interface Step {
  readonly site: Site;
  readonly context: CallingContext;
  readonly previous: Step | undefined;
}

export class Chains {
  constructor(
    private readonly sites: Sites,
    private readonly guards: Guards,
  ) {}

  /** For each query and unit, the site that leads on to the effect, or null if there is none. */
  readonly #answers = memoize((_: Query) => new Map<Unit, Site | null>());

  /** From one of `sites`, ending in the effect. */
  find(sites: readonly Site[], query: Query): Site[] | undefined {
    const first = sites.find((site) => this.#leadsToEffect(site, query));
    if (first === undefined) return undefined;
    const chain = [first];
    for (let last = first; last.kind === "call";) chain.push((last = this.#answers(query).get(last.unit)!));
    return query.heedsGuards && chain.slice(1).some(({ guard }) => guard) ? this.#findFeasible(sites, query) : chain;
  }

  #leadsToEffect(site: Site, query: Query): boolean {
    return site.kind === "call" ? query.follows(site) && this.#search(site.unit, query) : isSought(site, query);
  }

  /** A chain in which each call passes what the next one needs. */
  #findFeasible(sites: readonly Site[], query: Query): Site[] | undefined {
    const entered = new Map<Unit, CallingContext[]>();
    const steps = sites.map((site): Step => ({ site, context: ANY_CONTEXT, previous: undefined }));
    for (const step of steps) {
      const { site } = step;
      if (!this.guards.admits(site.guard, step.context) || !this.#leadsToEffect(site, query)) continue;
      if (site.kind !== "call") {
        const chain: Site[] = [];
        for (let back: Step | undefined = step; back; back = back.previous) chain.unshift(back.site);
        return chain;
      }
      const known = entered.get(site.unit) ?? [];
      const context = known.length < MAX_CONTEXTS ? this.guards.enter(site, step.context) : ANY_CONTEXT;
      if (known.some((other) => other === ANY_CONTEXT || isSameContext(other, context))) continue;
      addTo(entered, site.unit, context);
      for (const next of this.sites.ofUnit(site.unit)) steps.push({ site: next, context, previous: step });
    }
    return undefined;
  }

  /** Breadth first, so that chains are short. */
  #search(start: Unit, query: Query): boolean {
    const answers = this.#answers(query);
    if (answers.has(start)) return answers.get(start) !== null;
    const cameBy = new Map<Unit, [caller: Unit, site: Site] | undefined>([[start, undefined]]);
    for (const unit of cameBy.keys()) {
      if (answers.get(unit) === null) continue;
      const effect = answers.get(unit) ?? this.sites.ofUnit(unit).find((site) => isSought(site, query));
      if (effect) {
        for (let step: [Unit, Site] | undefined = [unit, effect]; step; step = cameBy.get(step[0]))
          answers.set(...step);
        return true;
      }
      for (const site of this.sites.ofUnit(unit)) {
        if (site.kind === "call" && query.follows(site) && !cameBy.has(site.unit)) cameBy.set(site.unit, [unit, site]);
      }
    }
    for (const unit of cameBy.keys()) answers.set(unit, null);
    return false;
  }
}
