import type { ts } from "ts-morph";
import type { CompilerOptions } from "../options.js";
import { Addresses } from "./addresses.js";
import { BuiltInEffects } from "./calls/built-in-effects.js";
import { Callbacks } from "./calls/callbacks.js";
import { Callees } from "./calls/callees.js";
import { FunctionUses } from "./calls/function-uses.js";
import { Guards } from "./calls/guards.js";
import { ImplicitCalls } from "./calls/implicit-calls.js";
import { Invocations } from "./calls/invocations.js";
import { Iterators } from "./calls/iterators.js";
import { Members } from "./calls/members.js";
import { Targets } from "./calls/targets.js";
import { Chains } from "./chains.js";
import { Flows } from "./flow/flows.js";
import { Freshness } from "./freshness.js";
import { Surface } from "./library/surface.js";
import { UnseenCalls } from "./library/unseen-calls.js";
import { LocalState } from "./local-state/local-state.js";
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
  readonly flows: Flows;
  readonly targets: Targets;
  readonly units: Units;
  readonly callees: Callees;
  readonly callbacks: Callbacks;
  readonly freshness: Freshness;
  readonly invocations: Invocations;
  readonly unseenCalls: UnseenCalls;
  readonly sites: Sites;
  readonly reach: Reach;
  readonly addresses: Addresses;
  readonly localState: LocalState;
  /** Takes a file, or a statement at the top of one. If not, no check finds anything in it, and no pass changes it. */
  concerns(node: ts.Node): boolean;
}

/** The parts that do not depend on regions. */
type Basis = Pick<Analysis, "program" | "types" | "surface" | "relevance" | "flows" | "targets"> & {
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
  const relevance = new Relevance(program, types);
  const flows = new Flows(program, types, relevance, scope);
  const basis = {
    flows,
    targets: new Targets(program, types, flows, members),
    program,
    types,
    members,
    scope,
    uses: new FunctionUses(program, members),
    surface: new Surface(program),
    relevance,
  };
  const plain = analyseWith(basis, []);
  if (scope.files.some(relevance.usesTstm)) yield* flows.steps();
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

function analyseWith(basis: Basis, regions: readonly Region[]): Analysis {
  const { program, types, members, uses, surface, relevance, flows, targets, scope } = basis;
  const units = new Units(program, types, relevance, targets, regions);
  const callees = new Callees(program, types, units, members, surface, uses);
  const callbacks = new Callbacks(program, types, units, callees);
  const freshness = new Freshness(program, units, flows, targets);
  const guards = new Guards(program, flows, units, callees, freshness);
  const iterators = new Iterators(program, units, uses, freshness, guards);
  const builtIns = new BuiltInEffects(program, types, flows, freshness, guards, iterators);
  const facts = { ...basis, units, callees, callbacks, freshness, guards, iterators, builtIns };
  const invocations = new Invocations(facts);
  const implicitCalls = new ImplicitCalls(facts, invocations);
  const unseenCalls = new UnseenCalls(program, flows, callees, invocations);
  const sites = new Sites(program, types, units, freshness, invocations, implicitCalls, unseenCalls, flows, guards);
  const chains = new Chains(sites, guards);
  const reach = new Reach(
    program,
    types,
    units,
    invocations,
    sites,
    callees,
    relevance,
    surface,
    flows,
    unseenCalls,
    chains,
    scope,
  );
  const addresses = new Addresses(program, types, units, reach, relevance);
  const localState = new LocalState(program, flows, units, reach);
  const concerns = (node: ts.Node): boolean => reach.concerns(node) || localState.concerns(node);
  return { ...facts, invocations, unseenCalls, sites, reach, addresses, localState, concerns };
}
