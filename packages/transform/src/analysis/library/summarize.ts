// Writes down what a library's exports do, for applications that will see only its declarations.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis.js";
import { whyTooLarge } from "../merging.js";
import {
  BLOCKS,
  IRREVERSIBLE,
  LENGTHY,
  MAY_BE_IRREVERSIBLE,
  OUTERMOST,
  type Query,
  UNKNOWN,
  WRITES,
} from "../queries.js";
import { isHidden } from "../shared-types.js";
import { type Effect, type Outside, type Site, stepsOf } from "../site.js";
import { addTo } from "../syntax.js";
import type { Unit } from "../units.js";
import type { Entry, Summary } from "./summary.js";
import type { Slot } from "./surface.js";

const anyCall = (): boolean => true;
const only = (query: Query, effect: Effect): Query => ({ ...query, effects: [effect] });
const anywhere = (...effects: Effect[]): Query => ({ effects, follows: anyCall });
const isOutside = (site: Site): boolean => site.kind === "foreign" && site.outside !== undefined;

/** A message names the calls that lead to these. */
const REPORTED: [Effect, Query][] = [
  ["irreversible", only(IRREVERSIBLE, "irreversible")],
  ["rewind", only(IRREVERSIBLE, "rewind")],
  ["unknown", UNKNOWN],
  ["unknown", MAY_BE_IRREVERSIBLE],
];
/** An effect behind a call that nobody answers for is kept as one that is never reported, but is as much of an obstacle. */
const OTHERS: [Effect, Query][] = [
  ["write", only(WRITES, "write")],
  ["restructure", only(WRITES, "restructure")],
  ["outermost", OUTERMOST],
  ["block", BLOCKS],
  ["mayWrite", anywhere("write", "mayWrite")],
  ["mutation", anywhere("mutation", "irreversible", "rewind", "unknown")],
  ["unrepeatable", anywhere("unrepeatable", "irreversible", "rewind", "unknown")],
  ["observation", anywhere("observation", "outermost")],
  ["promise", anywhere("promise")],
  ["foreign", { ...anywhere("foreign"), concerns: (site) => !isOutside(site) }],
];
const MAY_RESTRUCTURE = anywhere("restructure");
const MAY_BLOCK = anywhere("block");
const OUTSIDE: Query = { ...anywhere("foreign"), concerns: isOutside };

/** By source. */
export function summarize(analysis: Analysis): Map<ts.SourceFile, Summary> {
  const { program, reach, surface } = analysis;
  if (!program.isLibrary) return new Map();
  const inBlocks = outsidesOf(reach.repeatedEntries(), IRREVERSIBLE, analysis);

  const checked = new Set(inBlocks.map(({ member }) => member));
  const transacted = [
    ...new Set(
      outsidesOf(program.sources.flatMap(reach.transactionsIn), OUTSIDE, analysis).flatMap(
        ({ member }) => member ?? [],
      ),
    ),
  ];
  const ownKeys = new Set(surface.slots.map(({ key }) => key));
  const transactedParameters = new Set(inBlocks.map(({ parameter }) => parameter));
  const summaries = new Map<ts.SourceFile, Summary>();
  for (const file of program.sources) {
    const slots = new Map<string, Slot[]>();
    for (const slot of surface.slotsIn(file)) if (slot.key !== undefined) addTo(slots, slot.key, slot);
    // Another library's member is listed everywhere, since an application may load any one of this library's files.
    const listed = transacted.filter((key) => slots.has(key) || !ownKeys.has(key));
    if (slots.size + listed.length === 0) continue;
    summaries.set(file, {
      entries: Object.fromEntries(
        [...slots].map(([key, same]) => [key, entryOf(same, transactedParameters, analysis)]),
      ),
      transacted: Object.fromEntries(listed.map((key) => [key, checked.has(key)])),
    });
  }
  return summaries;
}

