// The code that runs where no call is spelled out, and the flow analysis has not made one: conversions, what looks into
// an object, and what is done to an open value.
import { ts } from "ts-morph";
import { sourceOf } from "../built-ins/origins.js";
import type { Event, Use } from "../flow/events.js";
import { keyOfMember } from "../flow/keys.js";
import { Accessor, ANY, FunctionValue, INDEX, ProxyValue, type Value } from "../flow/values.js";
import type { Freshness } from "../freshness.js";
import type { Role } from "../library/summary.js";
import { callSite, type Site } from "../site.js";
import { excerpt, hasBody, isAccess, isOperator, keyOf, memoize, unwrap, writerOf } from "../syntax.js";
import { isTrusted } from "../trust.js";
import type { Dependencies, Invocations } from "./invocations.js";
import { type Match, propertyOf } from "./members.js";
import { unitOfValue } from "./targets.js";

const CONVERSIONS = ["@toPrimitive", "toString", "valueOf"];
/** The methods that each use calls. */
const METHODS: Record<Use, readonly string[]> = {
  convert: CONVERSIONS,
  join: [...CONVERSIONS, "toLocaleString"],
  test: ["@hasInstance"],
  serialize: ["toJSON"],
  inspect: [],
  reflect: [],
};

export class ImplicitCalls {
  constructor(
    private readonly the: Dependencies,
    private readonly freshness: Freshness,
    private readonly invocations: Invocations,
  ) {}

  at(node: ts.Node, at: object = node): Site[] {
    const sites = this.the.flows.eventsAt(at).flatMap((event) => {
      if (event.kind === "use") return this.#ofUse(event);
      if (event.kind === "advance") return this.#ofAdvance(event);
      if (event.kind === "call") return [];
      const guard = this.the.guards.of(event.operand.node, [event.object]);
      const found = event.role === "iterate" ? this.#ofOpenIteration(event) : this.#ofOpenAccess(event);
      return found.map((site) => (site.guard ? site : { ...site, guard }));
    });
    return [...sites, ...this.#ofLibraryAccessors(node)];
  }

  #ofAdvance({ place, operand, iterator, maker }: Event & { kind: "advance" }): Site[] {
    if (maker instanceof FunctionValue && this.freshness.returnsFresh(maker.node)) return [];
    return this.the.iterators.advance(operand.node ?? place.node, maker ? undefined : operand.node, [iterator]);
  }

  #ofUse({ place, use, operand }: Event & { kind: "use" }): Site[] {
    const { program, types, members, guards } = this.the;
    const node = operand.node ?? place.node;
    const typed = operand.node && unwrap(operand.node);
    return operand.cell.values.flatMap((value) => {
      if (value.kind === "primitive") return [];
      const isByType = value.isOpen || value.kind === "shared";
      if (isByType && typed && types.isPrimitive(program.typeOf(typed))) return [];
      const units = use === "test" && !isByType ? [] : this.#reachedBy(use)(value);
      if (units.length === 0 && !isByType) return [];
      const matches = typed ? METHODS[use].flatMap((name) => members.on(typed, name)) : [];
      const named = matches.filter(({ fit }) => (isByType ? fit === "declared" : fit !== "allowed")).map(unitOfMatch);
      const isExact =
        typed && value.kind === "shared" && use === "convert" && !program.typeOf(typed).getNumberIndexType();
      const possible = isExact ? units.filter((unit) => matches.some((match) => unitOfMatch(match) === unit)) : units;
      const sites = [
        ...[...new Set([...possible, ...(isByType ? named : [])])].flatMap((unit) =>
          this.#callOf(node, unit, named.includes(unit)),
        ),
        ...(typed && isByType ? METHODS[use].flatMap((name) => this.#inLibraries(node, typed, name, "")) : []),
      ];
      const guard = sites.length > 0 ? guards.of(operand.node, [value]) : undefined;
      return sites.map((site) => ({ ...site, guard }));
    });
  }

  #callOf(node: ts.Node, unit: ts.Node | undefined, isProbable: boolean): Site[] {
    if (unit === undefined) return [];
    const standing = isTrusted(this.the.program, unit) ? "excused" : isProbable ? "probable" : "possible";
    return [callSite(node, excerpt(node), unit, standing)];
  }

