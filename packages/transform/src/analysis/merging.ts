// Decides which regions are merged, and says why the others are not.
import { ts } from "ts-morph";
import { whyProfileObjects } from "../profile/guidance.js";
import type { Analysis } from "./analysis.js";
import { isCounted } from "./counted-loops.js";
import { Accessor, FunctionValue, INDEX, ProxyValue, type Value } from "./flow/values.js";
import type { Program } from "./program.js";
import { BLOCKS, LENGTHY, LOOPS, MERGE_BARRIERS, type Query } from "./queries.js";
import type { Reach } from "./reach.js";
import { declaresVar, isLoop, isOptedOut, type Loop, reachesBlock, type Region } from "./regions.js";
import { extendedBy } from "./shared-types.js";
import type { CallSite, Site } from "./site.js";
import { contains, isFunctionValue, pauses } from "./syntax.js";

/** Undefined if the region is merged. */
export function whyNotMerged(region: Region, analysis: Analysis): string | undefined {
  return whyCodeObjects(region, analysis) ?? whyProfileObjects(region, blocksOf(region, analysis), analysis);
}

function whyCodeObjects(region: Region, analysis: Analysis): string | undefined {
  const { reach, sites } = analysis;
  if (isOptedOut(region.node)) return "it is marked @noCoalesce";
  const chain = reach.find(sites.ofUnit(region.node), MERGE_BARRIERS);
  if (chain) return describeBarrier(chain);
  const lengthy = reach.find(sites.ofUnit(region.node), LENGTHY);
  if (lengthy) return `the code between its blocks is not short: it has ${describeSite(lengthy)}`;
  if (region.parts.some(pauses)) return "it yields";
  if (region.parts.some((part) => contains(part, declaresVar))) return "it declares a variable with var";
  return isLoop(region.node)
    ? (whyNotRewound(region.node, analysis) ?? whyTooLarge(sites.ofUnit(region.node), analysis))
    : whyTooLarge(sites.ofUnit(region.node), analysis);
}

/** A loop between blocks keeps their batch open, and is instrumented, which costs more than sharing a commit could save. */
export function whyTooLarge(entries: readonly Site[], analysis: Analysis): string | undefined {
  const { program, reach } = analysis;
  const { holdsBlocks, isHeavy } = loopQueriesFor(reach, program);
  const withBlocks = reach.find(entries, holdsBlocks);
  if (withBlocks) return `its blocks are in ${describeSite(withBlocks)}`;
  if (program.options.coalesce !== "dynamic") return undefined;
  const heavy = reach.find(entries, isHeavy) ?? findRecursion(entries, analysis);
  return heavy && `the code between its blocks is not short: it has ${describeSite(heavy)}`;
}

const loopQueries = new WeakMap<Reach, { holdsBlocks: Query; isHeavy: Query }>();

/** Kept, since answers are remembered by query. */
function loopQueriesFor(reach: Reach, program: Program): { holdsBlocks: Query; isHeavy: Query } {
  // A library mentions a loop only if it is an obstacle.
  const whose = (test: (loop: Loop) => boolean): Query => ({
    ...LOOPS,
    concerns: ({ node }) => !isLoop(node) || test(node),
  });
  if (!loopQueries.has(reach))
    loopQueries.set(reach, {
      holdsBlocks: whose((loop) => reach.does(loop.statement, BLOCKS)),
      isHeavy: whose((loop) => !isCounted(loop, program) || reach.does(loop.statement, LOOPS)),
    });
  return loopQueries.get(reach)!;
}

/** A chain of calls outside blocks that comes back to a function in it. */
function findRecursion(entries: readonly Site[], { sites }: Analysis): Site[] | undefined {
  const isOnPath = new Map<ts.Node, boolean>();
  const path: CallSite[] = [];
  const pending = [entries.values()];
  while (pending.length > 0) {
    const { done, value: site } = pending.at(-1)!.next();
    if (done) {
      pending.pop();
      if (path.length > 0) isOnPath.set(path.pop()!.unit, false);
    } else if (site.kind === "call" && !site.block && isOnPath.get(site.unit) !== false) {
      if (isOnPath.has(site.unit)) return [...path, { ...site, text: `the recursive call ${site.text}` }];
      isOnPath.set(site.unit, true);
      path.push(site);
      pending.push(sites.ofUnit(site.unit).values());
    }
  }
  return undefined;
}

