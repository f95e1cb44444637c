// What may run when a value that the flow analysis has lost is read, assigned to or iterated.
import { ts } from "ts-morph";
import { sourceOf } from "../built-ins/origins.js";
import type { Event } from "../flow/events.js";
import { keyOfMember } from "../flow/keys.js";
import { Accessor, ANY, type Value } from "../flow/values.js";
import type { Site } from "../site.js";
import { excerpt, hasBody, isAccess, keyOf, unwrap } from "../syntax.js";
import type { Facts } from "./facts.js";
import type { Invocations } from "./invocations.js";
import { callOfMember, callsInLibraries, unitOfMatch } from "./member-calls.js";
import { propertyOf } from "./members.js";
import { unitOfValue } from "./targets.js";
import type { Uses } from "./uses.js";

export class OpenValues {
  constructor(
    private readonly facts: Facts,
    private readonly invocations: Invocations,
    private readonly uses: Uses,
  ) {}

  of(event: Event & { kind: "open" }): Site[] {
    const sites = event.role === "iterate" ? this.#ofIteration(event) : this.#ofAccess(event);
    const guard = sites.length > 0 ? this.facts.guards.of(event.operand.node, [event.object]) : undefined;
    return sites.map((site) => (site.guard ? site : { ...site, guard }));
  }

  /** Any accessor that has escaped may be behind it, and the object's type says which probably is. */
  #ofAccess({ place: { node }, operand, object, key: found, role }: Event & { kind: "open" }): Site[] {
    const { program, types, flows, members } = this.facts;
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
    const traps =
      !isShared && (key === ANY || role === "set") ? this.uses.hiddenBehindOpen(false).map(unitOfValue) : [];
    const sites = [...new Set([...declared, ...escaped, ...traps])].flatMap((unit) =>
      callOfMember(this.facts, node, unit, declared.includes(unit)),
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
    const { program } = this.facts;
    const isForeign = !program.owns(declaration) && sourceOf(program, declaration) === "package";
    return ts.isGetAccessor(declaration) && isForeign && !program.libraries.at(declaration, ":get");
  };

  #ofIteration({ place, operand, object }: Event & { kind: "open" }): Site[] {
    const { program, types, members, flows, iterators } = this.facts;
    const node = operand.node ?? place.node;
    if (operand.node === undefined && !ts.isArrayBindingPattern(node)) return [];
    const parts = types.presentPartsOf(program.typeOf(operand.node ? unwrap(operand.node) : node));
    const matches = parts.flatMap((part) => members.onType(part, "@iterator"));
    const makers = matches.filter(({ member, fit }) => fit === "declared" || flows.hasEscaped(member));
    const inLibraries = callsInLibraries(this.facts, node, node, "@iterator", "");
    const sites = [
      ...makers.flatMap((match) => callOfMember(this.facts, node, unitOfMatch(match), match.fit === "declared")),
      ...(makers.some(({ member }) => !(member as ts.MethodDeclaration).asteriskToken) ? ["next", "return"] : [])
        .flatMap((name) => [...program.membersNamed(name)].map((member) => unitOfMatch({ member, fit: "allowed" })))
        .flatMap((unit) => callOfMember(this.facts, node, unit, false)),
      ...inLibraries,
    ];
    if (parts.some((part) => part.getProperty("next")))
      return [...sites, ...iterators.advance(node, operand.node, [object])];
    if (inLibraries.length > 0 || !parts.some(this.#mayHideIterator)) return sites;
    const text = `the iterator ${excerpt(node)}`;
    if (operand.node && this.facts.freshness.isFresh(operand.node)) return sites;
    if (object.kind === "unseen") return [...sites, { kind: "unrepeatable", node, text }];
    return [...sites, ...this.invocations.ofUnknown(node, text)];
  }

  /** Not a class of the project, the language, the host or tstm. */
  readonly #mayHideIterator = (type: ts.Type): boolean => {
    const { program } = this.facts;
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return true;
    const method = propertyOf(type, "@iterator")?.valueDeclaration;
    if (method === undefined || hasBody(method)) return false;
    return sourceOf(program, method) === "package" || keyOf(method.parent as ts.NamedDeclaration) === "Iterable";
  };
}

function accessorsOf(type: ts.Type): string[] {
  return type.getProperties().flatMap(({ flags, name }) => (flags & ts.SymbolFlags.Accessor ? [name] : []));
}
