// What a call may run: the flow analysis's answer, less what the types of shared objects rule out.
import { ts } from "ts-morph";
import { type Behaviour, UNLISTED } from "../built-ins/behaviour.js";
import { behaviourOf, ofCollection } from "../built-ins/catalogue.js";
import { originOf } from "../built-ins/origins.js";
import type { Call } from "../flow/events.js";
import type { Flows } from "../flow/flows.js";
import { isGivenData } from "../flow/solver.js";
import { ClassValue, External, FunctionValue, Native, type Value } from "../flow/values.js";
import type { Program } from "../program.js";
import { extendedBy, type SharedTypes } from "../shared-types.js";
import { memoize, unwrap } from "../syntax.js";
import type { Members } from "./members.js";

export interface Target {
  readonly value: Value;
  /** The objects whose member it is. */
  readonly receivers: readonly Value[];
}

export class Targets {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly flows: Flows,
    private readonly members: Members,
  ) {}

  /** Without the base classes, which their subclasses call. */
  readonly of = memoize((call: Call): Target[] =>
    [...call.targets]
      .map(([value, { values }]) => ({ value, receivers: values }))
      .filter((target) => !call.inherited?.has(target.value) && !this.#isRuledOut(target, call))
      .filter(({ value }) => unitOfValue(value) || !isGivenData(call, this.program, this.types)),
  );

  /** Of the call that the node spells out. */
  at(node: ts.Node): Target[] {
    const call = this.flows.callAt(node);
    return call ? this.of(call) : [{ value: this.flows.unseen, receivers: [this.flows.unseen] }];
  }

  /** All shared objects are one value, which has every shared class's members, and a primitive's. */
  #isRuledOut({ value, receivers }: Target, { receiver, key }: Call): boolean {
    if (!receiver?.node || key === undefined || receivers.length !== 1 || receivers[0].kind !== "shared") return false;
    const type = this.program.typeOf(unwrap(receiver.node));
    if (this.types.isPrimitive(type)) return value instanceof FunctionValue;
    if (!this.types.isShared(type)) return false;
    if (value instanceof External) return value.origin.source === "language";
    const owner = value instanceof FunctionValue && ts.isClassElement(value.node) ? value.node.parent : undefined;
    if (!owner || !this.#hasPlainAncestry(owner as ts.ClassLikeDeclaration) || key.startsWith("[")) return false;
    if (receiver.node.kind === ts.SyntaxKind.SuperKeyword || /^(#|@@)/.test(key)) return false;
    return !this.members.on(unwrap(receiver.node), key).some(({ member }) => member === value.node);
  }

  /** A mixin's members turn up in classes that its own type says nothing about. */
  readonly #hasPlainAncestry = memoize((owner: ts.ClassLikeDeclaration): boolean => {
    const line = new Set([owner]);
    for (const each of line) {
      const base = extendedBy(each);
      const declaration = base && this.program.symbolOf(base)?.valueDeclaration;
      if (declaration && ts.isClassLike(declaration)) line.add(declaration);
      else if (base) return false;
    }
    return true;
  });

  /** What is known of a target that is none of the project's functions. For an open value, the callee's type tells. */
  behaviourOf({ value }: Target, callee: ts.Expression): Behaviour | undefined {
    if (value instanceof External) return behaviourOf(value.origin);
    if (!value.isOpen && value.kind !== "shared") return undefined;
    const origin = originOf(this.program, callee);
    if (value.isOpen || origin.source !== "package") return behaviourOf(origin);
    const declaration = this.program.symbolOf(unwrap(callee))?.valueDeclaration;
    if (declaration === undefined || !ts.isClassElement(declaration)) return ofCollection(origin.name);
    return this.program.owns(declaration) ? undefined : UNLISTED;
  }

  /** Of the built-ins that the node may call by name. */
  behavioursAt(node: ts.CallExpression | ts.NewExpression): Behaviour[] {
    return this.at(node).flatMap((target) => this.behaviourOf(target, node.expression) ?? []);
  }
}

/** The call-graph node that runs when the value is called, if it is the project's. */
export function unitOfValue(value: Value): ts.Node | undefined {
  if (value instanceof FunctionValue || value instanceof ClassValue) return value.node;
  // The setter of an `accessor` field.
  return value instanceof Native && ts.isAutoAccessorPropertyDeclaration(value.node!) ? value.node : undefined;
}