/** For a loop that is no region. */
export function whyNoRegion(loop: Loop, analysis: Analysis): string {
  if (analysis.units.isInBlock(loop)) return "it is inside a block";
  if (analysis.program.options.coalesce === "off") return "--coalesce off";
  const holdsLoop = contains(loop.statement, (node) => isLoop(node) && analysis.units.regionAt(node) !== undefined);
  return holdsLoop || reachesBlock(loop.statement, analysis)
    ? "its blocks are in a loop inside it"
    : "it reaches no block";
}

function describeSite(chain: Site[]): string {
  const { text, node } = chain.at(-1)!;
  const file = node.getSourceFile();
  const place = `${file.fileName.replace(/.*\//, "")}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
  const calls = chain.slice(0, -1).filter((site) => site.text.endsWith(")"));
  return `${text} (${place}${calls.length > 0 ? `, through ${calls.map((site) => site.text).join(", ")}` : ""})`;
}

function describeBarrier(chain: Site[]): string {
  const { kind } = chain.at(-1)!;
  const subject = describeSite(chain);
  if (kind === "irreversible") return `${subject} cannot be undone`;
  if (kind === "rewind") return `${subject} cannot be rewound`;
  if (kind === "unrepeatable") return `${subject} may not be safe to repeat`;
  if (kind === "promise") return `${subject} makes a promise`;
  return kind === "unknown" || kind === "foreign"
    ? `the effects of ${subject} are unknown`
    : `${subject} must see each commit`;
}

function whyNotRewound(loop: Loop, { flows, program, types }: Analysis): string | undefined {
  if (ts.isForInStatement(loop)) return "the keys of for...in cannot be rewound";
  const head = ts.isForStatement(loop) || ts.isForOfStatement(loop) ? loop.initializer : undefined;
  if (head && head.flags & ts.NodeFlags.Using) return "it declares a resource with using";
  if (ts.isForStatement(loop)) {
    const makesClosure = head !== undefined && contains(head, isFunctionValue, () => true);
    return makesClosure ? "its initializer makes a function, which sees only the first turn's variables" : undefined;
  }
  if (!ts.isForOfStatement(loop)) return undefined;
  if (loop.awaitModifier) return "it awaits";
  if (!ts.isVariableDeclarationList(loop.initializer)) return "its variable is declared outside it";
  const type = program.typeOf(loop.expression);
  const isBuiltInList = (part: ts.Type): boolean =>
    program.checker.isTupleType(part) ||
    (part.getNumberIndexType() !== undefined &&
      /Array$/.test(part.symbol?.name) &&
      !program.owns(part.symbol.declarations![0]));
  const typeName = program.checker.typeToString(type);
  if (!types.partsOf(type).every(isBuiltInList)) return `an iterator over ${typeName} cannot be rewound`;
  const isPlainList = (value: Value): boolean =>
    !value.canBeLost ||
    (flows.isBuiltIn(value, /Array$|^Buffer$/) &&
      !(value instanceof ProxyValue) &&
      !flows.membersOf(value, "@iterator").some((member) => member instanceof FunctionValue) &&
      !flows.membersOf(value, INDEX).some((member) => member instanceof Accessor));
  const subclass = program
    .membersNamed("@iterator")
    .map(({ parent }) => parent)
    .filter(ts.isClassLike)
    .find((owner) => {
      const base = extendedBy(owner);
      return base !== undefined && program.typeOf(base.parent).getNumberIndexType() !== undefined;
    });
  if (subclass)
    return `its array may be of class ${subclass.name?.text ?? "(anonymous)"}, which has an iterator of its own`;
  return flows.valuesOf(loop.expression).every(isPlainList)
    ? undefined
    : "its array may be something else, with an iterator of its own";
}

/** The calls of the outermost blocks that a region reaches, also behind functions. */
export function blocksOf(region: Region, { sites }: Analysis): ts.Node[] {
  const units = new Set<ts.Node>([region.node]);
  const blocks: ts.Node[] = [];
  for (const unit of units) {
    for (const site of sites.ofUnit(unit)) {
      if (site.kind === "block") blocks.push(site.node);
      else if (site.kind === "call" && site.standing === "probable" && !site.block) units.add(site.unit);
    }
  }
  return blocks;
}