  /** The functions that a use of the value may run, also on what the value holds. */
  readonly #reachedBy = memoize((use: Use) =>
    memoize((root: Value): ts.Node[] => {
      const { flows } = this.the;
      const isDeep = use === "serialize" || use === "inspect";
      const objects = new Set([root]);
      const functions = new Set<Value>();
      const run = (callees: readonly Value[], isResultUsed: boolean): void => {
        for (const callee of flows.functionsBehind(callees)) {
          functions.add(callee);
          if (isResultUsed && callee instanceof FunctionValue)
            for (const value of callee.result.values) objects.add(value);
        }
      };
      const read = (members: readonly Value[], found: (value: Value) => void): void => {
        for (const member of members) {
          if (member instanceof Accessor) run(member.getters.values, isDeep);
          else found(member);
        }
      };
      for (const object of objects) {
        for (const name of METHODS[use]) {
          const members = object.isOpen ? (flows.escapedMembers.get(name) ?? []) : flows.membersOf(object, name);
          read(members, (method) => run([method], isDeep));
        }
        if (object.isOpen) run(this.#hiddenBehindOpen(isDeep), false);
        if (object instanceof ProxyValue) run(object.otherTraps.values, false);
        if (object instanceof ProxyValue) for (const target of object.prototypes.values) objects.add(target);
        if (use === "reflect" || !object.canBeLost || object instanceof FunctionValue) continue;
        const isList = !isDeep && flows.isBuiltIn(object, /^Array$/);
        for (const [key, { values }] of object.fields)
          if (isDeep || (isList && (key === INDEX || key === ANY))) read(values, (value) => objects.add(value));
      }
      return [...functions].flatMap((value) => unitOfValue(value) ?? []);
    }),
  );

