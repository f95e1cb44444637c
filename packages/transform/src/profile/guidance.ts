// Applies the profile to the program: which regions it rules out, and where it no longer fits.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import type { Region } from "../analysis/regions.js";
import { catalogue, diagnose, spanAt, spanOf } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { namedBlocks, nameOfFile } from "./block-names.js";
import { whyNotPicked } from "./heuristic.js";

/** `calls` are the region's blocks. Undefined if the profile picks them, or if there is none to ask. */
export function whyProfileObjects(region: Region, calls: readonly ts.Node[], analysis: Analysis): string | undefined {
  const { options } = analysis.program;
  const profile = options.recorded;
  if (profile === undefined) return undefined;
  const names = namedBlocks(analysis);
  const blocks = [...new Set(calls)].flatMap((call) => names.get(call) ?? []);
  const stale = blocks.find(({ name, hash }) => profile.blocks.some((old) => old.name === name && old.hash !== hash));
  if (stale) return `the profile is stale: ${stale.name} has changed`;

  const ran = profile.blocks.filter(({ name, commits }) => commits > 0 && blocks.some((block) => block.name === name));
  if (ran.length === 0) return `the profile has no commit of ${blocks.map(({ name }) => name).join(", ")}`;
  const lastCall = region.kind === "sequence" ? lastBlockOf(region.node, analysis, new Set()) : undefined;
  const last = ran.find(({ name }) => name === (lastCall && names.get(lastCall)?.name));
  return whyNotPicked(ran, profile, options, last);
}

function lastBlockOf(unit: ts.Node, analysis: Analysis, seen: Set<ts.Node>): ts.Node | undefined {
  seen.add(unit);
  for (const site of analysis.sites.ofUnit(unit).toReversed()) {
    if (site.kind === "block") return site.node;
    const leadsOn = site.kind === "call" && site.standing === "probable" && !site.block && !seen.has(site.unit);
    const found = leadsOn ? lastBlockOf(site.unit, analysis, seen) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** At most one warning for each file. */
export function checkProfile(node: ts.Node, analysis: Analysis): Diagnostic[] {
  const { program } = analysis;
  const profile = program.options.recorded;
  if (profile === undefined || !ts.isSourceFile(node)) return [];
  const blocks = [...namedBlocks(analysis)];
  const own = blocks.filter(([call]) => call.getSourceFile() === node);
  const warn = (call: ts.Node | undefined, fault: string): Diagnostic[] => [
    diagnose(catalogue.staleProfile, call ? spanOf(call) : spanAt(node, 0, 1), [fault]),
  ];

  const hashes = new Map(profile.blocks.map(({ name, hash }) => [name, hash]));
  const changed = own.find(([, { name, hash }]) => (hashes.get(name) ?? hash) !== hash);
  if (changed) return warn(changed[0], `${changed[1].name} has changed`);
  const names = new Set(blocks.map(([, { name }]) => name));
  const gone = profile.blocks.find(({ name, file }) => file === nameOfFile(node, program) && !names.has(name));
  if (gone) return warn(own[0]?.[0], `${gone.name} is gone`);
  const isForeign = own.length > 0 && !profile.blocks.some(({ name }) => names.has(name));
  return isForeign ? warn(own[0][0], `it is of ${profile.program}, and has no block of this program`) : [];
}
