// Whether a function calls the function that it is given.
import { ts } from "ts-morph";
import { mayCallBack } from "../built-ins/behaviour.js";
import { behaviourOf } from "../built-ins/catalogue.js";
import { originOf } from "../built-ins/origins.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import { alternativesOf, callOf, callTaking, isAccess, keyOf, wrapped } from "../syntax.js";
import type { Units } from "../units.js";
import type { Callees } from "./callees.js";

export class Callbacks {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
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
        return isCallback && mayCallBack(behaviourOf(originOf(this.program, callee.node)));
      if (this.callees.libraryBehind(callee.unit)?.entry.calls?.includes(position)) return true;
      const parameter = this.callees.parametersOf(callee.unit)[position];
      return parameter !== undefined && this.isInvoked(parameter, seen);
    });
  }
}
