// What blocks can reach through the call graph.
import { ts } from "ts-morph";
import { findLeads } from "./block-leads.js";
import { callsBack } from "./built-ins/behaviour.js";
import { behaviourOf } from "./built-ins/catalogue.js";
import { originOf } from "./built-ins/origins.js";
import type { Callees } from "./calls/callees.js";
import type { Invocations } from "./calls/invocations.js";
import { unitOfValue } from "./calls/targets.js";
import type { Chains } from "./chains.js";
import type { Flows } from "./flow/flows.js";
import { Accessor, type Value } from "./flow/values.js";
import { findHandovers } from "./library/handovers.js";
import type { Surface } from "./library/surface.js";
import type { UnseenCalls } from "./library/unseen-calls.js";
import type { Program } from "./program.js";
import { MAY_BE_IRREVERSIBLE, OUTSIDE, type Query, UNKNOWN } from "./queries.js";
import type { Region } from "./regions.js";
import type { Relevance } from "./relevance.js";
import type { SharedTypes } from "./shared-types.js";
import { callSite, type Site } from "./site.js";
import type { Sites } from "./sites.js";
import { addTo, callTaking, isCompoundAssignment, isStep, lazy, memoize, unwrap, walk } from "./syntax.js";
import type { Block, Unit, Units } from "./units.js";

/** Where transactions are looked for. Less than the whole program gives an editor's draft, which must never run. */
export interface Scope {
  readonly files: readonly ts.SourceFile[];
  /** Units that the transactions of other files are taken to reach. */
  readonly entered: readonly Unit[];
  /** Functions that are not looked into, and the units in them that are taken to be instrumented. */
  readonly skipped?: { readonly functions: ReadonlySet<ts.Node>; readonly instrumented: ReadonlySet<Unit> };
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
    private readonly flows: Flows,
    private readonly unseenCalls: UnseenCalls,
    private readonly chains: Chains,
    private readonly scope: Scope,
  ) {}

  /** A chain of calls from one of `sites` to an effect, ending in the effect. */
  find(sites: readonly Site[], query: Query): Site[] | undefined {
    return this.chains.find(sites, query);
  }

  does(node: ts.Node, ...queries: Query[]): boolean {
    const sites = this.sites.within(node);
    return queries.some((query) => this.find(sites, query) !== undefined);
  }

  /** Whether a transaction that does this can be undone and run again. */
  canRepeat(sites: readonly Site[]): boolean {
    return !this.find(sites, MAY_BE_IRREVERSIBLE) && !this.find(sites, UNKNOWN) && !this.find(sites, OUTSIDE);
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
      const sites = this.sites.at(node);
      if (sites.some(({ kind }) => kind === "call")) return sites;
    }
    const call =
      ts.isExpression(node) && !ts.isLiteralExpression(node) && node.parent === callTaking(node)
        ? callTaking(node)
        : undefined;
    if (call === undefined || this.units.blockAt(call)) return undefined;
    const origin = originOf(this.program, call.expression);
    const isCalled = origin.source === "tstm" && !origin.name.startsWith("TM_") && callsBack(behaviourOf(origin));
    return isCalled && this.program.typeOf(node).getCallSignatures().length > 0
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
    return isWhole ? findLeads(this.#blocks(), this.program, this.flows) : this.#isInScope;
  });

  readonly handovers = lazy(() =>
    findHandovers(
      this.scope.files,
      this.program,
      this.types,
      this.callees,
      this.invocations,
      this.unseenCalls,
      this.flows,
    ),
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
          entries.push([callSite(node, "", node)]);
      });
    }
    return entries.flat();
  });

  /** The units with which the file's transactions begin, and in a library, those with which an application's may go on. */
  entriesIn(file: ts.SourceFile): Unit[] {
    const exported = this.surface.slotsIn(file).flatMap((slot) => this.unseenCalls.ofSlot(slot));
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
    const entries = files.flatMap((file) => this.entriesIn(file));
    return this.from([...merged, ...entered, ...entries, ...this.#calledByOtherPrograms()]);
  });

  /** The units, and all that they may call. */
  from(entries: readonly Unit[]): ReadonlySet<Unit> {
    const reached = new Set(entries);
    for (const unit of reached) for (const callee of unitsCalledBy(this.sites.ofUnit(unit))) reached.add(callee);
    return reached;
  }

  /** What an application or a library may run in its blocks, although no declaration shows it. */
  #calledByOtherPrograms(): Unit[] {
    const { program, flows } = this;
    if (!program.isLibrary && program.libraries.summaries.size === 0) return [];
    const isExported = ({ escapedAs }: Value): boolean => program.isLibrary && escapedAs.includes(flows.unseen);
    const members = [...flows.escapedMembers].flatMap(([key, values]) =>
      values.flatMap((member) => {
        if (member instanceof Accessor) return [...member.getters.values, ...member.setters.values];
        return /^(@\w+|toString|valueOf|toJSON|next|return)$/.test(key) ? member : [];
      }),
    );
    return [...members, ...[...flows.escaped().values()].filter(isExported)].flatMap(
      (value) => unitOfValue(value) ?? [],
    );
  }

  /** The sites of all the code that can run in a transaction. */
  instrumentedSites(): Site[] {
    return [...this.#instrumented()].flatMap(this.sites.ofUnit);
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

  /** Whether a transaction can run something in the node, or start in it. */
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
