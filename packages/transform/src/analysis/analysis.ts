import type { CompilerOptions } from "../options.js";
import { Addresses } from "./addresses.js";
import { Callbacks } from "./callbacks.js";
import { Callees } from "./callees.js";
import { Freshness } from "./freshness.js";
import { FunctionUses } from "./function-uses.js";
import { ImplicitCalls } from "./implicit-calls.js";
import { Invocations } from "./invocations.js";
import { Surface } from "./library/surface.js";
import { Members } from "./members.js";
import { whyNotMerged } from "./merging.js";
import { Program, type Project } from "./program.js";
import { Reach, type Scope } from "./reach.js";
import { findRegions, type Region } from "./regions.js";
import { Relevance } from "./relevance.js";
import { SharedTypes } from "./shared-types.js";
import { Sites } from "./sites.js";
import { Units } from "./units.js";

/** All that the passes know. Each part builds on those above it, and computes only what it is asked. */
export interface Analysis {
  readonly program: Program;
  readonly types: SharedTypes;
  readonly surface: Surface;
  readonly relevance: Relevance;
  readonly units: Units;
  readonly callees: Callees;
  readonly callbacks: Callbacks;
  readonly freshness: Freshness;
  readonly invocations: Invocations;
  readonly sites: Sites;
  readonly reach: Reach;
  readonly addresses: Addresses;
}

/** The parts that do not depend on regions. */
type Basis = Pick<Analysis, "program" | "types" | "surface" | "relevance"> & {
  readonly members: Members;
  readonly uses: FunctionUses;
  readonly scope: Scope;
};

export function analyse(project: Project, options: CompilerOptions): Analysis {
  const steps = analyseInSteps(new Program(project, options));
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** Pauses after each small piece of work, so that an editor can attend to the next keystroke. */
export function* analyseInSteps(
  program: Program,
  scope: Scope = { files: program.sources, entered: [] },
): Generator<void, Analysis> {
  const types = new SharedTypes(program);
  const members = new Members(program, types);
  const basis = {
    program,
    types,
    members,
    scope,
    uses: new FunctionUses(program, members),
    surface: new Surface(program),
    relevance: new Relevance(program, types),
  };
  const plain = analyseWith(basis, []);
  // A region is a unit, which changes what counts as older state. So it takes one analysis to find them, and another to use them.
  const regions: Region[] = [];
  const searched = program.options.coalesce === "off" ? [] : scope.files;
  for (const file of searched) yield void plain.reach.blocksIn(file);
  for (const file of searched) yield void regions.push(...findRegions(file, plain));
  if (regions.length === 0) return plain;
  const analysis = analyseWith(basis, regions);
  const merged: Region[] = [];
  for (const region of regions) {
    if (whyNotMerged(region, analysis) === undefined) merged.push(region);
    yield;
  }
  analysis.reach.merge(merged);
  return analysis;
}

function analyseWith(
  { program, types, members, uses, surface, relevance, scope }: Basis,
  regions: readonly Region[],
): Analysis {
  const units = new Units(program, types, relevance, regions);
  const callees = new Callees(program, types, units, members, surface, uses);
  const callbacks = new Callbacks(program, types, units, uses, callees);
  const freshness = new Freshness(program, units, callees);
  const invocations = new Invocations(program, types, units, callees, callbacks, freshness);
  const implicitCalls = new ImplicitCalls(program, types, units, members, freshness, callees);
  const sites = new Sites(program, types, units, freshness, invocations, implicitCalls);
  const reach = new Reach(program, types, units, invocations, sites, callees, relevance, surface, scope);
  const addresses = new Addresses(program, types, units, reach, relevance);
  return {
    program,
    types,
    surface,
    relevance,
    units,
    callees,
    callbacks,
    freshness,
    invocations,
    sites,
    reach,
    addresses,
  };
}
