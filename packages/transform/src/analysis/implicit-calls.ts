// The calls that no call expression spells out: accessors, iteration, conversion and disposal.
import { ts } from "ts-morph";
import type { Callees } from "./callees.js";
import type { Freshness } from "./freshness.js";
import { CONVERSIONS, hiddenUsesAt, PROTOCOLS } from "./hidden-uses.js";
import type { Role } from "./library/summary.js";
import { type Match, type Members, propertyOf } from "./members.js";
import { originOf, sourceOf } from "./origins.js";
import type { Program } from "./program.js";
import type { SharedTypes } from "./shared-types.js";
import { type Site, vouchedFor } from "./site.js";
import {
  callTaking,
  excerpt,
  hasBody,
  isAccess,
  isOperator,
  keyOf,
  memoize,
  unwrap,
  wrapped,
  writerOf,
} from "./syntax.js";
import { isTrusted } from "./trust.js";
import type { Units } from "./units.js";

const { SyntaxKind } = ts;

export class ImplicitCalls {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly members: Members,
    private readonly freshness: Freshness,
    private readonly callees: Callees,
  ) {}

  at(node: ts.Node): Site[] {
    return [
      ...this.#ofAccessors(node),
      ...this.#ofLibraryAccessors(node),
      ...this.#ofProtocols(node),
      ...this.#ofHidden(node),
    ];
  }

  /** What patterns and built-ins call on objects that no expression names. Instrumented, and not blamed. */
  #ofHidden(node: ts.Node): Site[] {
    const matches = hiddenUsesAt(node, this.program, this.types).flatMap(({ type, names }) =>
      names.flatMap((name) => this.members.onType(type, name)),
    );
    const isCalled = ({ member }: Match): boolean =>
      ts.isAccessor(member) || PROTOCOLS.has(keyOf(member as ts.NamedDeclaration) ?? "");
    return this.#callsOf(node, matches.filter(isCalled)).flatMap(vouchedFor);
  }

  /** A library's accessors, and in a library, the overrides that an application may give to its own. */
  #ofLibraryAccessors(node: ts.Node): Site[] {
    const { isLibrary, libraries } = this.program;
    if (!isLibrary && libraries.summaries.size === 0) return [];
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
      return this.#inLibraries(
        node,
        node.parent,
        keyOf({ name: node.propertyName ?? node.name } as ts.NamedDeclaration),
        ":get",
      );
    if (!isAccess(node)) return [];
    const member = isLibrary ? this.program.symbolOf(node) : undefined;
    return rolesOf(node).flatMap((role) => {
      const open =
        member && member.flags & ts.SymbolFlags.Accessor ? this.callees.openKeysOf(member, role, node.expression) : [];
      return [
        ...this.#inLibraries(node, node.expression, keyOf(node), role),
        ...open.map((key): Site => ({ kind: "foreign", node, text: excerpt(node), outside: { member: key } })),
      ];
    });
  }

  #inLibraries(node: ts.Node, object: ts.Node, name: string | undefined, role: Role): Site[] {
    if (name === undefined || !this.program.libraries.byName.has(name)) return [];
    return this.members
      .inLibraries(this.program.typeOf(object), name, role)
      .map(({ unit }) => ({ kind: "call", node, text: excerpt(node), unit, isLikely: !isTrusted(this.program, unit) }));
  }

  #ofAccessors(node: ts.Node): Site[] {
    if (!(isAccess(node) || ts.isBindingElement(node) || ts.isSpreadAssignment(node))) return [];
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
    const hasAccessor = this.program.hasAccessorNamed;
    if (isAccess(node)) {
      const name = keyOf(node);
      if (name !== undefined && !hasAccessor(name)) return [];
      if (
        name === undefined &&
        this.types.isNumber(this.program.typeOf((node as ts.ElementAccessExpression).argumentExpression))
      )
        return [];
      return accessorsAmong(
        name === undefined
          ? [...new Set([node.expression, this.members.creationOf(node.expression)])].flatMap(allOf)
          : this.members.on(node.expression, name),
        rolesOf(node).includes(":set"),
        rolesOf(node).includes(":get"),
      );
    }
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const name = keyOf({ name: node.propertyName ?? node.name } as ts.NamedDeclaration);
      return name !== undefined && hasAccessor(name)
        ? accessorsAmong(this.members.onType(this.program.typeOf(node.parent), name), false, true)
        : [];
    }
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
    const isReceiver = isAccess(parent) && parent.expression === node;
    if (!(isIterated || isConverted || isDisposed || isReceiver || call)) return [];
    // A number or a string has only the language's own methods, and is no iterator.
    // The type of each part of a long sum would take cubic time to find.
    if (!isIterated && !ts.isBinaryExpression(node) && this.types.isPrimitive(this.program.typeOf(node))) return [];
    const origin = call && originOf(this.program, call.expression);
    const builtIn = origin?.source === "language" || origin?.source === "tstm" ? origin.name : undefined;

    const names = [
      ...(isConverted || builtIn === "String" || builtIn === "Number" ? CONVERSIONS : []),
      ...(builtIn === "stringify" ? ["toJSON"] : []),
      ...(isDisposed ? ["@dispose"] : []),
    ];
    const sites = names.flatMap((name) => [
      ...this.#callsOf(node, this.members.on(node, name)),
      ...this.#inLibraries(node, node, name, ""),
    ]);
    if (isIterated || (builtIn !== undefined && /^(from|fromEntries|\w*(Map|Set))$/.test(builtIn)))
      sites.push(...this.#ofIteration(node));
    const isAdvanced = isIterated || call !== undefined || isReceiver;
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

  readonly #isBuiltInIterator = memoize((type: ts.Type): boolean => {
    const next = propertyOf(this.program.checker.getNonNullableType(type), "next")?.valueDeclaration;
    return next !== undefined && sourceOf(this.program, next) === "language" && ts.isMethodSignature(next);
  });

  #ofIteration(iterable: ts.Expression): Site[] {
    const makers = this.#callsOf(iterable, this.members.on(iterable, "@iterator"));
    const iterators = makers.flatMap((site) => {
      if (site.kind !== "call" || !hasBody(site.unit) || site.unit.asteriskToken) return [];
      const result = this.program.checker.getSignatureFromDeclaration(site.unit)?.getReturnType();
      return result ? ["next", "return"].flatMap((name) => this.members.onType(result, name)) : [];
    });
    return [
      ...makers,
      ...this.#callsOf(iterable, iterators),
      ...this.#inLibraries(iterable, iterable, "@iterator", ""),
    ];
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

function rolesOf(access: ts.Node): Role[] {
  const writer = writerOf(access);
  if (writer === undefined) return [":get"];
  return !ts.isExpression(writer) || isOperator(writer, SyntaxKind.EqualsToken) ? [":set"] : [":get", ":set"];
}

function convertsOperands({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  const isArithmetic = kind >= SyntaxKind.LessThanToken && kind <= SyntaxKind.CaretToken;
  const isStrict = kind === SyntaxKind.EqualsEqualsEqualsToken || kind === SyntaxKind.ExclamationEqualsEqualsToken;
  return (isArithmetic && !isStrict) || kind === SyntaxKind.PlusEqualsToken;
}
