// A line over each block, and over each loop that has to do with one.
import { ts } from "ts-morph";
import type { CodeLens } from "vscode-languageserver";
import type { Analysis } from "../analysis/analysis.js";
import { blocksOf } from "../analysis/merging.js";
import { isLoop, type Region } from "../analysis/regions.js";
import { addTo, lazy, walk } from "../analysis/syntax.js";
import type { Block } from "../analysis/units.js";
import { explainMerge, modeOf, placeOf } from "../explain.js";
import { namedBlocks } from "../profile/block-names.js";
import { amount, duration, percent, sum } from "../profile/figures.js";
import { abortsOf } from "../profile/findings.js";
import { InputError } from "../project/input-error.js";
import { type Footprint, Footprints, touchesSharedMemory } from "./footprint.js";
import { documentOf, rangeIn } from "./positions.js";
import type { Snapshot } from "./snapshot.js";
import type { SourceView } from "./source-view.js";

const MODES = { normal: [], readOnly: ["read-only"], elastic: ["elastic"], irrevocable: ["irrevocable"] };

export function lensesOf(
  { tree, analysis }: SourceView,
  snapshot: Snapshot,
  uri: string,
  command: string = "",
): CodeLens[] {
  const footprints = new Footprints(analysis, (node) => snapshot.quickView(node.getSourceFile()).barriers().get(node));
  const regionsByBlock = lazy(() => findRegionsByBlock(analysis));
  const lenses: CodeLens[] = [];
  const add = (node: ts.Node, parts: string[]): void => {
    // Some clients put a lens at the end of its range.
    const start = node.getStart();
    const range = rangeIn(
      documentOf(tree),
      start,
      start + (/^[\p{ID_Continue}$]*/u.exec(node.getText())![0].length || 1),
    );
    lenses.push({ range, command: { title: parts.join(" · "), command, arguments: [uri, range.start] } });
  };

  walk(tree, (node) => {
    const region = analysis.units.regionAt(node);
    if (region?.kind === "sequence") add(node, [`adjacent blocks: ${describeMerge(node, analysis)}`]);
    if (isLoop(node)) {
      const footprint = footprints.ofNodes([node]);
      const isInTransaction = analysis.reach.isInstrumented(analysis.units.unitOf(node));
      if (footprint.blocks.size > 0 || (isInTransaction && touchesSharedMemory(footprint))) {
        const merge = describeMerge(node, analysis);
        add(node, [
          `loop: ${describeFootprint(footprint)}`,
          merge,
          ...describeProfile([...footprint.blocks], snapshot, analysis),
        ]);
      }
    }
    const block = analysis.units.blockAt(node);
    if (block) {
      add(node, [
        describeFootprint(footprints.ofCalls(analysis.invocations.ofBlock(block))),
        ...MODES[modeOf(block, analysis)],
        describeMergeOfBlock(block, regionsByBlock().get(node) ?? [], analysis),
        ...describeProfile([node], snapshot, analysis),
      ]);
    }
  });
  return lenses;
}

function counted(count: number, noun: string): string {
  return `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function describeFootprint({ reads, writes, collectionCalls, lifted }: Footprint): string {
  const calls = collectionCalls > 0 ? `, ${counted(collectionCalls, "collection call")}` : "";
  const primitives = lifted.length > 0 ? ` (${[...new Set(lifted)].join(", ")})` : "";
  return `${counted(reads, "read")}, ${counted(writes, "write")}${calls}, ${lifted.length} lifted${primitives}`;
}

function describeMerge(node: ts.Node, analysis: Analysis): string {
  const { merged, reason, factor, blocks } = explainMerge(node, analysis);
  if (!merged) return `not merged: ${reason}`;
  if (factor === undefined) return `merged: ${counted(blocks!.length, "block")} in one transaction`;
  return `merged: ${factor === "dynamic" ? "1 to 16" : factor} turns in one transaction`;
}

function describeMergeOfBlock(block: Block, regions: readonly Region[], analysis: Analysis): string {
  if (analysis.units.isInBlock(block.call)) return "nested";
  const merged = regions.filter((region) => analysis.reach.isMerged(region));
  const [first] = merged.length > 0 ? merged : regions;
  if (first === undefined)
    return analysis.program.options.coalesce === "off" ? "not merged: --coalesce off" : "not merged";
  const place = `the ${first.kind} at ${placeOf(first.node)}`;
  if (merged.length === 0) return `not merged by ${place}: ${explainMerge(first.node, analysis).reason}`;
  return `merged by ${place}${merged.length > 1 ? ` and ${merged.length - 1} more` : ""}`;
}

/** A loop in any file may merge a block. */
function findRegionsByBlock(analysis: Analysis): Map<ts.Node, Region[]> {
  const regions = new Map<ts.Node, Region[]>();
  for (const file of analysis.program.sources) {
    walk(file, (node) => {
      const region = analysis.units.regionAt(node);
      if (region) for (const call of new Set(blocksOf(region, analysis))) addTo(regions, call, region);
    });
  }
  return regions;
}

function describeProfile(calls: readonly ts.Node[], snapshot: Snapshot, analysis: Analysis): string[] {
  const profile = calls.length > 0 ? snapshot.profile() : undefined;
  if (profile === undefined) return [];
  if (profile instanceof InputError) return [profile.message];
  const sources = calls.map((call) => namedBlocks(analysis).get(call)!);
  const blocks = profile.blocks.filter((block) => sources.some(({ name }) => name === block.name));
  if (blocks.length === 0) return ["not in the profile"];

  const commits = sum(blocks, (block) => block.commits);
  const nestedRuns = sum(blocks, (block) => block.nestedRuns);
  const figures = [
    counted(commits, "commit"),
    ...(nestedRuns > 0 ? [counted(nestedRuns, "nested run")] : []),
    counted(sum(blocks, abortsOf), "abort"),
    ...(commits > 0 ? [`mean ${duration(sum(blocks, (block) => block.meanNs * block.commits) / commits)}`] : []),
    `${percent(sum(blocks, (block) => block.share))} of the run`,
  ];
  const isStale = blocks.some((block) => sources.some(({ name, hash }) => name === block.name && hash !== block.hash));
  return [`profile${isStale ? " (stale)" : ""}: ${figures.join(", ")}`];
}
