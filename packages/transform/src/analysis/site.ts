// A site is one thing that a node does: a call of a unit, or an effect.
import type { ts } from "ts-morph";
import type { Saving } from "./known-functions.js";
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
  | "loop";

/** In a library, a function that the application supplies. With neither field, the callers answer for it. */
export interface Outside {
  readonly parameter?: ts.ParameterDeclaration;
  /** The key of a member that it overrides, implements or assigns. */
  readonly member?: string;
}

export type Site = { readonly node: ts.Node; readonly text: string } & (
  | {
      readonly kind: "call";
      readonly unit: Unit;
      readonly isLikely: boolean;
      readonly block?: Block;
      /** Absent where the compiler cannot see them. */
      readonly args?: readonly ts.Expression[];
    }
  | {
      readonly kind: Effect;
      readonly target?: ts.Expression;
      readonly saving?: Saving;
      readonly outside?: Outside;
      /** The calls inside a library that lead here. */
      readonly via?: readonly string[];
    }
);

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
  if (site.kind === "call") return [{ ...site, isLikely: false }];
  const isReported = site.kind === "irreversible" || site.kind === "unknown" || site.kind === "rewind";
  return [isReported ? { ...site, kind: "unrepeatable" } : site];
}