function entryOf(slots: Slot[], transacted: ReadonlySet<ts.Node | undefined>, analysis: Analysis): Entry {
  const { callbacks, callees, reach, unseenCalls } = analysis;
  const targets = slots.flatMap((slot) => callees.ofSlot(slot));
  const entries = slots.flatMap((slot) => unseenCalls.ofSlot(slot));
  const units = targets.flatMap((target) => (target.kind === "unit" ? [target.unit] : []));
  const parameters = units.map((unit) => callees.parametersOf(unit));
  const positionsOf = (test: (parameter: ts.ParameterDeclaration) => boolean): number[] =>
    parameters.flatMap((list) => list.flatMap((parameter, position) => (test(parameter) ? [position] : [])));

  const effects = effectsOf(entries, analysis);
  const answered = outsidesOf(entries, IRREVERSIBLE, analysis);
  const opens: Record<string, boolean> = Object.create(null);
  for (const outside of outsidesOf(entries, OUTSIDE, analysis)) {
    const { member, parameter } = outside;
    if (member !== undefined) opens[member] ||= answered.includes(outside);
    if (parameter === undefined || parameters.some((list) => list.includes(parameter))) continue;
    // It was handed in by an earlier call, of which this one's caller knows nothing.
    effects.foreign = [];
    if (answered.includes(outside)) effects.unknown ??= [`the function that was given as ${parameter.name.getText()}`];
  }
  if (reach.find(entries, MAY_RESTRUCTURE) && !effects.restructure) effects.foreign = [];
  if (reach.find(entries, MAY_BLOCK) && !effects.block) effects.observation = [];
  if (whyTooLarge(entries, analysis)) effects.loop = [];

  const passedOn = units.flatMap((unit) => callees.libraryBehind(unit)?.entry ?? []);
  const isCalled = (parameter: ts.ParameterDeclaration): boolean =>
    callbacks.isInvoked(parameter) || answered.some((outside) => outside.parameter === parameter);
  const isMember = slots[0].kind === "member" && slots[0].role === "";
  return withoutEmpty({
    effects,
    calls: distinct([...positionsOf(isCalled), ...passedOn.flatMap(({ calls = [] }) => calls)]),
    transacts: distinct([
      ...positionsOf((one) => transacted.has(one)),
      ...passedOn.flatMap(({ transacts = [] }) => transacts),
    ]),
    opens,
    isShort: !reach.find(entries, LENGTHY),
    isAbstract: isMember && targets.every((target) => target.kind === "unit" && target.fit === "allowed"),
    fields: slots[0].kind === "declared" ? hiddenLayoutOf(slots[0].declaration, analysis) : [],
  });
}

function effectsOf(entries: Site[], { reach }: Analysis): Partial<Record<Effect, string[]>> {
  const effects: Partial<Record<Effect, string[]>> = {};
  for (const [effect, query] of REPORTED) {
    const chain = reach.find(entries, query);
    // The first step is the application's own call.
    if (chain && !(query === MAY_BE_IRREVERSIBLE && (effects.irreversible ?? effects.rewind)))
      effects[effect] ??= stepsOf(chain.length > 1 ? chain.slice(1) : chain).map(({ text }) => text);
  }
  for (const [effect, query] of OTHERS) if (reach.find(entries, query)) effects[effect] = [];
  return effects;
}

/** The calls of an application's code that can be reached along the calls that `query` follows. */
function outsidesOf(entries: readonly Site[], query: Query, { reach, sites }: Analysis): Outside[] {
  const found: Outside[] = [];
  const seen = new Set<Unit>();
  const pending = [...entries];
  for (const site of pending) {
    if (site.kind !== "call") {
      if (site.outside) found.push(site.outside);
    } else if (!seen.has(site.unit) && query.follows(site) && reach.find([site], OUTSIDE)) {
      seen.add(site.unit);
      for (const next of sites.ofUnit(site.unit)) pending.push(next);
    }
  }
  return found;
}

function hiddenLayoutOf(declaration: ts.Node, { types }: Analysis): string[] {
  return types.isSharedClass(declaration) && types.fieldsOf(declaration).some(isHidden)
    ? types.ownSlotsOf(declaration).map((name) => name ?? "")
    : [];
}

function distinct(positions: number[]): number[] {
  return [...new Set(positions)].sort((a, b) => a - b);
}

function withoutEmpty(entry: Entry): Entry {
  return Object.fromEntries(
    Object.entries(entry).filter(([, value]) => value === true || Object.keys(value).length > 0),
  );
}
