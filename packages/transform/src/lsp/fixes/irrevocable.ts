import { ts } from "ts-morph";
import type { Analysis } from "../../analysis/analysis.js";
import { originOf } from "../../analysis/built-ins/origins.js";
import { keyOf, unwrap } from "../../analysis/syntax.js";
import type { Block, Unit } from "../../analysis/units.js";
import { type Edit, insertion, literalIn, replacement } from "./edits.js";

const WAITING = new Set(["retry", "take", "put"]);

/** Undefined for `orElse`, which has no options, and for a block that waits, which would then throw WOULD_BLOCK. */
export function makeIrrevocable(block: Block, analysis: Analysis): Edit[] | undefined {
  const { api, bodies, call, options } = block;
  if (api === "orElse" || mayWait(block, analysis)) return undefined;
  const mode = `mode: ${literalIn(call.getSourceFile(), "irrevocable")}`;
  if (options === undefined) return [insertion(bodies[0].end, `, { ${mode} }`)];
  if (options.getText() === "undefined") return [replacement(options, `{ ${mode} }`)];
  const literal = unwrap(options);
  // Other blocks may use the same options.
  if (!ts.isObjectLiteralExpression(literal)) return [replacement(options, `{ ...${options.getText()}, ${mode} }`)];

  const { properties } = literal;
  if (properties.length === 0) return [replacement(literal, `{ ${mode} }`)];
  const index = properties.findIndex((property) => keyOf(property) === "mode");
  if (index < 0) return [insertion(properties.at(-1)!.end, `, ${mode}`)];
  if (!properties.slice(index).some(ts.isSpreadAssignment)) return [replacement(properties[index], mode)];
  const removal = { start: properties[index].getStart(), end: properties[index + 1].getStart(), text: "" };
  return [removal, insertion(properties.at(-1)!.end, `, ${mode}`)];
}

function mayWait(block: Block, { invocations, program, sites, units }: Analysis): boolean {
  const reached = new Set<Unit>(
    invocations.ofBlock(block).flatMap((site) => (site.kind === "call" ? [site.unit] : [])),
  );
  let waits = false;
  for (const unit of reached) {
    for (const site of sites.ofUnit(unit))
      if (site.kind === "call" && site.standing === "probable") reached.add(site.unit);
    units.forEachNodeOf(unit, (node) => {
      const origin = ts.isCallExpression(node) ? originOf(program, node.expression) : undefined;
      waits ||= origin?.source === "tstm" && WAITING.has(origin.name);
    });
  }
  return waits;
}
