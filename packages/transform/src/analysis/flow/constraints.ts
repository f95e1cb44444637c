// Walks the source once, and tells the solver what each statement and function does.
import { ts } from "ts-morph";
import { hasBody, hasModifier } from "../syntax.js";
import { defineClass } from "./classes.js";
import { placeOf } from "./events.js";
import { evaluate } from "./expressions.js";
import { type Cell, EMPTY } from "./graph.js";
import { assign, bind } from "./patterns.js";
import type { Solver } from "./solver.js";
import { FunctionValue, INDEX, KEYS, type Value } from "./values.js";
import type { Variables } from "./variables.js";

/** What the code being walked can refer to without naming it. */
export interface Context {
  readonly self: Cell;
  /** Where `super.x` is looked up, and what `super()` calls. */
  readonly inherited?: Cell;
  readonly base?: Cell;
  /** The nearest function that is no arrow. */
  readonly owner?: FunctionValue;
  readonly returned?: Cell;
  readonly generator?: Value;
  /** For each `#private` name in scope, the object that holds it for all the instances. */
  readonly privates: ReadonlyMap<string, Value>;
}

export class Constraints {
  readonly cells = new Map<ts.Node, Cell>();
  readonly functions: FunctionValue[] = [];
  readonly classes = new Map<ts.Node, Value>();
  /** What `throw` statements throw. */
  readonly thrown: Cell;
  context: Context = { self: EMPTY, privates: new Map() };

  /** The functions that are `skipped` count as unseen. */
  constructor(
    readonly solver: Solver,
    readonly variables: Variables,
    private readonly skipped: ReadonlySet<ts.Node> | undefined,
  ) {
    this.thrown = solver.heap.cell(solver.externals.foreign);
  }

  within<T>(changes: Partial<Context>, walk: () => T): T {
    const outer = this.context;
    this.context = { ...outer, ...changes };
    try {
      return walk();
    } finally {
      this.context = outer;
    }
  }

  expression(node: ts.Expression): Cell {
    const cell = evaluate(node, this);
    this.cells.set(node, cell);
    return cell;
  }

  operand(node: ts.Expression): { cell: Cell; node: ts.Expression } {
    return { cell: this.expression(node), node };
  }

  statement(node: ts.Node): void {
    const { solver, variables } = this;
    if (isErased(node)) return;
    if (ts.isVariableDeclaration(node)) return this.#declare(node);
    if (ts.isFunctionDeclaration(node))
      return hasBody(node) ? this.function(node).into(variables.declaredBy(node)) : undefined;
    if (ts.isClassDeclaration(node)) return defineClass(node, this).into(variables.declaredBy(node));
    if (ts.isExportAssignment(node)) return this.expression(node.expression).into(variables.of(node));
    if (ts.isReturnStatement(node) && node.expression)
      return this.expression(node.expression).into(this.context.returned ?? solver.heap.cell());
    if (ts.isThrowStatement(node)) {
      const error = this.expression(node.expression);
      error.into(this.thrown);
      return solver.escapes.cell(error, solver.externals.unseen);
    }
    if (ts.isCatchClause(node)) {
      if (node.variableDeclaration) bind(node.variableDeclaration, { cell: this.thrown }, this);
      return this.statement(node.block);
    }
    if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return this.#loop(node);
    if (ts.isLabeledStatement(node)) return this.statement(node.statement);
    if (ts.isModuleDeclaration(node)) return node.body && this.statement(node.body);
    ts.forEachChild(node, (child) => {
      if (ts.isExpression(child)) this.expression(child);
      else this.statement(child);
    });
  }

  #declare(node: ts.VariableDeclaration): void {
    if (node.initializer === undefined) return;
    const value = this.operand(node.initializer);
    bind(node, value, this);
    if (!(node.parent.flags & ts.NodeFlags.Using)) return;
    for (const key of ["@dispose", "@asyncDispose"])
      this.solver.properties.callMember(placeOf(node.initializer), { receiver: value, key, args: [] });
  }

  #loop(loop: ts.ForOfStatement | ts.ForInStatement): void {
    const { solver } = this;
    const [source, place] = [this.operand(loop.expression), placeOf(loop.expression)];
    let cell = solver.externals.primitive.cell;
    if (ts.isForInStatement(loop)) solver.use(place, "reflect", source);
    else if (loop.awaitModifier)
      cell = solver.protocols.awaited(solver.protocols.iterate(place, source, ["@asyncIterator", "@iterator"]));
    else cell = solver.protocols.iterate(place, source);
    if (!ts.isVariableDeclarationList(loop.initializer)) assign(loop.initializer, { cell }, this);
    else for (const declaration of loop.initializer.declarations) bind(declaration, { cell }, this);
    this.statement(loop.statement);
  }

  /** `selves` are the objects of which it is a method. */
  function(node: ts.FunctionLikeDeclaration, selves: Cell = EMPTY, home: Partial<Context> = {}): Cell {
    const { heap, externals } = this.solver;
    if (this.skipped?.has(node)) return externals.unseen.cell;
    const self = ts.isArrowFunction(node) ? undefined : heap.cell();
    const value = new FunctionValue(heap.graph, node, self);
    this.functions.push(value);
    value.prototypes.add(externals.prototypeNamed("Function"));
    if (self) selves.into(self);
    if (ts.isFunctionExpression(node) && node.name) this.variables.of(node).add(value);

    // What a generator or an async function returns is in the object that its call gives.
    const builtIn = node.asteriskToken ? "Generator" : hasModifier(node, ts.SyntaxKind.AsyncKeyword) && "Promise";
    const made = builtIn ? heap.object(node, builtIn) : undefined;
    if (made) value.result.add(made);
    const returned = made ? heap.field(made, INDEX) : value.result;
    this.within({ ...(self && { self, owner: value }), ...home, returned, generator: made }, () => {
      for (const parameter of node.parameters) this.#parameter(parameter, value);
      if (ts.isBlock(node.body!)) this.statement(node.body);
      else this.expression(node.body!).into(returned);
    });
    return value.cell;
  }

  #parameter(node: ts.ParameterDeclaration, owner: FunctionValue): void {
    const { heap } = this.solver;
    if (ts.isIdentifier(node.name) && node.name.text === "this") return;
    const cell = this.variables.of(node);
    if (node.dotDotDotToken) {
      const list = heap.object(node, "Array");
      owner.rest = heap.field(list, INDEX);
      cell.add(list);
    } else {
      owner.parameters.push(cell);
    }
    if (node.initializer) this.expression(node.initializer).into(cell);
    if (!ts.isIdentifier(node.name)) bind(node, { cell }, this);
  }

  yielded(node: ts.YieldExpression): Cell {
    const { solver } = this;
    const { generator } = this.context;
    const value = node.expression ? this.operand(node.expression) : undefined;
    if (generator === undefined) return EMPTY;
    const items =
      value && node.asteriskToken
        ? solver.protocols.iterate(placeOf(value.node), value, ["@iterator", "@asyncIterator"])
        : (value?.cell ?? EMPTY);
    items.into(solver.heap.field(generator, INDEX));
    return node.asteriskToken ? items : solver.heap.field(generator, KEYS);
  }
}

function isErased(node: ts.Node): boolean {
  return (
    ts.isToken(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isBreakOrContinueStatement(node) ||
    hasModifier(node, ts.SyntaxKind.DeclareKeyword)
  );
}
