// What a call does: the flow analysis says what may run, and the names and types in the source say what probably does.
import { ts } from "ts-morph";
import { type Behaviour, callsBack, UNLISTED } from "../built-ins/behaviour.js";
import { behaviourOf, MUTATOR_NAMES, ofCollection } from "../built-ins/catalogue.js";
import { type Origin, originOf } from "../built-ins/origins.js";
import { ESCAPED } from "../flow/escapes.js";
import { ANY, External, type Value } from "../flow/values.js";
import { callSite, merelyPossible, type Site, type Standing, vouchedFor } from "../site.js";
import { excerpt, isAccess, isFunctionValue, unwrap } from "../syntax.js";
import { isTrusted } from "../trust.js";
import type { Block, Unit } from "../units.js";
import type { Callee } from "./callees.js";
import type { Facts } from "./facts.js";
import { type Invocation, invocationOfCall, invocationOfSyntax, invocationOfValue } from "./invocation.js";
import type { Fit } from "./members.js";
import { type Target, unitOfValue } from "./targets.js";

export class Invocations {
  constructor(private readonly facts: Facts) {}

  /** What calling this function value does. With `from`, the callers of a function around it answer for its parameters. */
  ofCallback(callback: ts.Expression, from?: ts.Node): Site[] {
    const { flows } = this.facts;
    return this.#ofAll([invocationOfValue(callback, flows.valuesOf(callback), flows)], from);
  }

  ofBaseConstructor(base: ts.Expression): Site[] {
    const { flows } = this.facts;
    return this.#ofAll([{ ...invocationOfValue(base, flows.valuesOf(base), flows), hasRest: false, isNew: true }]);
  }

  ofBlock(block: Block): Site[] {
    const { flows } = this.facts;
    const everyBody = (): Value[] => [...(flows.callAt(block.call)?.rest?.values ?? [flows.unseen])];
    return block.bodies.flatMap((body) => {
      const invocation = ts.isSpreadElement(body)
        ? { ...invocationOfValue(body.expression, everyBody(), flows), node: body, areItems: true }
        : invocationOfValue(body, flows.valuesOf(body), flows);
      return this.#ofAll([{ ...invocation, args: [] }]);
    });
  }

  /** The calls that are filed under `at`, spelled out or not. */
  at(node: ts.Node, at: object = node): Site[] {
    const { flows, targets, units } = this.facts;
    const block = units.blockAt(node);
    if (block) return this.#ofNestedBlock(block);
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
      return [{ kind: "irreversible", node, text: "import()" }];
    const calls = flows.eventsAt(at).filter((event) => event.kind === "call");
    const invocations = calls.map((call) => invocationOfCall(call, targets.of(call)));
    if (ts.isCallOrNewExpression(node) && !flows.callAt(node)) invocations.push(invocationOfSyntax(node, flows));
    return invocations.length > 0 ? this.#ofAll(invocations, node) : [];
  }

