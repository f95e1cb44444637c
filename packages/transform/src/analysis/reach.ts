// What blocks can reach through the call graph.
import { ts } from "ts-morph";
import type { Invocations } from "./invocations.js";
import { behaviourOf } from "./known-functions.js";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import type { Region } from "./regions.js";
import type { SharedAccess, SharedTypes } from "./shared-types.js";
import type { Effect, Site } from "./site.js";
import type { Sites } from "./sites.js";
import { addTo, callTaking, isCompoundAssignment, isStep, keyOf, lazy, memoize, unwrap, walk } from "./syntax.js";
import type { Block, Unit, Units } from "./units.js";

/** A question about effects, and the calls along which it is asked. */
export interface Query {
  readonly effects: readonly Effect[];
  follows(call: Site & { kind: "call" }): boolean;
  /** Narrows the effects down. */
  concerns?(effect: Site): boolean;
}

const anyCall = (): boolean => true;
/** A nested block answers for itself. */
const blamedCall: Query["follows"] = ({ isLikely, block }) => isLikely && block === undefined;
const likelyCall: Query["follows"] = ({ isLikely }) => isLikely;

export const IRREVERSIBLE: Query = { effects: ["irreversible", "rewind"], follows: blamedCall };
export const UNKNOWN: Query = { effects: ["unknown"], follows: blamedCall };
export const WRITES: Query = { effects: ["write", "restructure"], follows: likelyCall };
export const OUTERMOST: Query = { effects: ["outermost"], follows: likelyCall };
export const MAY_WRITE: Query = { effects: ["write", "restructure", "mayWrite", "foreign"], follows: anyCall };
export const MAY_RESTRUCTURE: Query = { effects: ["restructure", "foreign"], follows: anyCall };
export const MUTATES: Query = { effects: ["mutation"], follows: anyCall };
export const OTHER_EFFECTS: Query = { effects: ["mutation", "irreversible", "rewind", "unknown"], follows: anyCall };

export const BLOCKS: Query = { effects: ["block"], follows: likelyCall };
/** Loops outside blocks. */
export const LOOPS: Query = { effects: ["loop"], follows: blamedCall };
export const MERGE_BARRIERS: Query = {
  effects: ["irreversible", "rewind", "unknown", "foreign", "outermost", "observation", "unrepeatable", "promise"],
  follows: anyCall,
};

const mayOverwriteKey = memoize((key: string | undefined): Query => ({
  ...MAY_WRITE,
  // Only a write that spells out another name is certain to miss.
  concerns: ({ node }) => !ts.isPropertyAccessExpression(node) || node.name.text === key,
}));

export function mayOverwrite({ node, kind }: SharedAccess): Query {
  return mayOverwriteKey(kind === "field" ? keyOf(node) : undefined);
}

function isSought(site: Site, query: Query): boolean {
  return site.kind !== "call" && query.effects.includes(site.kind) && (query.concerns?.(site) ?? true);
}

