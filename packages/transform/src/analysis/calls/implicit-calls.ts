// The code that runs where no call is spelled out, and the flow analysis has not made one: conversions, what looks into
// an object, and what is done to an open value.
import { ts } from "ts-morph";
import type { Event } from "../flow/events.js";
import { FunctionValue } from "../flow/values.js";
import type { Role } from "../library/summary.js";
import type { Site } from "../site.js";
import { excerpt, isAccess, isOperator, keyOf, writerOf } from "../syntax.js";
import type { Facts } from "./facts.js";
import type { Invocations } from "./invocations.js";
import { callsInLibraries } from "./member-calls.js";
import { OpenValues } from "./open-values.js";
import { Uses } from "./uses.js";

export class ImplicitCalls {
  readonly #uses: Uses;
  readonly #openValues: OpenValues;

  constructor(
    private readonly facts: Facts,
    invocations: Invocations,
  ) {
    this.#uses = new Uses(facts);
    this.#openValues = new OpenValues(facts, invocations, this.#uses);
  }

  at(node: ts.Node, at: object = node): Site[] {
    const sites = this.facts.flows.eventsAt(at).flatMap((event) => {
      if (event.kind === "use") return this.#uses.of(event);
      if (event.kind === "advance") return this.#ofAdvance(event);
      return event.kind === "open" ? this.#openValues.of(event) : [];
    });
    return [...sites, ...this.#ofLibraryAccessors(node)];
  }

  #ofAdvance({ place, operand, iterator, maker }: Event & { kind: "advance" }): Site[] {
    if (maker instanceof FunctionValue && this.facts.freshness.returnsFresh(maker.node)) return [];
    return this.facts.iterators.advance(operand.node ?? place.node, maker ? undefined : operand.node, [iterator]);
  }

  /** A library's accessors, and in a library, the overrides that an application may give to its own. */
  #ofLibraryAccessors(node: ts.Node): Site[] {
    const { program, callees } = this.facts;
    const { isLibrary, libraries } = program;
    if (!isLibrary && libraries.summaries.size === 0) return [];
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const name = keyOf({ name: node.propertyName ?? node.name } as ts.NamedDeclaration);
      return callsInLibraries(this.facts, node, node.parent, name, ":get");
    }
    if (!isAccess(node)) return [];
    const member = isLibrary ? program.symbolOf(node) : undefined;
    return rolesOf(node).flatMap((role) => {
      const open =
        member && member.flags & ts.SymbolFlags.Accessor ? callees.openKeysOf(member, role, node.expression) : [];
      return [
        ...callsInLibraries(this.facts, node, node.expression, keyOf(node), role),
        ...open.map((key): Site => ({ kind: "foreign", node, text: excerpt(node), outside: { member: key } })),
      ];
    });
  }
}

function rolesOf(access: ts.Node): Role[] {
  const writer = writerOf(access);
  if (writer === undefined) return [":get"];
  return !ts.isExpression(writer) || isOperator(writer, ts.SyntaxKind.EqualsToken) ? [":set"] : [":get", ":set"];
}
