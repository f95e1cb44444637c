// An object that one run of a function made is gone when that run is undone, so changes to it need no saving.
import { ts } from "ts-morph";
import { type Behaviour, returnsNew, returnsReceiver } from "./built-ins/behaviour.js";
import type { Target, Targets } from "./calls/targets.js";
import type { Flows } from "./flow/flows.js";
import { ClassValue, FunctionValue, Native, ProxyValue, type Value } from "./flow/values.js";
import type { Program } from "./program.js";
import { extendedBy } from "./shared-types.js";
import {
  alternativesOf,
  hasBody,
  isAccess,
  isNullish,
  isOperator,
  keyOf,
  resultsOf,
  unwrap,
  writerOf,
} from "./syntax.js";
import type { Units } from "./units.js";

export class Freshness {
  constructor(
    private readonly program: Program,
    private readonly units: Units,
    private readonly flows: Flows,
    private readonly targets: Targets,
  ) {}

  /** Whether the variable that `name` refers to outlives the run of the code around `name`. */
  isOuterVariable(name: ts.Node): boolean {
    const variable = this.program.variableOf(name);
    return variable !== undefined && this.units.activationOf(variable) !== this.units.activationOf(name);
  }

  isFresh(expression: ts.Expression, seen: Set<ts.Node> = new Set()): boolean {
    return alternativesOf(expression).every((node) => {
      if (seen.has(node) || isNullish(node)) return true;
      seen.add(node);
      if (isLiteralObject(node)) return true;
      if (ts.isIdentifier(node)) return this.#isFreshVariable(node, seen);
      if (ts.isCallOrNewExpression(node))
        return this.targets.at(node).every((target) => this.#makes(target, node, seen));
      if (node.kind !== ts.SyntaxKind.ThisKeyword) return false;
      const activation = this.units.activationOf(node);
      const binder = ts.findAncestor(
        node,
        (outer) => ts.isClassLike(outer) || (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)),
      );
      if (activation !== binder || !(ts.isConstructorDeclaration(activation) || ts.isClassLike(activation)))
        return false;
      const base = extendedBy(ts.isClassLike(activation) ? activation : activation.parent);
      return !base || !this.#mayReturnAnother(this.flows.valuesOf(base));
    });
  }

  #isFreshVariable(name: ts.Identifier, seen: Set<ts.Node>): boolean {
    const variable = this.program.variableOf(name);
    if (variable === undefined || !ts.isIdentifier(variable.name) || this.isOuterVariable(name)) return false;
    const isRest = !ts.isVariableDeclaration(variable) && variable.dotDotDotToken !== undefined;
    if (!isRest) {
      const isDeclaredPlainly =
        ts.isVariableDeclaration(variable) &&
        !ts.isForOfStatement(variable.parent.parent) &&
        !ts.isCatchClause(variable.parent);
      if (!isDeclaredPlainly || (variable.initializer && !this.isFresh(variable.initializer, seen))) return false;
    }
    return this.program.writesTo(variable.name).every((reference) => {
      const writer = writerOf(reference)!;
      const isSimple = isOperator(writer, ts.SyntaxKind.EqualsToken) && unwrap(writer.left) === reference;
      return isSimple && !this.isOuterVariable(reference) && this.isFresh(writer.right, seen);
    });
  }

  returnsFresh(owner: ts.Node, seen: Set<ts.Node> = new Set()): boolean {
    if (!hasBody(owner)) return false;
    return owner.asteriskToken !== undefined || resultsOf(owner).every((result) => this.isFresh(result, seen));
  }

  /** Whether the object that the call gives is new, if this is what it runs. */
  #makes(target: Target, call: ts.CallExpression | ts.NewExpression, seen: Set<ts.Node>): boolean {
    const { value } = target;
    const isNew = ts.isNewExpression(call);
    if (value instanceof FunctionValue) return this.returnsFresh(value.node, seen);
    if (value instanceof ClassValue) return isNew && !this.#mayReturnAnother([value]);
    if (value instanceof Native || value instanceof ProxyValue) return false;
    const behaviour = this.targets.behaviourOf(target, call.expression);
    // For a shared object, the project's own method is a target too.
    if (behaviour === undefined) return this.targets.at(call).length > 1;
    return this.#builtInMakes(behaviour, call, seen) || (isNew && behaviour.rule === "escapes");
  }

  #builtInMakes(behaviour: Behaviour, call: ts.CallExpression | ts.NewExpression, seen: Set<ts.Node>): boolean {
    const callee = unwrap(call.expression);
    const [source] = call.arguments ?? [];
    const isMethod = ts.isCallExpression(call) && isAccess(callee) && !/^(from|of)$/.test(keyOf(callee) ?? "");
    if (returnsReceiver(behaviour) || (behaviour.rule === "views" && isMethod))
      return isAccess(callee) && this.isFresh(callee.expression, seen);
    if (behaviour.rule === "wraps" || behaviour.rule === "passes") return !source || this.isFresh(source, seen);
    if (behaviour.rule !== "views") return returnsNew(behaviour);
    // A view of an existing buffer is new, but what it changes is not.
    const type = source && this.program.typeOf(unwrap(source));
    const isCopy =
      !type || type.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.StringLike) || type.getProperty("length");
    return Boolean(isCopy) || this.isFresh(source, seen);
  }

  /** Whether a constructor of one of the classes, or of a base class, returns an object in place of the new one. */
  #mayReturnAnother(classes: readonly Value[]): boolean {
    const line = new Set(classes);
    for (const each of line) if (each instanceof ClassValue) for (const base of each.base?.values ?? []) line.add(base);
    return [...line].some((each) => {
      const maker = each instanceof ClassValue ? each.maker : each;
      return maker instanceof FunctionValue && maker.result.values.some(({ kind }) => kind !== "primitive");
    });
  }
}

function isLiteralObject(node: ts.Node): boolean {
  return ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isRegularExpressionLiteral(node);
}
