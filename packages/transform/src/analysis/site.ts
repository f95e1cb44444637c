// A site is one thing that a node does: a call of a unit, or an effect.
import type { ts } from "ts-morph";
import type { Operand } from "./flow/events.js";
import type { Value } from "./flow/values.js";
import type { Block, Unit } from "./units.js";

export type Effect =
  /** I/O, a timer, `await` and the like. */
  | "irreversible"
  | "unknown"
  /** An iterator from outside is advanced. */
  | "rewind"
  /** A call into code that the compiler has not seen, trusted or not. */
  | "foreign"
  /** A field or an element of shared memory is written. */
  | "write"
  /** As "write", by a collection's method or `free`: elements may move. */
  | "restructure"
  /** A write through a type that does not say whether the object is shared. */
  | "mayWrite"
  /** One of the thread's own variables or objects, older than this run, is changed. */
  | "mutation"
  | "outermost"
  | "block"
  /** It can tell a batch from the blocks in it: `stats`, an irrevocable block, an atomic load of other memory. */
  | "observation"
  /** Allowed in a block, on the user's word or for want of proof, but not known to be harmless when run twice. */
  | "unrepeatable"
  /** A promise is made. If its batch were undone, nothing would handle its rejection. */
  | "promise"
  /** One step, which cannot be interrupted, whose time grows with its operands. */
  | "lengthy"
  | "loop";

/**
 * How well a site is founded. The source points to a probable one, so it can be an error. A possible one cannot be ruled
 * out, and is at most a warning. An excused one is never reported: someone has vouched for it, or another site warns.
 * Code is compiled for all three alike.
 */
export type Standing = "probable" | "possible" | "excused";

/** The site runs only in those calls of its function that pass one of these values. */
export interface Guard {
  readonly parameter: ts.ParameterDeclaration;
  readonly values: readonly Value[];
  /** The parameter itself is called; or it is changed for good, which matters only if it is older. */
  readonly use?: "call" | "change";
}

/** How the object that a built-in changes is saved: through the call's receiver, its function, or a RegExp's position. */
export interface Saving {
  readonly by: "receiver" | "function" | "lastIndex";
  readonly node: ts.Expression;
}

/** In a library, a function that the application supplies. With neither field, the callers answer for it. */
export interface Outside {
  readonly parameter?: ts.ParameterDeclaration;
  /** The key of a member that it overrides, implements or assigns. */
  readonly member?: string;
}

export type Site = { readonly node: ts.Node; readonly text: string; readonly guard?: Guard } & (
  | {
      readonly kind: "call";
      readonly unit: Unit;
      readonly standing: Standing;
      readonly block?: Block;
      /** Absent where the source does not spell them out. */
      readonly args?: readonly ts.Expression[];
      /** What the first parameters get. */
      readonly operands?: readonly Operand[];
      /** The positions of the arguments whose own calls are sites beside this one. */
      readonly answered?: readonly number[];
    }
  | {
      readonly kind: Effect;
      /** Probable by default. */
      readonly standing?: "probable" | "possible";
      /** The objects that a mutation changes. */
      readonly subjects?: readonly Value[];
      readonly saving?: Saving;
      /** It may take entries or properties out of them. */
      readonly removes?: boolean;
      readonly outside?: Outside;
      /** The calls inside a library that lead here. */
      readonly via?: readonly string[];
    }
);

export type CallSite = Site & { readonly kind: "call" };

export function callSite(node: ts.Node, text: string, unit: Unit, standing: Standing = "probable"): CallSite {
  return { kind: "call", node, text, unit, standing };
}

/** A chain of sites, as a message shows it. */
export function stepsOf(chain: readonly Site[]): { node: ts.Node; text: string }[] {
  return chain
    .flatMap((site) =>
      [...((site.kind !== "call" && site.via) || []), site.text].map((text) => ({ node: site.node, text })),
    )
    .filter(({ text }) => text !== "");
}

/** The site, if the user or the types vouch for it: still compiled with care, but no longer reported. */
export function vouchedFor(site: Site): Site[] {
  if (site.kind === "call") return [{ ...site, standing: "excused" }];
  const isReported = site.kind === "irreversible" || site.kind === "unknown" || site.kind === "rewind";
  return [isReported ? { ...site, kind: "unrepeatable" } : site];
}

/** The site, where the source does not point to it. */
export function merelyPossible(site: Site): Site {
  return site.standing === "excused" ? site : { ...site, standing: "possible" };
}
