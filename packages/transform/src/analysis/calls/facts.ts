// What the parts that turn calls into sites build on.
import type { Flows } from "../flow/flows.js";
import type { Freshness } from "../freshness.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import type { Units } from "../units.js";
import type { BuiltInEffects } from "./built-in-effects.js";
import type { Callbacks } from "./callbacks.js";
import type { Callees } from "./callees.js";
import type { Guards } from "./guards.js";
import type { Iterators } from "./iterators.js";
import type { Members } from "./members.js";
import type { Targets } from "./targets.js";

export interface Facts {
  readonly program: Program;
  readonly types: SharedTypes;
  readonly flows: Flows;
  readonly members: Members;
  readonly targets: Targets;
  readonly units: Units;
  readonly callees: Callees;
  readonly callbacks: Callbacks;
  readonly freshness: Freshness;
  readonly guards: Guards;
  readonly iterators: Iterators;
  readonly builtIns: BuiltInEffects;
}
