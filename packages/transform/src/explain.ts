// Collects what the passes did to a file, by block and by function.
import { posix } from "node:path";
import { ts } from "ts-morph";
import { MAY_WRITE } from "./analysis/reach.js";
import { blocksOf, whyNoRegion, whyNotMerged } from "./analysis/merging.js";
import { isLoop, type Loop } from "./analysis/regions.js";
import { unwrap, walk } from "./analysis/syntax.js";
import { type Block, nameOfUnit } from "./analysis/units.js";
import { spanOf } from "./diagnostics/catalogue.js";
import type { Emitter } from "./emit/emitter.js";
import type { AccessReport, FileReport, MergeReport, RegionReport } from "./report.js";

const byPosition = (a: AccessReport | RegionReport, b: AccessReport | RegionReport): number =>
  a.line - b.line || a.column - b.column;

export function explain(emitter: Emitter): FileReport {
  const { reach, units } = emitter.analysis;
  const functions = [...emitter.accesses].flatMap(([unit, accesses]): RegionReport[] => {
    if (units.blockWithBody(unit) || ts.isSourceFile(unit) || !reach.isInstrumented(unit)) return [];
    const { line, column } = spanOf(unit);
    return [{ kind: "function", name: nameOfUnit(unit), line, column, accesses: accesses.sort(byPosition) }];
  });
  return {
    regions: [...reach.blocksIn(emitter.file).map((block) => explainBlock(block, emitter)), ...functions].sort(
      byPosition,
    ),
    merges: explainMerges(emitter),
  };
}

function explainMerges({ analysis, file }: Emitter): MergeReport[] {
  const { options } = analysis.program;
  const reports: MergeReport[] = [];
  walk(file, (node) => {
    const region = analysis.units.regionAt(node);
    if (region === undefined && !isLoop(node)) return;
    const { line, column } = spanOf(node);
    const place = { kind: region?.kind ?? "loop", line, column };
    if (region && analysis.reach.isMerged(region)) {
      const factor = options.coalesce === "dynamic" ? options.coalesce : options.factor;
      const blocks = blocksOf(region, analysis).map(
        (call) => `${posix.basename(call.getSourceFile().fileName)}:${spanOf(call).line}`,
      );
      reports.push({ ...place, merged: true, ...(region.kind === "loop" && { factor }), blocks });
    } else {
      reports.push({
        ...place,
        merged: false,
        reason: region ? whyNotMerged(region, analysis) : whyNoRegion(node as Loop, analysis),
      });
    }
  });
  return reports;
}

function explainBlock(
  block: Block,
  { analysis: { invocations, reach, units }, accesses, file }: Emitter,
): RegionReport {
  const { line, column } = spanOf(block.call);
  const isReadOnly = block.mode === "normal" && !reach.find(invocations.ofBlock(block), MAY_WRITE);
  return {
    kind: "block",
    name:
      units.literalOption(block.options, "name") ??
      `${posix.basename(file.fileName)}:${line} in ${nameOfUnit(units.frameOf(block.call))}`,
    line,
    column,
    mode: isReadOnly ? "readOnly" : block.mode,
    accesses: block.bodies.flatMap((body) => accesses.get(unwrap(body)) ?? []).sort(byPosition),
  };
}
