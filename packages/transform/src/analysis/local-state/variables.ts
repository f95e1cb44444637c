// The variables that get a description at run time, which remembers whether the running block has saved them.
import { ts } from "ts-morph";
import type { Program } from "../program.js";
import type { Reach } from "../reach.js";
import { addTo, hasBody, isInside, lazy } from "../syntax.js";
import type { Units } from "../units.js";
import type { Mutation } from "./subjects.js";

export class DescribedVariables {
  constructor(
    private readonly program: Program,
    private readonly units: Units,
    private readonly reach: Reach,
    private readonly mutations: () => readonly Mutation[],
  ) {}

  /**
   * The variables that a block may come to save again and again, by the node that is to declare their descriptions: the
   * body in which they live, or at the top of a file or a namespace, a statement that runs before they can be assigned.
   */
  readonly byHome = lazy((): ReadonlyMap<ts.Node, ts.Identifier[]> => {
    const { program, units, reach } = this;
    const variables = new Set<ts.Node | undefined>();
    for (const { node } of this.mutations()) {
      const variable = program.variableOf(node);
      const frame = variable && units.frameOf(node);
      const isOnce = frame && units.blockWithBody(frame) && !reach.isInstrumented(units.unitOf(frame));
      if (variable && frame !== units.frameOf(variable) && !isOnce) variables.add(variable);
    }
    const homes = new Map<ts.Node, ts.Identifier[]>();
    for (const variable of variables as Set<ts.VariableDeclaration>) {
      const home = this.#homeOf(variable);
      if (home) addTo(homes, home, variable.name as ts.Identifier);
    }
    return homes;
  });

  readonly #described = lazy(() => new Set([...this.byHome().values()].flat().map(({ parent }) => parent)));

  has(variable: ts.Node | undefined): boolean {
    return this.#described().has(variable!);
  }

  #homeOf(variable: ts.VariableDeclaration): ts.Node | undefined {
    const root = ts.findAncestor(variable, (outer) => ts.isVariableDeclaration(outer) || ts.isParameter(outer))!;
    const holder = ts.isVariableDeclarationList(root.parent) ? root.parent.parent : root.parent;
    let scope: ts.Node | undefined;
    if (hasBody(holder)) scope = holder.body;
    else if (ts.isCatchClause(holder)) scope = holder.block;
    else if (!(root.parent.flags & ts.NodeFlags.Let)) scope = scopeOfVar(holder);
    else if (ts.isIterationStatement(holder, false)) scope = holder.statement;
    else if (!this.units.sequenceAround(holder) && !ts.isCaseOrDefaultClause(holder.parent)) scope = holder.parent;
    if (scope === undefined || !this.program.owns(variable) || ts.isConstructorDeclaration(scope.parent ?? scope))
      return undefined;
    const isVisible = (use: ts.Node): boolean =>
      isInside(use, scope) || this.units.frameOf(use) === this.units.frameOf(variable);
    if (!this.program.writesTo(variable.name as ts.Identifier).every(isVisible)) return undefined;
    if (!ts.isSourceFile(scope) && !ts.isModuleBlock(scope)) return scope;
    const first =
      root.parent.flags & ts.NodeFlags.Let ? holder : scope.statements.find((each) => !ts.isImportDeclaration(each))!;
    return this.units.sequenceAround(first) || ts.isBlock(first) ? undefined : first;
  }
}

function scopeOfVar(statement: ts.Node): ts.Node {
  const isScope = (outer: ts.Node): boolean =>
    ts.isSourceFile(outer) || ts.isModuleBlock(outer) || (outer.parent as ts.FunctionLikeDeclaration).body === outer;
  return ts.findAncestor(statement, isScope)!;
}