export class Reach {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly invocations: Invocations,
    private readonly sites: Sites,
  ) {}

  /** For each query and unit, the site that leads on to the effect, or null if there is none. */
  readonly #answers = memoize((_: Query) => new Map<Unit, Site | null>());

  /** A chain of calls from one of `sites` to an effect, ending in the effect. */
  find(sites: readonly Site[], query: Query): Site[] | undefined {
    for (const site of sites) {
      if (site.kind === "call" ? !query.follows(site) || !this.#search(site.unit, query) : !isSought(site, query))
        continue;
      const chain = [site];
      for (let last = site; last.kind === "call";) chain.push((last = this.#answers(query).get(last.unit)!));
      return chain;
    }
    return undefined;
  }

  /** Breadth first, so that chains are short. */
  #search(start: Unit, query: Query): boolean {
    const answers = this.#answers(query);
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

  does(node: ts.Node, ...queries: Query[]): boolean {
    const sites = this.sites.within(node);
    return queries.some((query) => this.find(sites, query) !== undefined);
  }

  /** Whether a transaction that does this can be undone and run again. */
  canRepeat(sites: readonly Site[]): boolean {
    return !this.find(sites, IRREVERSIBLE) && !this.find(sites, UNKNOWN);
  }

  /** What runs in the transaction that this node is by itself, outside a block. Undefined if it is none. */
  readonly ownTransactionOf = memoize((node: ts.Node): Site[] | undefined => {
    const sites = this.#ownTransactionOf(node);
    return sites && !this.units.isInBlock(node) ? sites : undefined;
  });

  #ownTransactionOf(node: ts.Node): Site[] | undefined {
    if (isCompoundAssignment(node) || isStep(node)) {
      const target = unwrap(ts.isBinaryExpression(node) ? node.left : node.operand);
      if (!this.types.isOnShared(target)) return undefined;
      return [...this.sites.at(target), ...(ts.isBinaryExpression(node) ? this.sites.within(node.right) : [])];
    }
    if (ts.isNewExpression(node) && this.types.isShared(this.program.typeOf(node))) {
      const sites = this.invocations.ofConstruction(node);
      if (sites.some(({ kind }) => kind === "call")) return sites;
    }
    const call =
      ts.isExpression(node) && !ts.isLiteralExpression(node) && node.parent === callTaking(node)
        ? callTaking(node)
        : undefined;
    if (call === undefined || this.units.blockAt(call)) return undefined;
    const origin = originOf(this.program, call.expression);
    const callsBack =
      origin.source === "tstm" && !origin.name.startsWith("TM_") && !behaviourOf(origin).defersCallbacks;
    return callsBack && this.program.typeOf(node).getCallSignatures().length > 0
      ? this.invocations.ofCallback(node as ts.Expression)
      : undefined;
  }

  readonly blocksIn = memoize((file: ts.SourceFile): Block[] => {
    const blocks: Block[] = [];
    walk(
      file,
      (node) => void (ts.isCallExpression(node) && this.units.blockAt(node) && blocks.push(this.units.blockAt(node)!)),
    );
    return blocks;
  });

  #merged: ReadonlySet<Region> = new Set();

  /** Call it before asking what is instrumented. */
  merge(regions: readonly Region[]): void {
    this.#merged = new Set(regions);
  }

  isMerged(region: Region | undefined): boolean {
    return this.#merged.has(region!);
  }

  /** The units that can run in a transaction. */
  readonly #instrumented = lazy(() => {
    const reached = new Set<Unit>([...this.#merged].map(({ node }) => node));
    const add = (sites: readonly Site[] = []): void =>
      sites.forEach((site) => site.kind === "call" && reached.add(site.unit));
    for (const file of this.program.sources) {
      for (const block of this.blocksIn(file)) add(this.invocations.ofBlock(block));
      walk(file, (node) => {
        add(this.ownTransactionOf(node));
        // A shared object can also be made by code that the compiler does not see.
        if (this.units.isAssignmentUnit(node) || this.types.isSharedClass(node)) reached.add(node);
      });
    }
    for (const unit of reached) add(this.sites.ofUnit(unit));
    return reached;
  });

  isInstrumented(unit: Unit): boolean {
    return this.#instrumented().has(unit);
  }

  /** What is left after removing, again and again, the units that call nothing or that nothing calls. */
  readonly #cyclic = lazy(() => {
    const callers = new Map<Unit, Unit[]>();
    const callees = new Map<Unit, Unit[]>();
    const remaining = new Set(this.#instrumented());
    for (const unit of remaining) {
      for (const site of this.sites.ofUnit(unit)) {
        if (site.kind !== "call") continue;
        addTo(callees, unit, site.unit);
        addTo(callers, site.unit, unit);
      }
    }
    const isLinked = (neighbours: Unit[] = []): boolean => neighbours.some((unit) => remaining.has(unit));
    const pending = new Set(remaining);
    for (const unit of pending) {
      pending.delete(unit);
      if (!remaining.has(unit) || (isLinked(callers.get(unit)) && isLinked(callees.get(unit)))) continue;
      remaining.delete(unit);
      for (const neighbour of [...(callers.get(unit) ?? []), ...(callees.get(unit) ?? [])]) pending.add(neighbour);
    }
    return remaining;
  });

  mayRecurse(unit: Unit): boolean {
    return this.#cyclic().has(unit);
  }
}