  /** The traps of the proxies that have escaped, and for a deep look, the getters that objects have of their own. */
  readonly #hiddenBehindOpen = memoize((isDeep: boolean): Value[] => {
    const { flows } = this.the;
    const traps = flows.proxies.flatMap(({ escapedAs, otherTraps }) => (escapedAs.length > 0 ? otherTraps.values : []));
    const members = isDeep ? [...flows.escapedMembers.values()].flat() : (flows.escapedMembers.get(ANY) ?? []);
    const getters = members.flatMap((member) => (member instanceof Accessor ? member.getters.values : []));
    return [...traps, ...getters.filter(({ node }) => node && !ts.isClassLike(node) && !ts.isClassLike(node.parent))];
  });

  /** Any accessor that has escaped may be behind it, and the object's type says which probably is. */
  #ofOpenAccess({ place: { node }, operand, object, key: found, role }: Event & { kind: "open" }): Site[] {
    const { program, types, flows, members } = this.the;
    const key = found === ANY && ts.isElementAccessExpression(node) ? keyOfMember(node, program) : found;
    const keys = key === ANY ? [...flows.escapedMembers.keys()] : [key, ANY];
    const isShared = operand.node !== undefined && types.isShared(program.typeOf(unwrap(operand.node)));
    // Nothing passes for a shared object but a proxy of one.
    const fits = (member: Value): boolean =>
      !isShared ||
      (member instanceof Accessor && (member.trapped?.values.some(({ canBeLost }) => !canBeLost) ?? false));
    const escaped = keys
      .flatMap((each) => flows.escapedMembers.get(each)?.filter(fits) ?? [])
      .flatMap((member) =>
        member instanceof Accessor ? (role === "get" ? member.getters : member.setters).values : [],
      )
      .map(unitOfValue);
    const receiver = operand.node;
    const names =
      key === ANY && receiver ? accessorsOf(program.typeOf(receiver)) : [key].filter(program.hasAccessorNamed);
    const isAccessor = role === "get" ? ts.isGetAccessor : ts.isSetAccessor;
    const matches = receiver
      ? names.flatMap((name) => members.on(receiver, name)).filter(({ member }) => isAccessor(member))
      : [];
    const declared = matches.filter(({ fit }) => fit === "declared").map(unitOfMatch);
    const traps = !isShared && (key === ANY || role === "set") ? this.#hiddenBehindOpen(false).map(unitOfValue) : [];
    const sites = [...new Set([...declared, ...escaped, ...traps])].flatMap((unit) =>
      this.#callOf(node, unit, declared.includes(unit)),
    );
    if (object.kind !== "foreign" || !isAccess(node)) return sites;
    // Someone's proxy would notice an assignment that is made twice, and their getter a read.
    const isUnproved =
      role === "set"
        ? !program.typeOf(node.expression).getProperty("byteOffset")
        : program.symbolOf(node)?.declarations?.some(this.#isForeignGetter);
    return isUnproved ? [...sites, { kind: "unrepeatable", node, text: excerpt(node) }] : sites;
  }

  readonly #isForeignGetter = (declaration: ts.Node): boolean => {
    const { program } = this.the;
    const isForeign = !program.owns(declaration) && sourceOf(program, declaration) === "package";
    return ts.isGetAccessor(declaration) && isForeign && !program.libraries.at(declaration, ":get");
  };

  #ofOpenIteration({ place, operand, object }: Event & { kind: "open" }): Site[] {
    const { program, types, members, flows, iterators } = this.the;
    const node = operand.node ?? place.node;
    if (operand.node === undefined && !ts.isArrayBindingPattern(node)) return [];
    const parts = types.presentPartsOf(program.typeOf(operand.node ? unwrap(operand.node) : node));
    const matches = parts.flatMap((part) => members.onType(part, "@iterator"));
    const makers = matches.filter(({ member, fit }) => fit === "declared" || flows.hasEscaped(member));
    const inLibraries = this.#inLibraries(node, node, "@iterator", "");
    const sites = [
      ...makers.flatMap((match) => this.#callOf(node, unitOfMatch(match), match.fit === "declared")),
      ...(makers.some(({ member }) => !(member as ts.MethodDeclaration).asteriskToken) ? ["next", "return"] : [])
        .flatMap((name) => [...program.membersNamed(name)].map((member) => unitOfMatch({ member, fit: "allowed" })))
        .flatMap((unit) => this.#callOf(node, unit, false)),
      ...inLibraries,
    ];
    if (parts.some((part) => part.getProperty("next")))
      return [...sites, ...iterators.advance(node, operand.node, [object])];
    if (inLibraries.length > 0 || !parts.some(this.#mayHideIterator)) return sites;
    const text = `the iterator ${excerpt(node)}`;
    if (operand.node && this.freshness.isFresh(operand.node)) return sites;
    if (object.kind === "unseen") return [...sites, { kind: "unrepeatable", node, text }];
    return [...sites, ...this.invocations.ofUnknown(node, text)];
  }

  /** Not a class of the project, the language, the host or tstm. */
  readonly #mayHideIterator = (type: ts.Type): boolean => {
    const { program } = this.the;
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return true;
    const method = propertyOf(type, "@iterator")?.valueDeclaration;
    if (method === undefined || hasBody(method)) return false;
    return sourceOf(program, method) === "package" || keyOf(method.parent as ts.NamedDeclaration) === "Iterable";
  };

  /** A library's accessors, and in a library, the overrides that an application may give to its own. */
  #ofLibraryAccessors(node: ts.Node): Site[] {
    const { program, callees } = this.the;
    const { isLibrary, libraries } = program;
    if (!isLibrary && libraries.summaries.size === 0) return [];
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const name = keyOf({ name: node.propertyName ?? node.name } as ts.NamedDeclaration);
      return this.#inLibraries(node, node.parent, name, ":get");
    }
    if (!isAccess(node)) return [];
    const member = isLibrary ? program.symbolOf(node) : undefined;
    return rolesOf(node).flatMap((role) => {
      const open =
        member && member.flags & ts.SymbolFlags.Accessor ? callees.openKeysOf(member, role, node.expression) : [];
      return [
        ...this.#inLibraries(node, node.expression, keyOf(node), role),
        ...open.map((key): Site => ({ kind: "foreign", node, text: excerpt(node), outside: { member: key } })),
      ];
    });
  }

  #inLibraries(node: ts.Node, object: ts.Node, name: string | undefined, role: Role): Site[] {
    const { program, members } = this.the;
    if (name === undefined || !program.libraries.byName.has(name)) return [];
    return members
      .inLibraries(program.typeOf(object), name, role)
      .flatMap(({ unit }) => this.#callOf(node, unit, true));
  }
}

function unitOfMatch({ member }: Match): ts.Node | undefined {
  const { initializer } = member as ts.PropertyAssignment;
  const value = initializer && !ts.isParameter(member) ? unwrap(initializer) : member;
  return hasBody(value) ? value : undefined;
}

function accessorsOf(type: ts.Type): string[] {
  return type.getProperties().flatMap(({ flags, name }) => (flags & ts.SymbolFlags.Accessor ? [name] : []));
}

function rolesOf(access: ts.Node): Role[] {
  const writer = writerOf(access);
  if (writer === undefined) return [":get"];
  return !ts.isExpression(writer) || isOperator(writer, ts.SyntaxKind.EqualsToken) ? [":set"] : [":get", ":set"];
}