  #ofNestedBlock(block: Block): Site[] {
    const node = block.call;
    const sites = this.ofBlock(block).flatMap((site): Site[] =>
      site.kind === "call" ? [{ ...site, block }] : vouchedFor(site),
    );
    const text = `${excerpt(node.expression)}()`;
    sites.push({ kind: "block", node, text });
    if (block.isOutermost) sites.push({ kind: "outermost", node, text });
    if (block.mode === "irrevocable") sites.push({ kind: "observation", node, text: "an irrevocable block" });
    return sites;
  }

  /** The invocations of one node, which a built-in or a bound function among them may have made. */
  #ofAll(invocations: Invocation[], from?: ts.Node): Site[] {
    const active = invocations.filter(({ targets }) => targets.length > 0);
    const named = active.map((invocation) => this.#namedBy(invocation, from));
    const probable = new Set(active.flatMap((invocation, index) => this.#probableAmong(named[index], invocation)));
    const namesExternal = named.flat().some(({ kind }) => kind === "external");
    return active.flatMap((invocation, index) =>
      invocation.targets.flatMap((target) => {
        const { value, receivers } = target;
        const unit = unitOfValue(value);
        let sites: Site[] = [];
        if (unit) sites = this.#ofUnit(unit, probable.has(unit) ? "probable" : "possible", invocation, from);
        else if (value.isOpen || value.kind === "shared") sites = this.#ofOpen(target, named[index], invocation, from);
        else if (value instanceof External) {
          sites = this.#ofExternal(value.origin, [value.symbol?.valueDeclaration], target, invocation, from);
          const isOnlyMethod = invocation.key !== undefined && invocation.targets.length === 1;
          if (!namesExternal && !isOnlyMethod) sites = sites.map(merelyPossible);
        }
        const guard =
          invocation.key === undefined
            ? this.facts.guards.of(invocation.named, invocation.values ?? [value], "call")
            : this.facts.guards.of(invocation.receiver, receivers);
        return guard ? sites.map((site) => (site.guard ? site : { ...site, guard })) : sites;
      }),
    );
  }

  /** Where the values of several callers have met, neither a shape nor a closure's parameter points to one of them. */
  #probableAmong(named: Callee[], invocation: Invocation): Unit[] {
    const isAmbiguous = invocation.targets.filter(({ value }) => unitOfValue(value)).length > 1;
    if (isAmbiguous && invocation.named && this.#isCapturedParameter(invocation.named)) return [];
    const isPointedTo = (fit: Fit): boolean => fit === "declared" || (fit === "structural" && !isAmbiguous);
    return named.flatMap((each) => (each.kind === "unit" && isPointedTo(each.fit) ? each.unit : []));
  }

  #isCapturedParameter(name: ts.Expression): boolean {
    const { program, units } = this.facts;
    const variable = program.variableOf(unwrap(name));
    let frame = units.frameOf(name);
    while (units.blockWithBody(frame)) frame = units.frameOf(frame);
    return variable !== undefined && ts.isParameter(variable) && frame !== variable.parent;
  }

  #namedBy({ named, areItems, receiver, key }: Invocation, from: ts.Node | undefined): Callee[] {
    const { callees, members } = this.facts;
    if (named) return areItems ? callees.itemsOf(named) : callees.of(named, from);
    if (receiver === undefined || key === undefined) return [];
    return members.on(receiver, key).map(({ member, fit }) => {
      const { initializer } = member as ts.PropertyAssignment;
      return { kind: "unit", unit: initializer && isFunctionValue(initializer) ? initializer : member, fit };
    });
  }

  #isVouchedFor({ named }: Invocation, declarations: (ts.Node | undefined)[], origin?: Origin): boolean {
    return [named, ...declarations].some((name) => name && isTrusted(this.facts.program, name, origin));
  }

  #ofUnit(unit: Unit, standing: Standing, invocation: Invocation, from: ts.Node | undefined): Site[] {
    const { program, types, callees, callbacks, iterators } = this.facts;
    const { node, text, named, args, operands } = invocation;
    const inLibrary = callees.libraryBehind(unit);
    const isVouchedFor = this.#isVouchedFor(invocation, [unit], inLibrary && named && originOf(program, named));
    const sites: Site[] = [];
    const answered: number[] = [];
    const parameters = callees.parametersOf(unit);
    for (const position of inLibrary ? (inLibrary.entry.calls ?? []) : parameters.keys()) {
      const isHidden = args === undefined || args.slice(0, position + 1).some(ts.isSpreadElement);
      if (isHidden && inLibrary) sites.push(...this.ofUnknown(node, `the function that ${text.slice(0, -2)} is given`));
      if (isHidden || !args[position] || !types.mayBeCallable(program.typeOf(args[position]))) continue;
      if (!inLibrary && !callbacks.isInvoked(parameters[position])) continue;
      answered.push(position);
      for (const site of this.ofCallback(args[position], from)) sites.push(site);
    }
    for (const { node: argument, cell } of inLibrary ? operands : []) {
      const given = cell.values.filter(({ kind }) => kind === "iterator");
      if (given.length > 0) sites.push(...iterators.advance(node, argument, given));
    }
    // Its blocks may call the others.
    if (inLibrary) sites.push(...this.#ofArguments(invocation, from).flatMap(vouchedFor));
    const call = { ...callSite(node, text, unit, isVouchedFor ? "excused" : standing), args, operands, answered };
    return [call, ...(standing === "probable" ? sites : sites.map(merelyPossible))];
  }

  /** The flow analysis has lost the callee, so its name and its type have to tell. */
  #ofOpen(target: Target, named: Callee[], invocation: Invocation, from: ts.Node | undefined): Site[] {
    const { program, flows } = this.facts;
    const { node, text, key } = invocation;
    const { kind } = target.value;
    const found = new Set(invocation.targets.map(({ value }) => unitOfValue(value)));
    const unproved = (): Site[] => this.#ofExternal(undefined, [], target, invocation, from);
    const sites = named.flatMap((callee): Site[] => {
      if (callee.kind === "unknown") return kind === "shared" ? [] : unproved();
      if (callee.kind === "outside")
        return [
          { kind: "foreign", node, text, outside: callee },
          ...this.#ofArguments(invocation, from).flatMap(vouchedFor),
        ];
      if (callee.kind === "external") return this.#ofDeclared(callee.node, target, invocation, from);
      if (found.has(callee.unit) || !invocation.named) return [];
      if (callee.fit === "declared") return this.#ofUnit(callee.unit, "probable", invocation, from);
      return flows.hasEscaped(callee.unit) ? this.#ofUnit(callee.unit, "possible", invocation, from) : [];
    });
    if (kind === "shared") {
      const isCollection =
        key && !named.some(({ kind }) => kind === "external") && ofCollection(key)?.effect === "write";
      const isNominal = invocation.receiver && this.facts.types.isShared(program.typeOf(invocation.receiver));
      return isCollection && !isNominal ? [...sites, { kind: "mayWrite", node, text }] : sites;
    }
    const isExplained = named.some((callee) => callee.kind !== "unit" || program.libraries.behind(callee.unit));
    // A function that was put under this name by assignment or by copying is in no type.
    const isDeclared = named.some(({ kind }) => kind === "external") || this.#isMethodOfClass(target, invocation);
    for (const name of key === undefined ? [] : isDeclared ? [key] : [key, ANY]) {
      for (const member of flows.escapedMembers.get(name) ?? []) {
        const unit = unitOfValue(member);
        if (unit && !ts.isMethodDeclaration(unit) && !found.has(unit))
          sites.push(callSite(node, text, unit, isDeclared ? "excused" : "possible"));
      }
    }
    const isProved = kind === "unseen" ? this.#isNamedExactly(invocation) : this.#isMethodOfClass(target, invocation);
    return isExplained || isProved ? sites : [...sites, ...unproved()];
  }

  /** A member that has been taken off its object could be any function that was ever put there. */
  #isNamedExactly({ named, key }: Invocation): boolean {
    const variable = named && key === undefined ? this.facts.program.variableOf(unwrap(named)) : undefined;
    const isDetached =
      variable && (ts.isBindingElement(variable) || (variable.initializer && isAccess(unwrap(variable.initializer))));
    return named !== undefined && !isDetached;
  }

  /** Foreign code has only those instances of the project's classes that it was given. */
  #isMethodOfClass({ receivers }: Target, { named, key }: Invocation): boolean {
    const declarations = (named && key && this.facts.program.symbolOf(unwrap(named))?.declarations) || [];
    return (
      declarations.length > 0 && declarations.every(ts.isMethodDeclaration) && receivers.every(({ isOpen }) => isOpen)
    );
  }

  /** Someone else's function, as `name` names it. */
  #ofDeclared(name: ts.Expression, target: Target, invocation: Invocation, from: ts.Node | undefined): Site[] {
    const { program } = this.facts;
    const origin = originOf(program, name);
    if (target.value.kind === "shared" && origin.source === "package" && !program.symbolOf(name))
      return ofCollection(origin.name)?.effect
        ? [{ kind: "mayWrite", node: invocation.node, text: invocation.text }]
        : [];
    const sites = this.#ofExternal(origin, [name], target, invocation, from);
    // Otherwise the flow analysis has gone by the same type, and has the callbacks among its calls.
    const isFollowed = invocation.isSolved && name === invocation.named;
    return callsBack(behaviourOf(origin)) && !isFollowed ? [...sites, ...this.#ofArguments(invocation, from)] : sites;
  }

  /** Without an origin, nothing is known of it. */
  #ofExternal(
    origin: Origin | undefined,
    declarations: (ts.Node | undefined)[],
    target: Target,
    invocation: Invocation,
    from: ts.Node | undefined,
  ): Site[] {
    const behaviour = origin ? behaviourOf(origin) : UNLISTED;
    const sites = this.#ofBehaviour(behaviour, target, invocation);
    const given = behaviour === UNLISTED ? this.#ofArguments(invocation, from) : [];
    // The user's word covers the function, and not the callbacks that it is given.
    const isVouchedFor = this.#isVouchedFor(invocation, declarations, origin);
    if (!isVouchedFor) return [...sites, ...given.flatMap(vouchedFor)];
    const reached = this.#isGivenObjects(invocation) ? sites : sites.filter(({ kind }) => kind !== "call");
    return [...reached.flatMap(vouchedFor), ...given];
  }

  #isGivenObjects({ receiver, args }: Invocation): boolean {
    const { program, types } = this.facts;
    const isModule = receiver && (program.symbolOf(unwrap(receiver))?.flags ?? 0) & ts.SymbolFlags.ValueModule;
    return (receiver && !isModule) || (args?.some((argument) => !types.isPrimitive(program.typeOf(argument))) ?? true);
  }

  #ofBehaviour(behaviour: Behaviour, { receivers }: Target, invocation: Invocation): Site[] {
    const { node, text, key, saving } = invocation;
    if (behaviour !== UNLISTED) return this.facts.builtIns.of(behaviour, { ...invocation, receivers });
    // The object behind `any` or an interface may well be an array or a Map.
    const mayMutate = saving?.by === "receiver" && (key === ANY || MUTATOR_NAMES.has(key!));
    return [
      ...this.ofUnknown(node, text),
      ...(mayMutate ? [{ kind: "mutation" as const, node, text, saving, subjects: receivers, removes: true }] : []),
    ];
  }

  /** A callee that is not proved may do anything, and call any function that has escaped. */
  ofUnknown(node: ts.Node, text: string): Site[] {
    return [{ kind: "unknown", node, text }, { kind: "foreign", node, text }, callSite(node, text, ESCAPED, "excused")];
  }

  #ofArguments({ args = [] }: Invocation, from: ts.Node | undefined): Site[] {
    const { program, types } = this.facts;
    const isCallable = (argument: ts.Expression): boolean => {
      if (isFunctionValue(argument) || ts.isSpreadElement(argument)) return isFunctionValue(argument);
      const type = program.typeOf(argument);
      return types.isCallable(type) && type.symbol?.flags !== ts.SymbolFlags.Class;
    };
    return args.filter(isCallable).flatMap((argument) => this.ofCallback(argument, from));
  }
}
