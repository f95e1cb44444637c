// What a block or a loop does to shared memory, in its own text and in the functions that it calls.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { originOf } from "../analysis/built-ins/origins.js";
import type { Site } from "../analysis/site.js";
import { isAccess, isCompoundAssignment, isStep, memoize, unwrap, writerOf } from "../analysis/syntax.js";
import type { Unit } from "../analysis/units.js";
import type { Barrier } from "../emit/emitter.js";

/** Counts places in the code, and not how often they run. */
export interface Footprint {
  reads: number;
  writes: number;
  collectionCalls: number;
  readonly lifted: string[];
  readonly blocks: Set<ts.Node>;
}

export class Footprints {
  constructor(
    private readonly analysis: Analysis,
    private readonly barrierAt: (node: ts.Node) => Barrier | undefined = () => undefined,
  ) {}

  ofCalls(sites: readonly Site[]): Footprint {
    return this.#addCalled(emptyFootprint(), sites);
  }

  ofNodes(roots: readonly ts.Node[]): Footprint {
    const { sites, units } = this.analysis;
    const own = emptyFootprint();
    for (const root of roots) units.forEachNodeIn(root, (node) => this.#count(node, own));
    return this.#addCalled(
      own,
      roots.flatMap((root) => sites.within(root)),
    );
  }

  #addCalled(total: Footprint, sites: readonly Site[]): Footprint {
    const reached = new Set<Unit>();
    const follow = (site: Site): void =>
      void (site.kind === "call" && site.standing === "probable" && reached.add(site.unit));
    sites.forEach(follow);
    for (const unit of reached) {
      const { reads, writes, collectionCalls, lifted, blocks } = this.#ofUnit(unit);
      total.reads += reads;
      total.writes += writes;
      total.collectionCalls += collectionCalls;
      total.lifted.push(...lifted);
      for (const block of blocks) total.blocks.add(block);
      this.analysis.sites.ofUnit(unit).forEach(follow);
    }
    return total;
  }

  readonly #ofUnit = memoize((unit: Unit): Footprint => {
    const own = emptyFootprint();
    this.analysis.units.forEachNodeOf(unit, (node) => this.#count(node, own));
    return own;
  });

  #count(node: ts.Node, footprint: Footprint): void {
    const { analysis, barrierAt } = this;
    if (ts.isExpression(node) && barrierAt(node)?.lifted) footprint.lifted.push(barrierAt(node)!.primitive);
    if (analysis.units.blockAt(node)) footprint.blocks.add(node);
    if (isCollectionCall(node, analysis)) footprint.collectionCalls++;
    if (!isSharedWord(node, analysis)) return;
    const writer = writerOf(node);
    if (writer) footprint.writes++;
    const updates = writer && (isCompoundAssignment(writer) || isStep(writer));
    if (!writer || (updates && !barrierAt(writer)?.lifted)) footprint.reads++;
  }
}

function emptyFootprint(): Footprint {
  return { reads: 0, writes: 0, collectionCalls: 0, lifted: [], blocks: new Set() };
}

export function touchesSharedMemory({ reads, writes, collectionCalls }: Footprint): boolean {
  return reads + writes + collectionCalls > 0;
}

/** A field, an element or a length, also in the forms that are left to the handle's accessors. */
export function isSharedWord(node: ts.Node, { program, types }: Analysis): boolean {
  if (types.accessAt(node)) return true;
  const isTaken = ts.isBindingElement(node) && !node.dotDotDotToken;
  if (!isTaken && !isAccess(node)) return false;
  const holder = program.checker.getNonNullableType(program.typeOf(isAccess(node) ? node.expression : node.parent));
  return types.isShared(holder) && !types.isCallable(program.typeOf(node)) && !isOwnAccessor(node, program);
}

function isOwnAccessor(node: ts.Node, program: Analysis["program"]): boolean {
  return program.symbolOf(node)?.declarations?.some((part) => ts.isAccessor(part) && program.owns(part)) ?? false;
}

export function isCollectionCall(node: ts.Node, { program }: Analysis): node is ts.CallExpression {
  if (!ts.isCallExpression(node) || !isAccess(unwrap(node.expression))) return false;
  const { source, owner } = originOf(program, node.expression);
  return source === "tstm" && (owner?.startsWith("Shared") ?? false);
}
