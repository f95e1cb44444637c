// Tells the calls of one function apart by what they pass, so that a helper answers only for its present caller.
import { ts } from "ts-morph";
import type { Operand } from "../flow/events.js";
import type { Flows } from "../flow/flows.js";
import type { Value } from "../flow/values.js";
import type { Freshness } from "../freshness.js";
import type { Program } from "../program.js";
import type { CallSite, Guard } from "../site.js";
import { alternativesOf, isFunctionValue, memoize, unwrap } from "../syntax.js";
import type { Units } from "../units.js";
import type { Callees } from "./callees.js";

/** What one call passes for one parameter. */
interface Binding {
  readonly values: readonly Value[];
  readonly isFresh: boolean;
  /** The caller has a site of its own for calling it. */
  readonly isAnswered: boolean;
}

/** A parameter that is left out may have any of its values. */
export type CallingContext = ReadonlyMap<ts.ParameterDeclaration, Binding>;

export const ANY_CONTEXT: CallingContext = new Map();

export class Guards {
  constructor(
    private readonly program: Program,
    private readonly flows: Flows,
    private readonly units: Units,
    private readonly callees: Callees,
    private readonly freshness: Freshness,
  ) {}

  /** For a site that runs only if `source` has one of these values. */
  of(source: ts.Expression | undefined, values: readonly Value[], use?: Guard["use"]): Guard | undefined {
    const suppliers = (source ? this.#sourcesOf(source) : []).filter((each) =>
      this.flows.valuesOf(each).some((value) => values.includes(value)),
    );
    const parameter = suppliers.length === 1 ? this.#parameterAt(suppliers[0]) : undefined;
    return parameter && { parameter, values, use };
  }

  /** The expressions that supply the value, through conditionals and the constants of the same function. */
  readonly #sourcesOf = memoize((expression: ts.Expression): ts.Expression[] =>
    alternativesOf(expression).flatMap((node) => {
      const variable = this.program.variableOf(node);
      const isAlias =
        variable?.initializer &&
        ts.isVariableDeclaration(variable) &&
        variable.parent.flags & ts.NodeFlags.Const &&
        variable.end <= node.pos &&
        this.units.frameOf(variable) === this.units.frameOf(node);
      return isAlias ? this.#sourcesOf(variable.initializer!) : [node];
    }),
  );

  #parameterAt(node: ts.Expression): ts.ParameterDeclaration | undefined {
    const variable = this.program.variableOf(node);
    const isFixed =
      variable &&
      ts.isParameter(variable) &&
      !variable.dotDotDotToken &&
      this.program.writesTo(variable.name as ts.Identifier).length === 0;
    return isFixed ? variable : undefined;
  }

  admits(guard: Guard | undefined, context: CallingContext): boolean {
    const binding = guard && context.get(guard.parameter);
    if (!binding) return true;
    if (guard.use === "call" ? binding.isAnswered : guard.use === "change" && binding.isFresh) return false;
    return guard.values.some((value) => binding.values.includes(value));
  }

  /** The context in which the site's callee runs. */
  enter({ unit, operands, answered, block }: CallSite, context: CallingContext): CallingContext {
    const { units } = this;
    if (units.isEagerCallback(unit) || units.regionAt(unit) || ts.isBinaryExpression(unit)) return context;
    if (ts.isConstructorDeclaration(unit) || (block && units.blockWithBody(unit))) return context;
    const entered = new Map<ts.ParameterDeclaration, Binding>();
    const parameters = operands ? this.callees.parametersOf(unit) : [];
    for (const [position, parameter] of parameters.slice(0, operands?.length).entries()) {
      if (parameter.dotDotDotToken || !this.program.owns(parameter)) break;
      const all = this.flows.valuesOfVariable(parameter);
      const given = this.#bindingOf(operands![position], context);
      const { node } = operands![position];
      const initializer = node && isFunctionValue(unwrap(node)) ? undefined : parameter.initializer;
      const values = [...given.values, ...(initializer ? this.flows.valuesOf(initializer) : [])];
      if (values.some(({ isLost }) => isLost)) values.push(this.flows.unseen);
      const isFresh = given.isFresh && !initializer;
      const isAnswered = !initializer && (answered?.includes(position) ?? false);
      if (isFresh || isAnswered || all.some((value) => !values.includes(value)))
        entered.set(parameter, { values, isFresh, isAnswered });
    }
    return entered.size > 0 ? entered : ANY_CONTEXT;
  }

  #bindingOf({ cell, node }: Operand, context: CallingContext): Pick<Binding, "values" | "isFresh"> {
    if (node === undefined) return { values: cell.values, isFresh: false };
    const hasObject = cell.values.some((value) => value.canBeLost || value.isOpen);
    const parts = this.#sourcesOf(node).map(
      (source) =>
        context.get(this.#parameterAt(source)!) ?? {
          values: this.flows.valuesOf(source),
          isFresh: hasObject && this.freshness.isFresh(source),
        },
    );
    return {
      values: [...new Set(parts.flatMap(({ values }) => values))],
      isFresh: parts.every(({ isFresh }) => isFresh),
    };
  }
}

export function isSameContext(one: CallingContext, other: CallingContext): boolean {
  const isSame = ([parameter, { values, isFresh, isAnswered }]: [ts.ParameterDeclaration, Binding]): boolean => {
    const twin = other.get(parameter);
    const agrees = twin?.isFresh === isFresh && twin.isAnswered === isAnswered && twin.values.length === values.length;
    return agrees && values.every((value) => twin.values.includes(value));
  };
  return one === other || (one.size === other.size && [...one].every(isSame));
}
