import type { CompilerOptions } from "../options.js";
import { Addresses } from "./addresses.js";
import { Callees } from "./callees.js";
import { Freshness } from "./freshness.js";
import { ImplicitCalls } from "./implicit-calls.js";
import { Invocations } from "./invocations.js";
import { Members } from "./members.js";
import { whyNotMerged } from "./merging.js";
import { Program, type Project } from "./program.js";
import { Reach } from "./reach.js";
import { findRegions, type Region } from "./regions.js";
import { SharedTypes } from "./shared-types.js";
import { Sites } from "./sites.js";
import { Units } from "./units.js";

/** All that the passes know. Each part builds on those above it, and computes only what it is asked. */
export interface Analysis {
  readonly program: Program;
  readonly types: SharedTypes;
  readonly units: Units;
  readonly freshness: Freshness;
  readonly invocations: Invocations;
  readonly sites: Sites;
  readonly reach: Reach;
  readonly addresses: Addresses;
}

export function analyse(project: Project, options: CompilerOptions): Analysis {
  const program = new Program(project, options);
  const types = new SharedTypes(program);
  const plain = analyseWith(program, types, []);
  const hasBlocks = options.coalesce !== "off" && program.sources.some((file) => plain.reach.blocksIn(file).length > 0);
  // A region is a unit, which changes what counts as older state. So it takes one analysis to find them, and another to use them.
  const regions = hasBlocks ? program.sources.flatMap((file) => findRegions(file, plain)) : [];
  if (regions.length === 0) return plain;
  const analysis = analyseWith(program, types, regions);
  analysis.reach.merge(regions.filter((region) => whyNotMerged(region, analysis) === undefined));
  return analysis;
}

function analyseWith(program: Program, types: SharedTypes, regions: readonly Region[]): Analysis {
  const units = new Units(program, types, regions);
  const members = new Members(program, types);
  const callees = new Callees(program, types, units, members);
  const freshness = new Freshness(program, units, callees);
  const invocations = new Invocations(program, types, units, callees, freshness);
  const implicitCalls = new ImplicitCalls(program, types, units, members, freshness);
  const sites = new Sites(program, types, units, freshness, invocations, implicitCalls);
  const reach = new Reach(program, types, units, invocations, sites);
  const addresses = new Addresses(program, types, units, reach);
  return { program, types, units, freshness, invocations, sites, reach, addresses };
}
