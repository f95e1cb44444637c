// What each node does by itself: the units that it calls, and its own effects.
import { ts } from "ts-morph";
import type { Callee, Callees } from "./callees.js";
import type { Freshness } from "./freshness.js";
import { type Behaviour, behaviourOf, type Saving, TRACKED_METHODS } from "./known-functions.js";
import { type Match, type Members, propertyOf } from "./members.js";
import { originOf, sourceOf } from "./origins.js";
import type { Program } from "./program.js";
import { constructorOf, extendedBy, type SharedTypes } from "./shared-types.js";
import {
  type Access,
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
import type { Block, Unit, Units } from "./units.js";

export type Effect =
  /** I/O, a timer, `await` and the like. */
  | "irreversible"
  | "unknown"
  /** An iterator from outside is advanced. */
  | "rewind"
  /** A call into code that the compiler has not seen, trusted or not. */
  | "foreign"
  /** A field or an element of shared memory is written. */
  | "write"
  /** As "write", by a collection's method or `free`: elements may move. */
  | "restructure"
  /** A write through a type that does not say whether the object is shared. */
  | "mayWrite"
  /** One of the thread's own variables or objects, older than this run, is changed. */
  | "mutation"
  | "outermost";

export type Site = { readonly node: ts.Node; readonly text: string } & (
  | { readonly kind: "call"; readonly unit: Unit; readonly isLikely: boolean; readonly block?: Block }
  | { readonly kind: Effect; readonly target?: ts.Expression; readonly saving?: Saving }
);

interface Invocation {
  readonly node: ts.Node;
  readonly callee: ts.Expression;
  readonly receiver: ts.Expression | undefined;
  /** Undefined when a built-in calls the function, with arguments that the compiler cannot see. */
  readonly args: readonly ts.Expression[] | undefined;
}

const CONVERSIONS = ["toString", "valueOf", "@toPrimitive"];
const { SyntaxKind } = ts;

export class Sites {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly members: Members,
    private readonly callees: Callees,
    private readonly freshness: Freshness,
  ) {}

  readonly ofUnit = memoize((unit: Unit): Site[] => {
    const sites: Site[] = [];
    this.units.forEachNodeOf(unit, (node) => sites.push(...this.at(node)));
    if (!ts.isClassLike(unit)) return sites;
    const constructor = constructorOf(unit);
    const base = extendedBy(unit);
    if (constructor)
      sites.push({ kind: "call", node: constructor, text: "its constructor", unit: constructor, isLikely: true });
    else if (base) sites.push(...this.#invoke({ node: base, callee: base, receiver: undefined, args: [] }));
    if (this.types.isSharedClass(unit))
      sites.push({ kind: "write", node: unit.name ?? unit, text: "a new shared object" });
    return sites;
  });

  within(root: ts.Node): Site[] {
    const sites: Site[] = [];
    this.units.forEachNodeIn(root, (node) => sites.push(...this.at(node)));
    return sites;
  }

  /** What a built-in does by calling this function value. */
  ofCallback(callback: ts.Expression, from?: ts.Node): Site[] {
    return this.#invoke({ node: callback, callee: callback, receiver: undefined, args: undefined }, from);
  }

  /** What a call does, seen from outside any function: for the transactions that no block spells out. */
  ofConstruction(node: ts.NewExpression): Site[] {
    return this.#invoke({ node, callee: node.expression, receiver: undefined, args: node.arguments ?? [] });
  }

  ofBlock(block: Block): Site[] {
    return block.bodies.flatMap((body) =>
      ts.isSpreadElement(body)
        ? this.#ofSpreadBodies(body)
        : this.#invoke({ node: body, callee: body, receiver: undefined, args: [] }),
    );
  }

  #ofSpreadBodies(spread: ts.SpreadElement): Site[] {
    const invocation = { node: spread, callee: spread.expression, receiver: undefined, args: [] };
    return this.callees.itemsOf(spread.expression).flatMap((callee) => this.#ofCallee(callee, invocation, undefined));
  }

  readonly at = memoize((node: ts.Node): Site[] => {
    const sites = [
      ...this.#ofCall(node),
      ...this.#ofWrite(node),
      ...this.#ofAccessors(node),
      ...this.#ofProtocols(node),
    ];
    const awaits = ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier);
    if (awaits) sites.push({ kind: "irreversible", node, text: "await" });
    if (this.units.isAssignmentUnit(node))
      sites.push({ kind: "call", node, text: excerpt(node), unit: node, isLikely: true });
    return sites;
  });

  #ofCall(node: ts.Node): Site[] {
    if (ts.isTaggedTemplateExpression(node))
      return this.#invoke({ node, callee: node.tag, receiver: undefined, args: [] }, node);
    if (!ts.isCallOrNewExpression(node)) return [];
    if (node.expression.kind === SyntaxKind.ImportKeyword) return [{ kind: "irreversible", node, text: "import()" }];
    const block = this.units.blockAt(node);
    if (block) {
      const sites = this.ofBlock(block).flatMap((site): Site[] => (site.kind === "call" ? [{ ...site, block }] : []));
      return block.isOutermost ? [...sites, { kind: "outermost", node, text: `${excerpt(node.expression)}()` }] : sites;
    }
    const callee = unwrap(node.expression);
    const args = node.arguments ?? [];
    const receiver = isAccess(callee) ? callee.expression : undefined;
    const method = isAccess(callee) ? keyOf(callee) : undefined;
    if (receiver && (method === "call" || method === "apply") && this.#isFunction(receiver)) {
      return this.#invoke(
        { node, callee: receiver, receiver: args[0], args: method === "call" ? args.slice(1) : undefined },
        node,
      );
    }
    return this.#invoke({ node, callee, receiver, args }, node);
  }

  #isFunction(expression: ts.Expression): boolean {
    return !ts.isSpreadElement(expression) && this.types.isCallable(this.program.typeOf(expression));
  }

  #invoke(invocation: Invocation, from?: ts.Node): Site[] {
    const sites = this.callees
      .of(invocation.callee, from)
      .flatMap((callee) => this.#ofCallee(callee, invocation, from));
    return isTrusted(this.program, invocation.callee) ? sites.flatMap(vouchedFor) : sites;
  }

  #ofCallee(callee: Callee, invocation: Invocation, from: ts.Node | undefined): Site[] {
    const { node, args } = invocation;
    const text = hasBody(unwrap(invocation.callee))
      ? "a callback"
      : `${ts.isNewExpression(node) ? "new " : ""}${excerpt(invocation.callee)}()`;
    if (callee.kind === "unknown") return this.#ofUnknown(invocation, text, from);
    if (callee.kind === "external") return this.#ofExternal(callee.node, invocation, text, from);

    const sites: Site[] = [{ kind: "call", node, text, unit: callee.unit, isLikely: callee.isLikely }];
    this.callees.parametersOf(callee.unit).forEach((parameter, position) => {
      const isHidden = args === undefined || args.slice(0, position + 1).some(ts.isSpreadElement);
      const mayBeFunction =
        isHidden || (args[position] && this.types.mayBeCallable(this.program.typeOf(args[position])));
      if (!mayBeFunction || !this.callees.isInvoked(parameter)) return;
      if (isHidden)
        sites.push({ kind: "unknown", node, text: `the function that ${excerpt(invocation.callee)} is given` });
      else sites.push(...this.ofCallback(args[position], from));
    });
    if (isTrusted(this.program, callee.unit))
      return sites.flatMap((site, index) => (index === 0 ? vouchedFor(site) : [site]));
    return callee.isLikely ? sites : sites.flatMap(vouchedFor);
  }

  #ofUnknown(invocation: Invocation, text: string, from: ts.Node | undefined): Site[] {
    const { node, callee } = invocation;
    const { checker } = this.program;
    const declared = checker.getNonNullableType(this.program.typeOf(callee));
    const wanted = declared.getNumberIndexType() ?? declared;
    const arity = Math.max(...wanted.getCallSignatures().map(({ parameters }) => parameters.length));
    const isOpen = wanted
      .getCallSignatures()
      .every(
        (signature) => signature.declaration && ts.hasRestParameter(signature.declaration as ts.SignatureDeclaration),
      );
    const suspects = this.callees.escaping().filter((unit) => {
      const required = unit.parameters.filter(
        ({ questionToken, initializer, dotDotDotToken }) => !(questionToken ?? initializer ?? dotDotDotToken),
      );
      return ts.isConstructorDeclaration(unit) === ts.isNewExpression(node) && (isOpen || required.length <= arity + 1);
    });
    return [
      ...this.#ofBehaviour({ effect: "unknown" }, invocation, text, from),
      ...suspects.map((unit): Site => ({
        kind: "call",
        node,
        text,
        unit: ts.isConstructorDeclaration(unit) ? unit.parent : unit,
        isLikely: false,
      })),
    ];
  }

  #ofExternal(name: ts.Expression, invocation: Invocation, text: string, from: ts.Node | undefined): Site[] {
    const origin = originOf(this.program, name);
    const behaviour = behaviourOf(origin);
    const isDirect = name === unwrap(invocation.callee) || !isAccess(name);
    const described = isDirect ? text : `${excerpt(name)}()`;
    const sites = this.#ofBehaviour(
      behaviour,
      isDirect ? invocation : { ...invocation, receiver: undefined },
      described,
      from,
    );
    if (!isTrusted(this.program, name, origin)) return sites;
    return [...sites.flatMap(vouchedFor), ...this.#ofCallbacks(invocation, from)];
  }

  #ofBehaviour(
    { effect, subject, saving, defersCallbacks }: Behaviour,
    invocation: Invocation,
    text: string,
    from: ts.Node | undefined,
  ): Site[] {
    const { node, receiver, args, callee } = invocation;
    const callbacks = defersCallbacks ? [] : this.#ofCallbacks(invocation, from);
    const target = subject === "receiver" ? receiver : subject && args?.[0];
    if (target && !ts.isSpreadElement(target) && this.freshness.isFresh(target)) return callbacks;
    if (saving !== undefined) {
      if (target === undefined || ts.isSpreadElement(target)) return [{ kind: "unknown", node, text }, ...callbacks];
      const isOwnMethod = isAccess(unwrap(callee)) && (unwrap(callee) as Access).expression === target;
      const sites: Site[] = [
        { kind: "mutation", node, text, target, saving: saving === "tracked" && !isOwnMethod ? "whole" : saving },
      ];
      const mayBeShared = subject === "argument" || !isOwnMethod;
      return [...sites, ...(mayBeShared ? [{ kind: "mayWrite" as const, node, text }] : []), ...callbacks];
    }
    if (effect === "write") return [{ kind: "restructure", node, text }, ...callbacks];
    if (effect !== "unknown") return effect ? [{ kind: effect, node, text }] : callbacks;

    const sites: Site[] = [
      { kind: "unknown", node, text },
      { kind: "foreign", node, text },
      ...callbacks.flatMap(vouchedFor),
    ];
    // The object behind `any` or an interface may well be an array or a Map.
    const method = isAccess(callee) && callee.expression === receiver ? keyOf(callee) : undefined;
    if (method !== undefined && TRACKED_METHODS.has(method))
      sites.push({ kind: "mutation", node, text, target: receiver, saving: "tracked" });
    return sites;
  }

  #ofCallbacks({ args = [] }: Invocation, from: ts.Node | undefined): Site[] {
    const isCallable = (argument: ts.Expression): boolean =>
      this.#isFunction(argument) && this.program.typeOf(argument).symbol?.flags !== ts.SymbolFlags.Class;
    return args.filter(isCallable).flatMap((argument) => this.ofCallback(argument, from));
  }

  #ofWrite(node: ts.Node): Site[] {
    if (!(ts.isIdentifier(node) || isAccess(node)) || writerOf(node) === undefined) return [];
    const text = excerpt(node);
    if (ts.isIdentifier(node)) return this.freshness.isOuterVariable(node) ? [{ kind: "mutation", node, text }] : [];

    const type = this.program.typeOf(node.expression);
    const declarations = this.program.symbolOf(node)?.declarations ?? [];
    const isOwnSetter =
      declarations.length > 0 &&
      declarations.every((declaration) => ts.isAccessor(declaration) && hasBody(declaration));
    if (isOwnSetter) return [];
    if (this.types.isShared(type)) return [{ kind: "write", node, text }];
    if (this.freshness.isFresh(node.expression) && !(type.flags & ts.TypeFlags.Any)) return [];

    const sites: Site[] = [{ kind: "mutation", node, text }];
    const isConcrete = (part: ts.Type): boolean =>
      !this.types.mayBeShared(part) && (part.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable)) !== 0;
    if (!this.types.presentPartsOf(type).every(isConcrete)) sites.push({ kind: "mayWrite", node, text });
    const isHostState = declarations.some((declaration) =>
      ts.isAccessor(declaration)
        ? !this.program.owns(declaration)
        : /\/lib\.dom/.test(declaration.getSourceFile().fileName),
    );
    if (isHostState && !isTrusted(this.program, node)) sites.push({ kind: "unknown", node, text: `assigning ${text}` });
    return sites;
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
    return sites;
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
    const next = propertyOf(
      this.program.checker.getNonNullableType(this.program.typeOf(node)),
      "next",
    )?.valueDeclaration;
    return next !== undefined && sourceOf(this.program, next) === "language" && ts.isMethodSignature(next);
  }

  /** A function's own iterator, used in a closure of that function, is as young as the function's run. */
  #outlivesBlock(name: ts.Identifier): boolean {
    const home = this.units.activationOf(this.program.variableOf(name)!);
    return (
      ts.isSourceFile(home) ||
      ts.findAncestor(name, (outer) => outer === home || this.units.blockWithBody(outer) !== undefined) !== home
    );
  }
}

function convertsOperands({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  const isArithmetic = kind >= SyntaxKind.LessThanToken && kind <= SyntaxKind.CaretToken;
  const isStrict = kind === SyntaxKind.EqualsEqualsEqualsToken || kind === SyntaxKind.ExclamationEqualsEqualsToken;
  return (isArithmetic && !isStrict) || kind === SyntaxKind.PlusEqualsToken;
}

/** The site, if the user or the types vouch for it: still compiled with care, but no longer reported. */
function vouchedFor(site: Site): Site[] {
  if (site.kind === "call") return [{ ...site, isLikely: false }];
  return site.kind === "irreversible" || site.kind === "unknown" || site.kind === "rewind" ? [] : [site];
}
