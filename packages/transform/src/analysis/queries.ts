// The questions that are asked of the call graph.
import { ts } from "ts-morph";
import type { SharedAccess } from "./shared-types.js";
import type { CallSite, Effect, Site } from "./site.js";
import { isAccess, keyOf, memoize } from "./syntax.js";

/** A question about effects, and the calls along which it is asked. */
export interface Query {
  readonly effects: readonly Effect[];
  follows(call: CallSite): boolean;
  /** Narrows the effects down. */
  concerns?(effect: Site): boolean;
  /** Whether an answer is worth checking against what each call on the way passes. */
  readonly heedsGuards?: boolean;
}

const anyCall = (): boolean => true;
const probableCall: Query["follows"] = ({ standing }) => standing === "probable";
/** A nested block answers for itself. */
const blamedCall: Query["follows"] = ({ standing, block }) => standing === "probable" && block === undefined;
const suspectedCall: Query["follows"] = ({ standing, block }) => standing !== "excused" && block === undefined;
const callOutsideBlocks: Query["follows"] = ({ block }) => block === undefined;

export const MAY_BE_IRREVERSIBLE: Query = {
  effects: ["irreversible", "rewind"],
  follows: suspectedCall,
  heedsGuards: true,
};
export const IRREVERSIBLE: Query = {
  ...MAY_BE_IRREVERSIBLE,
  follows: blamedCall,
  concerns: ({ standing }) => standing !== "possible",
};
export const UNKNOWN: Query = { effects: ["unknown"], follows: suspectedCall, heedsGuards: true };
export const WRITES: Query = { effects: ["write", "restructure"], follows: probableCall };
export const OUTERMOST: Query = { effects: ["outermost"], follows: probableCall };
export const MAY_WRITE: Query = { effects: ["write", "restructure", "mayWrite", "foreign"], follows: anyCall };
export const MAY_RESTRUCTURE: Query = {
  effects: ["restructure", "foreign", "mayWrite"],
  follows: anyCall,
  // An assignment moves no elements, and a method such as `push` does.
  concerns: ({ kind, node }) => kind !== "mayWrite" || !isAccess(node),
};
export const MUTATES: Query = { effects: ["mutation"], follows: anyCall };
export const OTHER_EFFECTS: Query = { effects: ["mutation", "irreversible", "rewind", "unknown"], follows: anyCall };

/** In a library, what an application has supplied. */
export const OUTSIDE: Query = { effects: ["foreign"], follows: blamedCall, concerns: (site) => "outside" in site };

export const BLOCKS: Query = { effects: ["block"], follows: probableCall };
export const LOOPS: Query = { effects: ["loop"], follows: callOutsideBlocks, heedsGuards: true };
/** What would keep a batch open for as long as it takes. */
export const LENGTHY: Query = { effects: ["lengthy"], follows: callOutsideBlocks, heedsGuards: true };
export const MERGE_BARRIERS: Query = {
  effects: ["irreversible", "rewind", "unknown", "foreign", "outermost", "observation", "unrepeatable", "promise"],
  follows: anyCall,
  heedsGuards: true,
};

const mayOverwriteKey = memoize((key: string | undefined): Query => ({
  ...MAY_WRITE,
  // Only a write that spells out another name is certain to miss.
  concerns: ({ node }) => !ts.isPropertyAccessExpression(node) || node.name.text === key,
}));

export function mayOverwrite({ node, kind }: SharedAccess): Query {
  return mayOverwriteKey(kind === "field" ? keyOf(node) : undefined);
}

export function isSought(site: Site, query: Query): boolean {
  return site.kind !== "call" && query.effects.includes(site.kind) && (query.concerns?.(site) ?? true);
}
