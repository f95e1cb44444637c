// What blocks can reach through the call graph.
import { ts } from "ts-morph";
import { findLeads } from "./block-leads.js";
import type { Callees } from "./callees.js";
import type { Invocations } from "./invocations.js";
import { behaviourOf } from "./known-functions.js";
import { findHandovers } from "./library/handovers.js";
import type { Surface } from "./library/surface.js";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import type { Region } from "./regions.js";
import type { Relevance } from "./relevance.js";
import type { SharedAccess, SharedTypes } from "./shared-types.js";
import type { Effect, Site } from "./site.js";
import type { Sites } from "./sites.js";
import {
  addTo,
  callTaking,
  isAccess,
  isCompoundAssignment,
  isStep,
  keyOf,
  lazy,
  memoize,
  unwrap,
  walk,
} from "./syntax.js";
import { accessorsOf, findTraps } from "./traps.js";
import type { Block, Unit, Units } from "./units.js";

/** A question about effects, and the calls along which it is asked. */
export interface Query {
  readonly effects: readonly Effect[];
  follows(call: Site & { kind: "call" }): boolean;
  /** Narrows the effects down. */
  concerns?(effect: Site): boolean;
}

/** Where transactions are looked for. Less than the whole program gives an editor's draft, which must never run. */
export interface Scope {
  readonly files: readonly ts.SourceFile[];
  /** Units that the transactions of other files are taken to reach. */
  readonly entered: readonly Unit[];
  /** Functions that are not looked into, and the units in them that are taken to be instrumented. */
  readonly skipped?: { readonly functions: ReadonlySet<ts.Node>; readonly instrumented: ReadonlySet<Unit> };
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
export const MAY_RESTRUCTURE: Query = {
  effects: ["restructure", "foreign", "mayWrite"],
  follows: anyCall,
  // An assignment moves no elements, and a method such as `push` does.
  concerns: ({ kind, node }) => kind !== "mayWrite" || !isAccess(node),
};
export const MUTATES: Query = { effects: ["mutation"], follows: anyCall };
export const OTHER_EFFECTS: Query = { effects: ["mutation", "irreversible", "rewind", "unknown"], follows: anyCall };

/** In a library, what an application has supplied. */
const OUTSIDE: Query = { effects: ["foreign"], follows: blamedCall, concerns: (site) => "outside" in site };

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

export function unitsCalledBy(sites: readonly Site[]): Unit[] {
  return sites.flatMap((site) => (site.kind === "call" ? [site.unit] : []));
}

export class Reach {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly invocations: Invocations,
    private readonly sites: Sites,
    private readonly callees: Callees,
    private readonly relevance: Relevance,
    private readonly surface: Surface,
    private readonly scope: Scope,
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

  does(node: ts.Node, ...queries: Query[]): boolean {
    const sites = this.sites.within(node);
    return queries.some((query) => this.find(sites, query) !== undefined);
  }

  /** Whether a transaction that does this can be undone and run again. */
  canRepeat(sites: readonly Site[]): boolean {
    return !this.find(sites, IRREVERSIBLE) && !this.find(sites, UNKNOWN) && !this.find(sites, OUTSIDE);
  }

  /** What runs in the transaction that this node is by itself, outside a block. Undefined if it is none. */
  ownTransactionOf(node: ts.Node): Site[] | undefined {
    const mayBeOne =
      isCompoundAssignment(node) || isStep(node) || ts.isNewExpression(node) || (node.parent && callTaking(node));
    return mayBeOne && this.relevance.seesRuntime(node) ? this.#ownTransactionOf(node) : undefined;
  }

  readonly #ownTransactionOf = memoize((node: ts.Node) =>
    this.units.isInBlock(node) ? undefined : this.#transactionAt(node),
  );

