import type { Project } from "ts-morph";
import type { CompilerOptions } from "../options.js";
import { Addresses } from "./addresses.js";
import { Callees } from "./callees.js";
import { Freshness } from "./freshness.js";
import { ImplicitCalls } from "./implicit-calls.js";
import { Invocations } from "./invocations.js";
import { Members } from "./members.js";
import { Program } from "./program.js";
import { Reach } from "./reach.js";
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
  const units = new Units(program, types);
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
