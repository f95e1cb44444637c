// What a call does.
import { ts } from "ts-morph";
import type { Callbacks } from "./callbacks.js";
import type { Callee, Callees } from "./callees.js";
import type { Freshness } from "./freshness.js";
import { type Behaviour, behaviourOf, TRACKED_METHODS } from "./known-functions.js";
import { labelOf } from "./library/entry-sites.js";
import type { LibraryFunction } from "./library/libraries.js";
import type { Slot } from "./library/surface.js";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import type { SharedTypes } from "./shared-types.js";
import { type Site, vouchedFor } from "./site.js";
import {
  type Access,
  excerpt,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isFunctionValue,
  isStatic,
  keyOf,
  unwrap,
} from "./syntax.js";
import { isTrusted } from "./trust.js";
import type { Block, Units } from "./units.js";

interface Invocation {
  readonly node: ts.Node;
  readonly callee: ts.Expression;
  readonly receiver: ts.Expression | undefined;
  /** Undefined when a built-in calls the function, with arguments that the compiler cannot see. */
  readonly args: readonly ts.Expression[] | undefined;
}

export class Invocations {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly callees: Callees,
    private readonly callbacks: Callbacks,
    private readonly freshness: Freshness,
  ) {}

  ofBaseConstructor(base: ts.Expression): Site[] {
    return this.#invoke({ node: base, callee: base, receiver: undefined, args: [] });
  }

  /** What a built-in does by calling this function value. */
  ofCallback(callback: ts.Expression, from?: ts.Node): Site[] {
    return this.#invoke({ node: callback, callee: callback, receiver: undefined, args: undefined }, from);
  }

  /** What a call does, seen from outside any function: for the transactions that no block spells out. */
  ofConstruction(node: ts.NewExpression): Site[] {
    return this.#invoke({ node, callee: node.expression, receiver: undefined, args: node.arguments ?? [] });
  }

  /** What an application's call of a library's export does, apart from calling its arguments. */
  ofSlot(slot: Slot): Site[] {
    return this.#ofUnseenCall(this.callees.ofSlot(slot), slot.file, `${slot.key ?? "a function"}()`);
  }

  /** What a library does by calling one of its members, as far as its own entry does not say. */
  ofOverrides(member: LibraryFunction): Site[] {
    const { declaration, role } = member;
    const owner = this.program.typeOf(declaration.parent);
    const type = isStatic(declaration) ? this.program.checker.getTypeOfSymbol(owner.symbol) : owner;
    const others = this.callees
      .ofMember(type, keyOf(declaration) ?? "", role)
      .filter((callee) => callee.kind !== "unit" || this.program.libraries.behind(callee.unit)?.key !== member.key);
    return this.#ofUnseenCall(others, declaration, labelOf(member));
  }

  /** A call in another program, whose arguments are that program's concern. */
  #ofUnseenCall(callees: Callee[], node: ts.Node, text: string): Site[] {
    return callees.flatMap((callee): Site[] => {
      if (callee.kind === "external") return this.ofCallback(callee.node);
      if (callee.kind === "outside") return [{ kind: "foreign", node, text, outside: callee }];
      if (callee.kind === "unknown")
        return [
          { kind: "unknown", node, text },
          { kind: "foreign", node, text },
          ...this.ofSuspects(node, text, () => true),
        ];
      return [
        {
          kind: "call",
          node,
          text,
          unit: callee.unit,
          isLikely: callee.isLikely && !isTrusted(this.program, callee.unit),
        },
      ];
    });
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

  at(node: ts.Node): Site[] {
    if (ts.isTaggedTemplateExpression(node))
      return this.#invoke({ node, callee: node.tag, receiver: undefined, args: [] }, node);
    if (!ts.isCallOrNewExpression(node)) return [];
    if (node.expression.kind === ts.SyntaxKind.ImportKeyword) return [{ kind: "irreversible", node, text: "import()" }];
    const block = this.units.blockAt(node);
    if (block) {
      const sites = this.ofBlock(block).flatMap((site): Site[] =>
        site.kind === "call" ? [{ ...site, block }] : vouchedFor(site),
      );
      const text = `${excerpt(node.expression)}()`;
      sites.push({ kind: "block", node, text });
      if (block.isOutermost) sites.push({ kind: "outermost", node, text });
      if (block.mode === "irrevocable") sites.push({ kind: "observation", node, text: "an irrevocable block" });
      return sites;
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
    if (method === "construct" && args.length > 0 && originOf(this.program, callee).owner === "Reflect")
      return this.#invoke({ node, callee: args[0], receiver: undefined, args: undefined }, node);
    return this.#invoke({ node, callee, receiver, args }, node);
  }

  #isFunction(expression: ts.Expression): boolean {
    return !ts.isSpreadElement(expression) && this.types.isCallable(this.program.typeOf(expression));
  }

  #invoke(invocation: Invocation, from?: ts.Node): Site[] {
    return this.callees.of(invocation.callee, from).flatMap((callee) => this.#ofCallee(callee, invocation, from));
  }

  #ofCallee(callee: Callee, invocation: Invocation, from: ts.Node | undefined): Site[] {
    const { node, args } = invocation;
    const text = hasBody(unwrap(invocation.callee))
      ? "a callback"
      : `${ts.isNewExpression(node) ? "new " : ""}${excerpt(invocation.callee)}()`;
    if (callee.kind === "outside")
      return [
        { kind: "foreign", node, text, outside: callee },
        ...this.#ofCallbacks(invocation, from).flatMap(vouchedFor),
      ];
    const inLibrary = callee.kind === "unit" ? this.callees.libraryBehind(callee.unit) : undefined;
    const named = callee.kind === "external" ? callee.node : inLibrary && invocation.callee;
    const origin = named && originOf(this.program, named);
    const declaration = callee.kind === "unit" ? callee.unit : callee.kind === "external" ? callee.node : undefined;
    const isVouchedFor = [invocation.callee, declaration].some((name) => name && isTrusted(this.program, name, origin));
    if (callee.kind !== "unit") {
      const sites =
        callee.kind === "unknown"
          ? this.#ofUnknown(invocation, text, from)
          : this.#ofExternal(callee.node, invocation, text, from);
      // The user's word covers the function, and not the callbacks that it is given.
      return isVouchedFor ? [...sites.flatMap(vouchedFor), ...this.#ofCallbacks(invocation, from)] : sites;
    }

    const sites: Site[] = [
      { kind: "call", node, text, unit: callee.unit, isLikely: callee.isLikely && !isVouchedFor, args },
    ];
    const parameters = this.callees.parametersOf(callee.unit);
    for (const position of inLibrary ? (inLibrary.entry.calls ?? []) : parameters.keys()) {
      const isHidden = args === undefined || args.slice(0, position + 1).some(ts.isSpreadElement);
      const mayBeFunction =
        isHidden || (args[position] && this.types.mayBeCallable(this.program.typeOf(args[position])));
      if (!mayBeFunction || !(inLibrary || this.callbacks.isInvoked(parameters[position]))) continue;
      if (isHidden)
        sites.push({ kind: "unknown", node, text: `the function that ${excerpt(invocation.callee)} is given` });
      else sites.push(...this.ofCallback(args[position], from));
    }
    // Its blocks may call the others.
    if (inLibrary) sites.push(...this.#ofCallbacks(invocation, from).flatMap(vouchedFor));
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
    const suspects = this.ofSuspects(node, text, (unit) => {
      const required = unit.parameters.filter(
        ({ questionToken, initializer, dotDotDotToken }) => !(questionToken ?? initializer ?? dotDotDotToken),
      );
      return ts.isConstructorDeclaration(unit) === ts.isNewExpression(node) && (isOpen || required.length <= arity + 1);
    });
    return [...this.#ofBehaviour({ effect: "unknown" }, invocation, text, from), ...suspects];
  }

  /** Calls of the functions that could be behind a call which the analysis cannot follow. */
  ofSuspects(node: ts.Node, text: string, fits: (unit: FunctionWithBody) => boolean): Site[] {
    return this.callbacks
      .escaping()
      .filter(fits)
      .map((unit) => ({
        kind: "call",
        node,
        text,
        unit: ts.isConstructorDeclaration(unit) ? unit.parent : unit,
        isLikely: false,
      }));
  }

  #ofExternal(name: ts.Expression, invocation: Invocation, text: string, from: ts.Node | undefined): Site[] {
    const behaviour = behaviourOf(originOf(this.program, name));
    if (name === unwrap(invocation.callee) || !isAccess(name))
      return this.#ofBehaviour(behaviour, invocation, text, from);
    // A method that has been taken from its object.
    return this.#ofBehaviour(behaviour, { ...invocation, receiver: undefined }, `${excerpt(name)}()`, from);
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
      if (this.types.isPrimitive(this.program.typeOf(target))) return callbacks;
      const isOwnMethod = isAccess(unwrap(callee)) && (unwrap(callee) as Access).expression === target;
      const sites: Site[] = [
        { kind: "mutation", node, text, target, saving: saving === "tracked" && !isOwnMethod ? "whole" : saving },
      ];
      const mayBeShared =
        saving !== "lastIndex" && (subject === "argument" || !isOwnMethod || !this.#isBuiltInObject(target));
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

  /** A union or a mapped type can borrow a built-in's method, and still admit a shared collection. */
  #isBuiltInObject(expression: ts.Expression): boolean {
    const isBuiltIn = (type: ts.Type): boolean =>
      !this.types.mayBeShared(type) &&
      (this.program.checker.isTupleType(type) ||
        (type.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable)) !== 0);
    const source = unwrap(this.program.variableOf(unwrap(expression))?.initializer ?? expression);
    return (
      !this.freshness.mayBeDisguisedArray(expression) &&
      !this.types.mayBeShared(this.program.typeOf(source)) &&
      this.types.presentPartsOf(this.program.typeOf(unwrap(expression))).every(isBuiltIn)
    );
  }

  #ofCallbacks({ args = [] }: Invocation, from: ts.Node | undefined): Site[] {
    const isCallable = (argument: ts.Expression): boolean =>
      isFunctionValue(argument) ||
      (this.#isFunction(argument) && this.program.typeOf(argument).symbol?.flags !== ts.SymbolFlags.Class);
    return args.filter(isCallable).flatMap((argument) => this.ofCallback(argument, from));
  }
}
