// What runs when a value is converted, serialized, inspected or asked for its keys.
import { ts } from "ts-morph";
import type { Event, Use } from "../flow/events.js";
import { Accessor, ANY, FunctionValue, INDEX, ProxyValue, type Value } from "../flow/values.js";
import type { Site } from "../site.js";
import { excerpt, memoize, unwrap } from "../syntax.js";
import type { Facts } from "./facts.js";
import { callOfMember, callsInLibraries, unitOfMatch } from "./member-calls.js";
import { unitOfValue } from "./targets.js";

const CONVERSIONS = ["@toPrimitive", "toString", "valueOf"];
/** The methods that each use calls. */
const METHODS: Record<Use, readonly string[]> = {
  convert: CONVERSIONS,
  key: CONVERSIONS,
  join: [...CONVERSIONS, "toLocaleString"],
  test: ["@hasInstance"],
  serialize: ["toJSON"],
  inspect: [],
  reflect: [],
};

export class Uses {
  constructor(private readonly facts: Facts) {}

  of({ place, use, operand }: Event & { kind: "use" }): Site[] {
    const { program, types, members, guards } = this.facts;
    const node = operand.node ?? place.node;
    const typed = operand.node && unwrap(operand.node);
    return operand.cell.values.flatMap((value) => {
      if (value.kind === "primitive") return [];
      const isByType = value.isOpen || value.kind === "shared";
      if (isByType && typed && types.isPrimitive(program.typeOf(typed))) return [];
      const units = use === "test" && !isByType ? [] : this.#reachedBy(use)(value);
      const isJoined =
        use === "convert" &&
        this.facts.flows.isBuiltIn(value, /Array$/) &&
        !(typed && types.isPrimitive(program.typeOf(typed)));
      const joining: Site[] =
        isJoined && typed ? [{ kind: "lengthy", node, text: `the text of ${excerpt(node)}` }] : [];
      if (units.length === 0 && !isByType) return joining;
      const matches = typed ? METHODS[use].flatMap((name) => members.on(typed, name)) : [];
      const named = matches.filter(({ fit }) => (isByType ? fit === "declared" : fit !== "allowed")).map(unitOfMatch);
      const isExact =
        typed && value.kind === "shared" && use === "convert" && !program.typeOf(typed).getNumberIndexType();
      const possible = isExact ? units.filter((unit) => matches.some((match) => unitOfMatch(match) === unit)) : units;
      const sites = [
        ...joining,
        ...[...new Set([...possible, ...(isByType ? named : [])])].flatMap((unit) =>
          callOfMember(this.facts, node, unit, named.includes(unit)),
        ),
        ...(typed && isByType
          ? METHODS[use].flatMap((name) => callsInLibraries(this.facts, node, typed, name, ""))
          : []),
      ];
      const guard = sites.length > 0 ? guards.of(operand.node, [value]) : undefined;
      return sites.map((site) => ({ ...site, guard }));
    });
  }

  /** The functions that a use of the value may run, also on what the value holds. */
  readonly #reachedBy = memoize((use: Use) =>
    memoize((root: Value): ts.Node[] => {
      const { flows } = this.facts;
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
        // An error's text is made of these, and `inspect` calls a method under a symbol of Node's.
        if (use !== "reflect" && flows.isBuiltIn(object, /Error$/))
          for (const name of ["name", "message"]) read(flows.membersOf(object, name), (value) => objects.add(value));
        if (use === "inspect") run(flows.membersOf(object, "@@custom").filter(isComputedMethod), false);
        if (object.isOpen) run(this.hiddenBehindOpen(isDeep), false);
        if (object instanceof ProxyValue) run(object.otherTraps.values, false);
        if (object instanceof ProxyValue) for (const target of object.prototypes.values) objects.add(target);
        if (use === "reflect" || !object.canBeLost || object instanceof FunctionValue) continue;
        const isList = !isDeep && flows.isBuiltIn(object, /^Array$/);
        // A built-in reads its options, and converts what it finds there.
        const isOptions =
          object.node !== undefined &&
          ts.isObjectLiteralExpression(object.node) &&
          (use === "convert" || use === "join");
        for (const [key, { values }] of object.fields)
          if (isDeep || isOptions || (isList && (key === INDEX || key === ANY)))
            read(values, (value) => objects.add(value));
      }
      return [...functions].flatMap((value) => unitOfValue(value) ?? []);
    }),
  );

  /** The traps of the proxies that have escaped, and for a deep look, the getters that objects have of their own. */
  readonly hiddenBehindOpen = memoize((isDeep: boolean): Value[] => {
    const { flows } = this.facts;
    const traps = flows.proxies.flatMap(({ escapedAs, otherTraps }) => (escapedAs.length > 0 ? otherTraps.values : []));
    const members = isDeep ? [...flows.escapedMembers.values()].flat() : (flows.escapedMembers.get(ANY) ?? []);
    const getters = members.flatMap((member) => (member instanceof Accessor ? member.getters.values : []));
    return [...traps, ...getters.filter(({ node }) => node && !ts.isClassLike(node) && !ts.isClassLike(node.parent))];
  });
}

function isComputedMethod({ node }: Value): boolean {
  return node !== undefined && ts.isMethodDeclaration(node) && ts.isComputedPropertyName(node.name);
}
