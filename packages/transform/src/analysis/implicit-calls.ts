// The calls that no call expression spells out: accessors, iteration, conversion and disposal.
import { ts } from "ts-morph";
import type { Freshness } from "./freshness.js";
import { type Match, type Members, propertyOf } from "./members.js";
import { originOf, sourceOf } from "./origins.js";
import type { Program } from "./program.js";
import type { SharedTypes } from "./shared-types.js";
import { type Site, vouchedFor } from "./site.js";
import { callTaking, excerpt, hasBody, isAccess, isOperator, keyOf, unwrap, wrapped, writerOf } from "./syntax.js";
import { isTrusted } from "./trust.js";
import type { Units } from "./units.js";

const CONVERSIONS = ["toString", "valueOf", "@toPrimitive"];
const { SyntaxKind } = ts;

export class ImplicitCalls {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly members: Members,
    private readonly freshness: Freshness,
  ) {}

  at(node: ts.Node): Site[] {
    return [...this.#ofAccessors(node), ...this.#ofProtocols(node)];
  }

  #ofAccessors(node: ts.Node): Site[] {
    const accessorsAmong = (matches: Match[], sets: boolean, gets: boolean): Site[] =>
      this.#callsOf(
        node,
        matches.filter(({ member }) => (sets && ts.isSetAccessor(member)) || (gets && ts.isGetAccessor(member))),
      );
    const allOf = (object: ts.Node): Match[] => {
      const type = this.program.typeOf(object);
      const accessors = type.getProperties().filter(({ flags }) => flags & ts.SymbolFlags.Accessor);
      return accessors.flatMap(({ name }) => this.members.onType(type, name));
    };
    const hasAccessor = (name: string): boolean => this.program.membersNamed(name).some(ts.isAccessor);
    if (isAccess(node)) {
      const name = keyOf(node);
      const writer = writerOf(node);
      const onlySets = writer !== undefined && (!ts.isExpression(writer) || isOperator(writer, SyntaxKind.EqualsToken));
      if (name !== undefined && !hasAccessor(name)) return [];
      if (
        name === undefined &&
        this.types.isNumber(this.program.typeOf((node as ts.ElementAccessExpression).argumentExpression))
      )
        return [];
      return accessorsAmong(
        name === undefined ? allOf(node.expression) : this.members.on(node.expression, name),
        writer !== undefined,
        !onlySets,
      );
    }
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const name = keyOf({ name: node.propertyName ?? node.name } as ts.NamedDeclaration);
      return name !== undefined && hasAccessor(name)
        ? accessorsAmong(this.members.onType(this.program.typeOf(node.parent), name), false, true)
        : [];
    }
    const isDestructured = isOperator(node, SyntaxKind.EqualsToken) && ts.isObjectLiteralExpression(node.left);
    if (isDestructured) return accessorsAmong(allOf(node.right), false, true).flatMap(vouchedFor);
    const isCopied = ts.isSpreadAssignment(node) && !writerOf(node.expression);
    return isCopied
      ? accessorsAmong(
          allOf(node.expression).filter(({ member }) => !ts.isClassLike(member.parent)),
          false,
          true,
        )
      : [];
  }

  #callsOf(node: ts.Node, matches: Match[]): Site[] {
    return matches.flatMap(({ member, isLikely }): Site[] => {
      const value =
        ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member)
          ? member.initializer && unwrap(member.initializer)
          : member;
      if (value === undefined || !hasBody(value)) return [];
      return [
        {
          kind: "call",
          node,
          text: excerpt(node),
          unit: value,
          isLikely: isLikely && !isTrusted(this.program, member),
        },
      ];
    });
  }

  /** The methods that JavaScript calls without being told to: to iterate, to convert and to dispose. */
  #ofProtocols(node: ts.Node): Site[] {
    if (!ts.isExpression(node) || ts.isLiteralExpression(node) || wrapped(node) !== node) return [];
    const { parent } = node;
    const call = callTaking(node);
    const isIterated =
      (ts.isForOfStatement(parent) && parent.expression === node) ||
      (ts.isSpreadElement(parent) && !writerOf(node)) ||
      (ts.isYieldExpression(parent) && parent.asteriskToken !== undefined) ||
      (ts.isVariableDeclaration(parent) && parent.initializer === node && ts.isArrayBindingPattern(parent.name)) ||
      (isOperator(parent, SyntaxKind.EqualsToken) && parent.right === node && ts.isArrayLiteralExpression(parent.left));
    const isConverted =
      ts.isTemplateSpan(parent) ||
      ts.isPrefixUnaryExpression(parent) ||
      (ts.isBinaryExpression(parent) && convertsOperands(parent));
    const isDisposed =
      ts.isVariableDeclaration(parent) &&
      parent.initializer === node &&
      (parent.parent.flags & ts.NodeFlags.Using) !== 0;
    const origin = call && originOf(this.program, call.expression);
    const builtIn = origin?.source === "language" || origin?.source === "tstm" ? origin.name : undefined;

    const names = [
      ...(isConverted || builtIn === "String" || builtIn === "Number" ? CONVERSIONS : []),
      ...(builtIn === "stringify" ? ["toJSON"] : []),
      ...(isDisposed ? ["@dispose"] : []),
    ];
    const sites = names.flatMap((name) => this.#callsOf(node, this.members.on(node, name)));
    if (isIterated || (builtIn !== undefined && /^(from|fromEntries|\w*(Map|Set))$/.test(builtIn)))
      sites.push(...this.#ofIteration(node));
    const isAdvanced = isIterated || call !== undefined || (isAccess(parent) && parent.expression === node);
    if (isAdvanced && this.#isOuterIterator(node))
      sites.push({
        kind: ts.isIdentifier(unwrap(node)) ? "rewind" : "unknown",
        node,
        text: `the iterator ${excerpt(node)}`,
      });
    else if (isAdvanced && this.#mayBeOlderIterator(node, isIterated || builtIn !== undefined))
      sites.push({ kind: "unrepeatable", node, text: `the iterator ${excerpt(node)}` });
    return sites;
  }

  /** One that came through a local variable, a parameter or a call. What is merely iterable may be an iterator too. */
  #mayBeOlderIterator(expression: ts.Expression, isIterated: boolean): boolean {
    const mayBeIterator = (type: ts.Type): boolean =>
      this.#isBuiltInIterator(type) || (isIterated && type.symbol?.name === "Iterable");
    const parts = this.types.partsOf(this.program.typeOf(expression));
    return parts.some(mayBeIterator) && !this.freshness.isFresh(expression);
  }

  #isBuiltInIterator(type: ts.Type): boolean {
    const next = propertyOf(this.program.checker.getNonNullableType(type), "next")?.valueDeclaration;
    return next !== undefined && sourceOf(this.program, next) === "language" && ts.isMethodSignature(next);
  }

  #ofIteration(iterable: ts.Expression): Site[] {
    const makers = this.#callsOf(iterable, this.members.on(iterable, "@iterator"));
    const iterators = makers.flatMap((site) => {
      if (site.kind !== "call" || !hasBody(site.unit) || site.unit.asteriskToken) return [];
      const result = this.program.checker.getSignatureFromDeclaration(site.unit)?.getReturnType();
      return result ? ["next", "return"].flatMap((name) => this.members.onType(result, name)) : [];
    });
    return [...makers, ...this.#callsOf(iterable, iterators)];
  }

  /** A built-in iterator or a generator that is older than this run, and whose position cannot be put back. */
  #isOuterIterator(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (!(ts.isIdentifier(node) ? this.freshness.isOuterVariable(node) && this.#outlivesBlock(node) : isAccess(node)))
      return false;
    return this.#isBuiltInIterator(this.program.typeOf(node));
  }

  /** A function's own iterator, used in a closure of that function, is as young as the function's run. */
  #outlivesBlock(name: ts.Identifier): boolean {
    const home = this.units.activationOf(this.program.variableOf(name)!);
    return (
      ts.isSourceFile(home) ||
      this.units.regionAt(this.units.activationOf(name)) !== undefined ||
      ts.findAncestor(name, (outer) => outer === home || this.units.blockWithBody(outer) !== undefined) !== home
    );
  }
}

function convertsOperands({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  const isArithmetic = kind >= SyntaxKind.LessThanToken && kind <= SyntaxKind.CaretToken;
  const isStrict = kind === SyntaxKind.EqualsEqualsEqualsToken || kind === SyntaxKind.ExclamationEqualsEqualsToken;
  return (isArithmetic && !isStrict) || kind === SyntaxKind.PlusEqualsToken;
}
