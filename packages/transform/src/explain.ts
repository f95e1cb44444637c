// Collects what the passes did to a file, by block and by function.
import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Analysis } from "./analysis/analysis.js";
import { MAY_WRITE } from "./analysis/queries.js";
import { blocksOf, whyNoRegion, whyNotMerged } from "./analysis/merging.js";
import { isLoop, type Loop } from "./analysis/regions.js";
import { addTo, unwrap, walk } from "./analysis/syntax.js";
import { type Block, nameOfUnit, type Unit } from "./analysis/units.js";
import { spanOf } from "./diagnostics/catalogue.js";
import type { Emitter } from "./emit/emitter.js";
import type { AccessReport, FileReport, MergeReport, RegionReport } from "./report.js";

const byPosition = (a: AccessReport | RegionReport, b: AccessReport | RegionReport): number =>
  a.line - b.line || a.column - b.column;

export function explain(emitter: Emitter): FileReport {
  const { reach, units } = emitter.analysis;
  const byUnit = accessesByUnit(emitter);
  const functions = [...byUnit].flatMap(([unit, accesses]): RegionReport[] => {
    if (units.blockWithBody(unit) || ts.isSourceFile(unit) || !reach.isInstrumented(unit)) return [];
    const { line, column } = spanOf(unit);
    return [{ kind: "function", name: nameOfUnit(unit), line, column, accesses: accesses.sort(byPosition) }];
  });
  const blocks = reach.blocksIn(emitter.file).map((block) => explainBlock(block, byUnit, emitter.analysis));
  const merges: MergeReport[] = [];
  walk(emitter.file, (node) => {
    if (units.regionAt(node) || isLoop(node)) merges.push(explainMerge(node, emitter.analysis));
  });
  return { regions: [...blocks, ...functions].sort(byPosition), merges };
}

function accessesByUnit({ analysis: { units }, barriers }: Emitter): Map<Unit, AccessReport[]> {
  const accesses = new Map<Unit, AccessReport[]>();
  for (const { node, primitive, lifted, reason } of barriers) {
    let unit = units.frameOf(node);
    while (ts.isBinaryExpression(unit)) unit = units.frameOf(unit);
    const { line, column } = spanOf(node);
    addTo(accesses, unit, { line, column, text: node.getText(), primitive, lifted, ...(reason && { reason }) });
  }
  return accesses;
}

/** For a loop, or the first statement of a sequence. */
export function explainMerge(node: ts.Node, analysis: Analysis): MergeReport {
  const { options } = analysis.program;
  const region = analysis.units.regionAt(node);
  const { line, column } = spanOf(node);
  const place = { kind: region?.kind ?? "loop", line, column };
  if (region === undefined) return { ...place, merged: false, reason: whyNoRegion(node as Loop, analysis) };
  if (!analysis.reach.isMerged(region)) return { ...place, merged: false, reason: whyNotMerged(region, analysis) };
  const factor = options.coalesce === "dynamic" ? options.coalesce : options.factor;
  return {
    ...place,
    merged: true,
    ...(region.kind === "loop" && { factor }),
    blocks: blocksOf(region, analysis).map(placeOf),
  };
}

/** As `file:line`. */
export function placeOf(node: ts.Node): string {
  return `${posix.basename(node.getSourceFile().fileName)}:${spanOf(node).line}`;
}

/** "readOnly" also where it is inferred. */
export function modeOf(block: Block, { invocations, reach }: Analysis): Block["mode"] {
  return block.mode === "normal" && !reach.find(invocations.ofBlock(block), MAY_WRITE) ? "readOnly" : block.mode;
}

function explainBlock(block: Block, accesses: ReadonlyMap<Unit, AccessReport[]>, analysis: Analysis): RegionReport {
  const { units } = analysis;
  const { line, column } = spanOf(block.call);
  return {
    kind: "block",
    name:
      units.literalOption(block.options, "name") ??
      `${placeOf(block.call)} in ${nameOfUnit(units.frameOf(block.call))}`,
    line,
    column,
    mode: modeOf(block, analysis),
    accesses: block.bodies.flatMap((body) => accesses.get(unwrap(body)) ?? []).sort(byPosition),
  };
}
