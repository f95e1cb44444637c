// What becomes of a function that is handed on as a value.
import { ts } from "ts-morph";
import type { Callees } from "./callees.js";
import type { FunctionUses } from "./function-uses.js";
import { behaviourOf, STORING_METHODS } from "./known-functions.js";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import type { SharedTypes } from "./shared-types.js";
import {
  alternativesOf,
  callOf,
  callTaking,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isFunctionValue,
  keyOf,
  lazy,
  walk,
  wrapped,
} from "./syntax.js";
import type { Units } from "./units.js";

export class Callbacks {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly uses: FunctionUses,
    private readonly callees: Callees,
  ) {}

  /** Whether a call of the parameter's function can call the argument, so that the caller answers for it. */
  isInvoked(parameter: ts.ParameterDeclaration, seen: Set<ts.Node> = new Set()): boolean {
    const owner = parameter.parent;
    if (!this.types.mayBeCallable(this.program.typeOf(parameter.name))) return false;
    const isInvokedBy = (name: ts.BindingName): boolean => {
      if (!ts.isIdentifier(name) || seen.has(name)) return false;
      seen.add(name);
      return this.program.referencesTo(name).some((reference) => {
        if (!this.units.runsDuring(reference, owner)) return false;
        let use = wrapped(reference);
        while (
          ts.isExpression(use.parent) &&
          !ts.isCallOrNewExpression(use.parent) &&
          alternativesOf(use.parent).includes(reference)
        )
          use = use.parent;
        const { parent } = use;
        if (ts.isVariableDeclaration(parent)) return isInvokedBy(parent.name);
        if (ts.isTaggedTemplateExpression(parent) || callOf(use)) return true;
        if (isAccess(parent)) return /^(call|apply|bind)$/.test(keyOf(parent) ?? "");
        const call = callTaking(use);
        return call !== undefined && this.#invokesArgument(call, call.arguments!.indexOf(use as ts.Expression), seen);
      });
    };
    return isInvokedBy(parameter.name);
  }

  #invokesArgument(call: ts.CallExpression | ts.NewExpression, position: number, seen: Set<ts.Node>): boolean {
    const isCallback = this.types.isCallable(this.program.typeOf(call.arguments![position]));
    return this.callees.of(call.expression).some((callee) => {
      if (callee.kind === "unknown" || callee.kind === "outside") return isCallback;
      if (callee.kind === "external")
        return isCallback && !behaviourOf(originOf(this.program, callee.node)).defersCallbacks;
      if (this.callees.libraryBehind(callee.unit)?.entry.calls?.includes(position)) return true;
      const parameter = this.callees.parametersOf(callee.unit)[position];
      return parameter !== undefined && this.isInvoked(parameter, seen);
    });
  }

  /** The functions that could be behind a call which the analysis cannot follow. */
  readonly escaping = lazy((): FunctionWithBody[] => {
    const found: FunctionWithBody[] = [];
    for (const file of this.program.sources)
      walk(file, (node) => void (hasBody(node) && this.#escapes(node) && found.push(node)));
    return found;
  });

  #escapes(owner: FunctionWithBody): boolean {
    if (ts.isAccessor(owner)) return false;
    if (ts.isObjectLiteralElement(isFunctionValue(owner) ? wrapped(owner).parent : owner)) return true;
    return this.uses.of(owner).all.some((use) => {
      const call = callTaking(use);
      if (call === undefined) return !callOf(use);
      const targets = this.callees.of(call.expression);
      return targets.some(
        (target) => target.kind !== "external" || STORING_METHODS.has(originOf(this.program, target.node).name),
      );
    });
  }
}
