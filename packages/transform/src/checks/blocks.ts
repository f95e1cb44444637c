// Refuses what a block cannot undo, at the line in the block that leads to it.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { isValueUse } from "../analysis/calls/function-uses.js";
import { labelOf } from "../analysis/library/entry-sites.js";
import { IRREVERSIBLE, MAY_BE_IRREVERSIBLE, OUTERMOST, type Query, UNKNOWN, WRITES } from "../analysis/queries.js";
import { type Site, stepsOf } from "../analysis/site.js";
import {
  addTo,
  callOf,
  canPause,
  excerpt,
  expressionNamedBy,
  isCompoundAssignment,
  isInside,
  pauses,
  unwrap,
  wrapped,
} from "../analysis/syntax.js";
import type { Block } from "../analysis/units.js";
import { catalogue, diagnose, type Entry, spanOf, type Step } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";

/** A function that a library runs in a block is held to a block's rules. */
export function checkHandovers(node: ts.Node, analysis: Analysis): Diagnostic[] {
  const repeated = analysis.reach
    .handovers()
    .get(node)
    ?.filter(({ repeater }) => repeater);
  if (!repeated?.length) return [];
  const repeater = repeated[0].repeater!;
  const start = { node: repeater.declaration, text: `a library's block, through ${labelOf(repeater)}` };
  const report = reporter(
    node,
    repeated.flatMap(({ entries }) => entries),
    [start],
    analysis,
  );
  return [...unrepeatableIn(report), ...report(OUTERMOST, () => catalogue.nestedOutermost)];
}

export function checkTransactions(node: ts.Node, analysis: Analysis): Diagnostic[] {
  const { types, units } = analysis;
  const block = units.blockAt(node);
  if (block) return checkBlock(block, analysis);
  if (isCompoundAssignment(node)) {
    return pauses(node.right) && types.isOnShared(unwrap(node.left))
      ? [diagnose(catalogue.pausingAssignment, spanOf(node))]
      : [];
  }
  return ts.isIdentifier(node) && hidesBlocks(node, analysis)
    ? [diagnose(catalogue.blockFunctionAsValue, spanOf(node), [node.text])]
    : [];
}

/** `atomic` may be called, or given another name that keeps its type. */
function hidesBlocks(name: ts.Identifier, { program, units }: Analysis): boolean {
  const use = expressionNamedBy(name);
  const isDeclared =
    (use.parent as ts.NamedDeclaration).name === use ||
    (ts.isBindingElement(use.parent) && use.parent.propertyName === use);
  if (isDeclared || !ts.isExpression(use) || callOf(use) || !isValueUse(name) || ts.isTypeOfExpression(use.parent))
    return false;
  const isCallable =
    (program.symbolOf(name)?.flags ?? 0) &
    (ts.SymbolFlags.Function | ts.SymbolFlags.Variable | ts.SymbolFlags.Property);
  if (!isCallable || units.blockFunctionOf(use) === undefined) return false;
  const { parent } = wrapped(use);
  const isRenamed =
    ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent);
  return !isRenamed || units.blockFunctionOf(parent.name) === undefined;
}

function checkBlock(block: Block, analysis: Analysis): Diagnostic[] {
  const spread = block.api === "orElse" ? undefined : block.call.arguments.find(ts.isSpreadElement);
  if (spread) return [diagnose(catalogue.spreadArguments, spanOf(spread))];

  const entries = analysis.invocations.ofBlock(block);
  const pausing = entries.find((site) => site.kind === "call" && site.standing === "probable" && canPause(site.unit));
  if (pausing?.kind === "call") {
    const kind = (pausing.unit as ts.FunctionLikeDeclaration).asteriskToken ? "a generator" : "async";
    return [diagnose(catalogue.pausingBody, spanOf(pausing.node), [kind])];
  }
  const report = reporter(block.call, entries, [], analysis);
  const disturbing = analysis.localState.removals.disturbing();
  return [
    ...(disturbing ? report(disturbing, () => catalogue.earlyRemoval) : []),
    ...(block.mode === "irrevocable" ? [] : unrepeatableIn(report)),
    ...(block.mode === "readOnly" ? report(WRITES, () => catalogue.writeInReadOnly) : []),
    ...report(OUTERMOST, () => catalogue.nestedOutermost),
  ];
}

type Report = (query: Query, entryFor: (effect: Site) => Entry) => Diagnostic[];

/** Reports at the lines of `scope`. `start` goes before each chain. */
function reporter(scope: ts.Node, entries: Site[], start: Step[], analysis: Analysis): Report {
  return (query, entryFor) =>
    [...sitesWrittenIn(scope, entries, query, analysis)].flatMap(([node, sites]) => {
      const chain = analysis.reach.find(sites, query);
      if (chain === undefined) return [];
      const effect = chain.at(-1)!;
      const steps = chain.length > 1 || effect.node !== node ? stepsOf(chain) : [];
      return [diagnose(entryFor(effect), spanOf(node), [effect.text || excerpt(effect.node)], [...start, ...steps])];
    });
}

function unrepeatableIn(report: Report): Diagnostic[] {
  const errors = report(IRREVERSIBLE, ({ kind }) =>
    kind === "rewind" ? catalogue.outerIterator : catalogue.irreversible,
  );
  const warnings = [
    ...report(UNKNOWN, () => catalogue.unknownEffect),
    ...report(MAY_BE_IRREVERSIBLE, () => catalogue.mayBeIrreversible),
  ];
  // One finding for each place, and none that merely may lead to an effect which is an error already.
  const effectOf = (finding: Diagnostic): string => {
    const { file, start } = finding.chain.at(-1) ?? finding;
    return `${start} ${file}`;
  };
  const refused = new Set(errors.map(effectOf));
  const found = [...errors];
  for (const warning of warnings) {
    const isSaid = found.some(
      ({ start, code, message }) => start === warning.start && (code !== warning.code || message === warning.message),
    );
    if (!isSaid && !(warning.code === catalogue.mayBeIrreversible.code && refused.has(effectOf(warning))))
      found.push(warning);
  }
  return found;
}

/** By node, the sites in the block's own text, callbacks included. */
function sitesWrittenIn(scope: ts.Node, entries: Site[], query: Query, { sites }: Analysis): Map<ts.Node, Site[]> {
  const byNode = new Map<ts.Node, Site[]>();
  const entered = new Set<ts.Node>();
  const pending = [...entries];
  for (const site of pending) {
    if (site.kind !== "call" || !isInside(site.unit, scope)) addTo(byNode, site.node, site);
    else if (query.follows(site) && !entered.has(site.unit) && entered.add(site.unit))
      for (const inner of sites.ofUnit(site.unit)) pending.push(inner);
  }
  return byNode;
}
