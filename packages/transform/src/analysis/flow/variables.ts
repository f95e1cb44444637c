// The cell of each variable, and the object of each module.
import { ts } from "ts-morph";
import { memoize } from "../syntax.js";
import { type Cell, EMPTY } from "./graph.js";
import type { Solver } from "./solver.js";
import { Value } from "./values.js";

export class Variables {
  /** Names from a file that is not among `files` are unseen. */
  constructor(
    private readonly solver: Solver,
    private readonly files: ReadonlySet<ts.SourceFile>,
  ) {}

  readonly of = memoize((_declaration: ts.Node): Cell => this.solver.heap.cell());

  /** A `var` and a function may be declared several times. */
  declaredBy(declaration: ts.NamedDeclaration): Cell {
    const isOnly =
      declaration.name === undefined ||
      ts.isParameter(declaration) ||
      ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped;
    return this.of((!isOnly && this.solver.program.symbolOf(declaration.name!)?.valueDeclaration) || declaration);
  }

  named(name: ts.Identifier): Cell {
    if (name.text === "undefined") return EMPTY;
    const symbol = this.solver.program.symbolOf(name);
    return symbol ? this.ofSymbol(symbol) : this.solver.externals.foreign.cell;
  }

  readonly ofSymbol = memoize((symbol: ts.Symbol): Cell => {
    const { program, externals, heap } = this.solver;
    const declaration = symbol.valueDeclaration;
    if (declaration === undefined || !program.owns(declaration)) return externals.named(symbol).cell;
    if (!this.files.has(declaration.getSourceFile())) return externals.unseen.cell;
    if (symbol.flags & ts.SymbolFlags.Enum) return externals.primitive.cell;
    const cell = this.of(declaration);
    if (symbol.flags & ts.SymbolFlags.ValueModule) heap.graph.later(() => cell.add(this.#moduleOf(symbol)));
    return cell;
  });

  #moduleOf(symbol: ts.Symbol): Value {
    const { heap } = this.solver;
    const module = new Value(heap.graph, "object", symbol.valueDeclaration);
    for (const [name, cell] of this.exportsOf(symbol)) {
      cell.into(heap.define(module, name, true));
      // A namespace's variable can be assigned through it.
      if (!cell.isConstant && !ts.isSourceFile(module.node!)) heap.field(module, name).into(cell);
    }
    return module;
  }

  exportsOf(module: ts.Symbol): [name: string, cell: Cell][] {
    const { checker } = this.solver.program;
    const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
    return (assigned ? [assigned] : checker.getExportsOfModule(module)).flatMap((exported): [string, Cell][] => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const isValue = symbol.flags & ts.SymbolFlags.Value && !(symbol.flags & ts.SymbolFlags.Prototype);
      const isMember = symbol.valueDeclaration && ts.isClassElement(symbol.valueDeclaration);
      return isValue && !isMember ? [[exported.name, this.ofSymbol(symbol)]] : [];
    });
  }
}
