// A built-in iterator or a generator cannot be put back, so only one that the run has made may be advanced.
import { ts } from "ts-morph";
import type { Value } from "../flow/values.js";
import type { Freshness } from "../freshness.js";
import type { Program } from "../program.js";
import { callSite, type Site } from "../site.js";
import { excerpt, hasBody, unwrap } from "../syntax.js";
import type { Units } from "../units.js";
import type { FunctionUses } from "./function-uses.js";
import type { Guards } from "./guards.js";

export class Iterators {
  constructor(
    private readonly program: Program,
    private readonly units: Units,
    private readonly uses: FunctionUses,
    private readonly freshness: Freshness,
    private readonly guards: Guards,
  ) {}

  /** `source` is the expression that has the iterators, if there is one. */
  advance(at: ts.Node, source: ts.Expression | undefined, iterators: readonly Value[]): Site[] {
    if (source && this.freshness.isFresh(source)) return [];
    const node = source ?? at;
    const text = `the iterator ${source ? "" : "in "}${excerpt(node)}`;
    const guard =
      !source && ts.isParameter(at.parent) && at.parent.name === at
        ? { parameter: at.parent, values: iterators, use: "change" as const }
        : this.guards.of(source, iterators, "change");
    const generators = iterators.flatMap(({ node: maker }) => (maker && hasBody(maker) ? [maker] : []));
    const name = source && unwrap(source);
    const isOuter = name && ts.isIdentifier(name) && this.freshness.isOuterVariable(name);
    let kind: "rewind" | "unknown" | "unrepeatable" = "unknown";
    if (isOuter && this.#outlivesBlock(name)) kind = "rewind";
    else if (isOuter && this.#isAsYoungAsItsFunction(name)) kind = "unrepeatable";
    // The callers that are not seen answer for their own.
    else if (guard && iterators.every((iterator) => iterator.kind === "unseen")) kind = "unrepeatable";
    return [
      { kind, node, text, guard, standing: this.#isTypedAsIterator(node) ? "probable" : "possible" },
      ...generators.map((generator) => ({ ...callSite(node, text, generator, "excused"), guard })),
    ];
  }

  #isTypedAsIterator(node: ts.Node): boolean {
    return this.program.checker.getNonNullableType(this.program.typeOf(node)).getProperty("next") !== undefined;
  }

  #outlivesBlock(name: ts.Identifier): boolean {
    const home = this.units.activationOf(this.program.variableOf(name)!);
    return (
      ts.isSourceFile(home) ||
      this.units.regionAt(this.units.activationOf(name)) !== undefined ||
      ts.findAncestor(name, (outer) => outer === home || this.units.blockWithBody(outer) !== undefined) !== home
    );
  }

  /** A function's own iterator, in a closure that only that function calls. */
  #isAsYoungAsItsFunction(name: ts.Identifier): boolean {
    const variable = this.program.variableOf(name)!;
    if (!ts.isVariableDeclaration(variable) || !this.freshness.isFresh(variable.name as ts.Identifier)) return false;
    const home = this.units.frameOf(variable);
    const closures = new Set([this.units.frameOf(name)]);
    for (const closure of closures) {
      if (closure === home) continue;
      if (!hasBody(closure) || ts.isClassElement(closure) || this.uses.of(closure).escapes) return false;
      for (const call of this.uses.of(closure).calls) closures.add(this.units.frameOf(call));
    }
    return true;
  }
}
