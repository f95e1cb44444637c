// Which of the thread's own variables and objects the code that can run in a transaction changes.
import { ts } from "ts-morph";
import type { Flows } from "./flow/flows.js";
import { External, ProxyValue, type Value } from "./flow/values.js";
import type { Program } from "./program.js";
import type { Reach } from "./reach.js";
import type { Site } from "./site.js";
import { addTo, hasBody, isAccess, isInside, lazy } from "./syntax.js";
import type { Units } from "./units.js";

type Mutation = Site & { readonly kind: "mutation" };

export class LocalState {
  constructor(
    private readonly program: Program,
    private readonly flows: Flows,
    private readonly units: Units,
    private readonly reach: Reach,
  ) {}

  readonly #mutations = lazy(() =>
    this.reach.instrumentedSites().filter((site): site is Mutation => site.kind === "mutation"),
  );

  readonly #changed = lazy(() => subjectsOf(this.#mutations()));
  /** Those from which a key may be removed, which the runtime may put off until the commit. */
  readonly #shrinking = lazy(() => subjectsOf(this.#mutations().filter(({ removes }) => removes)));

  /** Whether the object that the expression makes may be saved, and yet be seen after its block has been undone. */
  mayBeCarriedOut(creation: ts.Expression): boolean {
    return this.flows
      .valuesOf(creation)
      .some((value) => value.escapedAs.length > 0 && this.#changed().values.has(value));
  }

  /** Whether an object that was caught, or that came from other code, may be changed. */
  get changesForeignObjects(): boolean {
    return [...this.#changed().open].some(({ kind }) => kind === "foreign");
  }

  /** Whether one of the values may have a removal that has been put off. */
  mayHoldRemovals(values: readonly Value[]): boolean {
    return values.some((value) => isAmong(value, this.#shrinking()));
  }

  get removesAnything(): boolean {
    return this.#shrinking().values.size > 0;
  }

  /** The Maps and Sets whose methods run in a way that would go round a removal that has been put off. */
  readonly #readDirectly = lazy((): Subjects => {
    const values = this.flows.allCalls().flatMap(({ spelled, key, place, targets }) => {
      const isSuper = spelled && isAccess(spelled) && spelled.expression.kind === ts.SyntaxKind.SuperKeyword;
      const isPlain =
        key !== undefined && !key.startsWith("[") && !(isSuper && /^(keys|values|entries|forEach|@)/.test(key));
      if (isPlain || !place.node.parent || !this.reach.isInstrumented(this.units.unitOf(place.node))) return [];
      const isMethod = (target: Value): boolean =>
        target instanceof External && /^(Map|Set|)$/.test(target.origin.owner ?? "");
      return [...targets].flatMap(([target, receivers]) => (isMethod(target) ? receivers.values : []));
    });
    return subjectsOf([{ subjects: values }]);
  });

  mustRemoveAtOnce(values: readonly Value[]): boolean {
    return values.some((value) => isAmong(value, this.#readDirectly()));
  }

  /** The calls that make a proxy through which something may be changed. */
  readonly changedProxies = lazy((): ReadonlySet<ts.Node> => {
    const proxies = this.#mutations().length > 0 ? this.flows.proxies : [];
    return new Set(proxies.filter((proxy) => isAmong(proxy, this.#changed())).map(({ node }) => node!));
  });

  /**
   * The variables that a block may come to save again and again, by the node that is to declare their descriptions: the
   * body in which they live, or at the top of a file or a namespace, their own statement.
   */
  readonly describedVariables = lazy((): ReadonlyMap<ts.Node, ts.Identifier[]> => {
    const { program, units, reach } = this;
    const variables = new Set<ts.Node | undefined>();
    for (const { node } of this.#mutations()) {
      const variable = program.variableOf(node);
      const frame = variable && units.frameOf(node);
      const isOnce = frame && units.blockWithBody(frame) && !reach.isInstrumented(units.unitOf(frame));
      if (variable && frame !== units.frameOf(variable) && !isOnce) variables.add(variable);
    }
    const byHome = new Map<ts.Node, ts.Identifier[]>();
    for (const variable of variables as Set<ts.VariableDeclaration>) {
      const home = this.#homeOf(variable);
      if (home) addTo(byHome, home, variable.name as ts.Identifier);
    }
    return byHome;
  });

  readonly #described = lazy(() => new Set([...this.describedVariables().values()].flat().map(({ parent }) => parent)));

  isDescribed(variable: ts.Node | undefined): boolean {
    return this.#described().has(variable!);
  }

  #homeOf(variable: ts.VariableDeclaration): ts.Node | undefined {
    const root = ts.findAncestor(variable, (outer) => ts.isVariableDeclaration(outer) || ts.isParameter(outer))!;
    const holder = ts.isVariableDeclarationList(root.parent) ? root.parent.parent : root.parent;
    let scope: ts.Node | undefined;
    if (hasBody(holder)) scope = holder.body;
    else if (ts.isCatchClause(holder)) scope = holder.block;
    else if (!(root.parent.flags & ts.NodeFlags.Let)) scope = ts.findAncestor(holder, hasBody)?.body;
    else if (ts.isIterationStatement(holder, false)) scope = holder.statement;
    else if (!this.units.sequenceAround(holder) && !ts.isCaseOrDefaultClause(holder.parent)) scope = holder.parent;
    if (scope === undefined || !this.program.owns(variable) || ts.isConstructorDeclaration(scope.parent ?? scope))
      return undefined;
    const isVisible = (use: ts.Node): boolean =>
      isInside(use, scope) || this.units.frameOf(use) === this.units.frameOf(variable);
    if (!this.program.writesTo(variable.name as ts.Identifier).every(isVisible)) return undefined;
    return ts.isSourceFile(scope) || ts.isModuleBlock(scope) ? holder : scope;
  }

  readonly #involved = lazy(() => {
    const nodes = new Set([...this.describedVariables().keys(), ...this.changedProxies()]);
    for (const { parent } of nodes) if (parent) nodes.add(parent);
    return nodes;
  });

  /** Whether something in the node has to be prepared for blocks that run elsewhere. */
  concerns(node: ts.Node): boolean {
    return this.#involved().has(node);
  }
}

interface Subjects {
  readonly values: ReadonlySet<Value>;
  readonly open: ReadonlySet<Value>;
  readonly hasEscaped: boolean;
}

function subjectsOf(mutations: readonly Pick<Mutation, "subjects">[]): Subjects {
  const values = new Set(
    mutations.flatMap(({ subjects = [] }) => subjects.filter((value) => value.canBeLost || value.isOpen)),
  );
  for (const value of values)
    if (value instanceof ProxyValue) for (const target of value.prototypes.values) values.add(target);
  const all = [...values];
  return {
    values,
    open: new Set(all.filter(({ isOpen }) => isOpen)),
    hasEscaped: all.some(({ escapedAs }) => escapedAs.length > 0),
  };
}

/** An open value and one that has escaped may be the same object. */
function isAmong(value: Value, { values, open, hasEscaped }: Subjects): boolean {
  if (value.isOpen) return open.size > 0 || hasEscaped;
  if (value instanceof ProxyValue && value.prototypes.values.some((target) => values.has(target))) return true;
  return values.has(value) || (open.size > 0 && value.escapedAs.length > 0);
}
