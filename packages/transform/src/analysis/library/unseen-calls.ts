// The calls that another program makes: an application's of a library's exports, and a library's of overrides.
import type { ts } from "ts-morph";
import type { Callee, Callees } from "../calls/callees.js";
import type { Invocations } from "../calls/invocations.js";
import type { Flows } from "../flow/flows.js";
import type { Value } from "../flow/values.js";
import type { Program } from "../program.js";
import { callSite, type Site } from "../site.js";
import { isStatic, keyOf } from "../syntax.js";
import { isTrusted } from "../trust.js";
import { labelOf } from "./entry-sites.js";
import type { LibraryFunction } from "./libraries.js";
import type { Slot } from "./surface.js";

export class UnseenCalls {
  constructor(
    private readonly program: Program,
    private readonly flows: Flows,
    private readonly callees: Callees,
    private readonly invocations: Invocations,
  ) {}

  /** What an application's call of a library's export does, apart from calling its arguments. */
  ofSlot(slot: Slot): Site[] {
    return this.#of(this.callees.ofSlot(slot), slot.file, `${slot.key ?? "a function"}()`);
  }

  /** What a library does by calling one of its members, as far as its own entry does not say. */
  ofOverrides(member: LibraryFunction): Site[] {
    const { declaration, role } = member;
    const owner = this.program.typeOf(declaration.parent);
    const type = isStatic(declaration) ? this.program.checker.getTypeOfSymbol(owner.symbol) : owner;
    const others = this.callees
      .ofMember(type, keyOf(declaration) ?? "", role)
      .filter((callee) => callee.kind !== "unit" || this.program.libraries.behind(callee.unit)?.key !== member.key);
    return this.#of(others, declaration, labelOf(member));
  }

  /** Stands for whatever has been handed to another program. */
  get anything(): Value {
    return this.flows.unseen;
  }

  ofUnknown(node: ts.Node, text: string): Site[] {
    return this.invocations.ofUnknown(node, text);
  }

  /** The arguments are the other program's concern. */
  #of(callees: Callee[], node: ts.Node, text: string): Site[] {
    const { program, flows } = this;
    return callees.flatMap((callee): Site[] => {
      if (callee.kind === "external") return this.invocations.ofCallback(callee.node);
      if (callee.kind === "outside") return [{ kind: "foreign", node, text, outside: callee }];
      if (callee.kind === "unknown") return this.ofUnknown(node, text);
      const { unit, fit } = callee;
      const operands = this.callees.parametersOf(unit).map(() => ({ cell: flows.unseen.cell }));
      const standing = isTrusted(program, unit) || fit === "allowed" ? "excused" : "probable";
      const wrappers = flows.replacementsOf(unit).map((wrapper) => callSite(node, text, wrapper, "possible"));
      return [{ ...callSite(node, text, unit, standing), operands }, ...wrappers];
    });
  }
}
