// An object that one run of a function made is gone when that run is undone, so changes to it need no saving.
import { ts } from "ts-morph";
import type { Callees } from "./callees.js";
import { CHAINING_METHODS, FRESH_RESULTS } from "./known-functions.js";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import { constructorOf, extendedBy } from "./shared-types.js";
import { alternativesOf, hasBody, isAccess, isNullish, isOperator, resultsOf, unwrap, writerOf } from "./syntax.js";
import type { Units } from "./units.js";

export class Freshness {
  constructor(
    private readonly program: Program,
    private readonly units: Units,
    private readonly callees: Callees,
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
      if (this.#isCreation(node, seen)) return true;
      if (ts.isIdentifier(node)) return this.#isFreshVariable(node, seen);
      if (ts.isCallExpression(node)) return this.#returnsFresh(node, seen);
      if (node.kind !== ts.SyntaxKind.ThisKeyword) return false;
      const activation = this.units.activationOf(node);
      const binder = ts.findAncestor(
        node,
        (outer) => ts.isClassLike(outer) || (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)),
      );
      return activation === binder && (ts.isConstructorDeclaration(activation) || ts.isClassLike(activation));
    });
  }

  /** A cast or `any` can pass a SharedArray off as an array. Only one that is seen to be made is certain to be none. */
  mayBeDisguisedArray(expression: ts.Expression): boolean {
    const { checker } = this.program;
    const type = checker.getNonNullableType(this.program.typeOf(expression));
    if (!(type.isUnion() ? type.types : [type]).some((part) => checker.isArrayLikeType(part))) return false;
    const variable = this.program.variableOf(unwrap(expression));
    if (!variable || !ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name)) return true;
    return (
      !variable.initializer || !this.isFresh(variable.initializer) || this.program.writesTo(variable.name).length > 0
    );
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

  #returnsFresh(call: ts.CallExpression, seen: Set<ts.Node>): boolean {
    const targets = this.callees.of(call.expression);
    return (
      targets.length > 0 &&
      targets.every((target) => {
        if (target.kind === "unknown" || target.kind === "outside") return false;
        if (target.kind === "unit") {
          const { unit } = target;
          return (
            !target.isLikely ||
            (hasBody(unit) &&
              (unit.asteriskToken !== undefined || resultsOf(unit).every((result) => this.isFresh(result, seen))))
          );
        }
        const { source, name } = originOf(this.program, target.node);
        if (source === "package") return false;
        if (CHAINING_METHODS.has(name)) return isAccess(target.node) && this.isFresh(target.node.expression, seen);
        // Buffer's slice and from can share their argument's memory.
        const isView = source === "host" && (name === "slice" || name === "from");
        if (name === "Object") return call.arguments.every((argument) => this.isFresh(argument, seen));
        return !isView && (FRESH_RESULTS.has(name) || /^(Array|\w*Error)$/.test(name));
      })
    );
  }

  /** Whether a constructor of the class, or of a base class, returns an object in place of the new one. */
  #mayReturnAnother(made: ts.Expression, seen: Set<ts.Node> = new Set()): boolean {
    return this.callees.of(made).some((target) => {
      if (target.kind !== "unit" || !ts.isClassLike(target.unit) || seen.has(target.unit)) return false;
      seen.add(target.unit);
      const [constructor, base] = [constructorOf(target.unit), extendedBy(target.unit)];
      if (constructor && hasBody(constructor) && resultsOf(constructor).length > 0) return true;
      return base !== undefined && this.#mayReturnAnother(base, seen);
    });
  }

  #isCreation(node: ts.Node, seen: Set<ts.Node>): boolean {
    if (!ts.isNewExpression(node)) {
      return (
        ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isRegularExpressionLiteral(node)
      );
    }
    if (this.#mayReturnAnother(node.expression)) return false;
    // A view of an existing buffer, or a proxy of an existing object, is new, but what it changes is not.
    const [source] = node.arguments ?? [];
    const isView =
      /^(Proxy|Object)$/.test(node.expression.getText()) ||
      this.program.typeOf(node).getProperty("byteOffset") !== undefined;
    if (source === undefined || !isView) return true;
    const type = this.program.typeOf(source);
    return (
      (type.flags & ts.TypeFlags.NumberLike) !== 0 ||
      type.getProperty("length") !== undefined ||
      this.isFresh(source, seen)
    );
  }
}