  #transactionAt(node: ts.Node): Site[] | undefined {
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
    if (!this.relevance.usesTstm(file)) return blocks;
    walk(file, (node) => {
      if (ts.isCallExpression(node) && this.units.blockAt(node)) blocks.push(this.units.blockAt(node)!);
      return this.#isInScope(node);
    });
    return blocks;
  });

  readonly #isInScope = (node: ts.Node): boolean => !this.scope.skipped?.functions.has(node);

  readonly #blocks = lazy(() => this.scope.files.flatMap((file) => this.blocksIn(file)));

  /** A test that a node passes if it may reach a block, and that is far quicker than following its calls. */
  readonly leads = lazy(() => {
    const isWhole = this.scope.files.length === this.program.sources.length && !this.scope.skipped;
    return isWhole ? findLeads(this.#blocks(), this.program, this.types, this.callees) : this.#isInScope;
  });

  readonly handovers = lazy(() =>
    findHandovers(this.scope.files, this.program, this.types, this.callees, this.invocations),
  );

  /** What the blocks that can run again begin with, those of libraries too. */
  repeatedEntries(): Site[] {
    const blocks = this.#blocks().filter(({ mode }) => mode !== "irrevocable");
    const handed = [...this.handovers().values()].flat().filter(({ repeater }) => repeater);
    return [...blocks.flatMap((block) => this.invocations.ofBlock(block)), ...handed.flatMap(({ entries }) => entries)];
  }

  /** What the file's transactions begin with, merged regions aside. */
  readonly transactionsIn = memoize((file: ts.SourceFile): Site[] => {
    const entries = this.blocksIn(file).map((block) => this.invocations.ofBlock(block));
    for (const [node, handovers] of this.handovers())
      if (node.getSourceFile() === file) entries.push(...handovers.map(({ entries }) => entries));
    for (const statement of file.statements.filter(this.#isInScope).filter(this.relevance.usesTstm)) {
      walk(statement, (node) => {
        if (!this.#isInScope(node)) return false;
        const own = this.ownTransactionOf(node);
        if (own) entries.push(own);
        // A shared object can also be made by code that the compiler does not see.
        if (this.types.isSharedClass(node) || this.units.isAssignmentUnit(node))
          entries.push([{ kind: "call", node, text: "", unit: node, isLikely: true }]);
      });
    }
    return entries.flat();
  });

  /** The units with which the file's transactions begin, and in a library, those with which an application's may go on. */
  entriesIn(file: ts.SourceFile): Unit[] {
    const exported = this.surface.slotsIn(file).flatMap((slot) => this.invocations.ofSlot(slot));
    return unitsCalledBy([...this.transactionsIn(file), ...exported]);
  }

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
    const { files, entered } = this.scope;
    const merged = [...this.#merged].map(({ node }) => node);
    const reached = new Set<Unit>([...merged, ...entered, ...files.flatMap((file) => this.entriesIn(file))]);
    // Any access in a transaction may run one.
    if (reached.size > 0) for (const trap of findTraps(this.program)) reached.add(trap);
    let unreached = reached.size > 0 ? accessorsOf(this.program) : [];
    for (let added = [...reached]; added.length > 0;) {
      for (const unit of added) {
        reached.add(unit);
        for (const callee of unitsCalledBy(this.sites.ofUnit(unit))) {
          if (!reached.has(callee)) added.push(callee);
          reached.add(callee);
        }
      }
      unreached = unreached.filter((accessor) => !reached.has(accessor));
      added = unreached.filter((accessor) => this.#mayMutateUnseen(accessor, reached));
    }
    return reached;
  });

  /** No type need show an accessor. Any read may run a getter, and a setter runs wherever its name is assigned. */
  #mayMutateUnseen(accessor: ts.AccessorDeclaration, reached: ReadonlySet<Unit>): boolean {
    const isAssigned = (): boolean =>
      this.program
        .membersNamed(keyOf(accessor) ?? "")
        .some((member) => ts.isBinaryExpression(member) && reached.has(this.units.unitOf(member)));
    return (
      (ts.isGetAccessor(accessor) || isAssigned()) && this.find(this.sites.ofUnit(accessor), MUTATES) !== undefined
    );
  }

  isInstrumented(unit: Unit): boolean {
    return this.#instrumented().has(unit) || (this.scope.skipped?.instrumented.has(unit) ?? false);
  }

  readonly #involved = lazy(() => {
    const parts = [...this.#merged].flatMap(({ parts }) => parts);
    const nodes = new Set([
      ...this.#instrumented(),
      ...(this.scope.skipped?.instrumented ?? []),
      ...parts,
      ...this.handovers().keys(),
    ]);
    for (const { parent } of nodes) if (parent) nodes.add(parent);
    return nodes;
  });

  /** Takes a file, or a statement at the top of one. If not, no check finds anything in it, and no pass changes it. */
  concerns(node: ts.Node): boolean {
    if (ts.isImportDeclaration(node) || this.#involved().has(node)) return true;
    return this.relevance.usesTstm(node) || this.program.options.recorded !== undefined;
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
