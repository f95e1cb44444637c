// A draft compiles only the functions that differ from those of the file's last exact text, and takes the others' code
// from that text. So its cost follows the size of the edit, and not that of the file or the project.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import type { Scope } from "../analysis/reach.js";
import { hasBody, isFunctionValue, walk } from "../analysis/syntax.js";
import { nameOfUnit, type Unit } from "../analysis/units.js";
import { type Code, isList, isOriginal } from "../emit/code.js";
import { Emitter, type Pass } from "../emit/emitter.js";

/** What was emitted for a function, and the names that it took from the emitter. */
interface Emitted {
  readonly node: ts.Node;
  readonly code: Code;
  readonly abiNames: readonly string[];
  readonly variables: readonly string[];
}

/** What drafts need of an exact text. Units go by the names of `namesOfUnits`. It holds no type checker alive. */
export interface Basis {
  readonly functions: ReadonlyMap<string, Emitted>;
  readonly instrumented: ReadonlySet<string>;
}

export class RecordingEmitter extends Emitter {
  readonly #emitted = new Map<ts.Node, Emitted>();
  readonly #abiNames: string[] = [];
  readonly #variables: string[] = [];

  override emit(node: ts.Node): Code {
    if (!standsAlone(node)) return super.emit(node);
    const [abiCount, variableCount] = [this.#abiNames.length, this.#variables.length];
    const code = super.emit(node);
    const [abiNames, variables] = [this.#abiNames.slice(abiCount), this.#variables.slice(variableCount)];
    this.#emitted.set(node, { node, code, abiNames, variables });
    return code;
  }

  override abi(name: string): string {
    this.#abiNames.push(name);
    return super.abi(name);
  }

  override newVariable(wanted: string): string {
    this.#variables.push(wanted);
    return super.newVariable(wanted);
  }

  /** Call it once the file has been emitted. */
  basis(): Basis {
    const { reach } = this.analysis;
    const functions = new Map<string, Emitted>();
    const instrumented = new Set<string>();
    for (const [node, name] of namesOfUnits(this.file)) {
      if (reach.isInstrumented(node)) instrumented.add(name);
      if (this.#emitted.has(node)) functions.set(name, this.#emitted.get(node)!);
      else if (
        standsAlone(node) &&
        !this.analysis.concerns(ts.findAncestor(node, ({ parent }) => parent === this.file)!)
      )
        functions.set(name, { node, code: this.original(node), abiNames: [], variables: [] });
    }
    return { functions, instrumented };
  }
}

export class Draft {
  readonly scope: Scope;
  readonly #unchanged = new Map<ts.Node, Emitted>();

  /** Without a basis the whole file is compiled, as if no other file's blocks called into it. */
  constructor(file: ts.SourceFile, basis: Basis | undefined) {
    const entered: Unit[] = [];
    const instrumented = new Set<Unit>();
    let lastUnchangedEnd = 0;
    for (const [node, name] of namesOfUnits(file)) {
      const earlier = standsAlone(node) ? basis?.functions.get(name) : undefined;
      if (earlier?.node.getFullText() === node.getFullText() && earlier.node.kind === node.kind) {
        this.#unchanged.set(node, earlier);
        lastUnchangedEnd = node.end;
      }
      if (!basis?.instrumented.has(name)) continue;
      if (node.end <= lastUnchangedEnd) instrumented.add(node);
      // In edited code, a function without a name may have taken another's number.
      else if (!nameOfUnit(node).endsWith("(anonymous)")) entered.push(node);
    }
    this.scope = { files: [file], entered, skipped: { functions: new Set(this.#unchanged.keys()), instrumented } };
  }

  emitter(analysis: Analysis, file: ts.SourceFile, passes: readonly Pass[]): Emitter {
    const unchanged = this.#unchanged;
    return new (class extends Emitter {
      override emit(node: ts.Node): Code {
        const earlier = unchanged.get(node);
        if (earlier === undefined) return super.emit(node);
        for (const name of earlier.abiNames) this.abi(name);
        for (const wanted of earlier.variables) this.newVariable(wanted);
        return moveTo(node, earlier);
      }
    })(analysis, file, passes);
  }
}

/** A function that is in no other, and whose code holds nothing from outside it, as a constructor's does. */
function standsAlone(node: ts.Node): boolean {
  if (!hasBody(node) || ts.isConstructorDeclaration(node)) return false;
  if (isFunctionValue(node) && !ts.isVariableDeclaration(node.parent)) return false;
  const encloses = (outer: ts.Node): boolean =>
    ts.isFunctionLike(outer) ||
    ts.isBlock(outer) ||
    ts.isIterationStatement(outer, false) ||
    ts.isPropertyDeclaration(outer);
  return ts.findAncestor(node.parent, encloses) === undefined;
}

/** Names that survive most edits: the enclosing unit's, the unit's own, and a count of its namesakes. In source order. */
function namesOfUnits(file: ts.SourceFile): Map<Unit, string> {
  const names = new Map<Unit, string>();
  const uses = new Map<string, number>();
  walk(file, (node) => {
    if (!hasBody(node) && !ts.isClassLike(node)) return;
    const owner = ts.findAncestor(node.parent, (outer) => names.has(outer));
    const stem = `${owner ? names.get(owner) : ""}/${nameOfUnit(node)}`;
    uses.set(stem, (uses.get(stem) ?? 0) + 1);
    names.set(node, `${stem}#${uses.get(stem)}`);
  });
  return names;
}

/** The earlier code, with its nodes and offsets in the tree of `target`, which has the same text. */
function moveTo(target: ts.Node, { node, code }: Emitted): Code {
  const shift = target.pos - node.pos;
  const [before, now] = [node, target].map((root) => {
    const nodes: ts.Node[] = [];
    if (!isOriginal(code)) walk(root, (inner) => void nodes.push(inner));
    return nodes;
  });
  const twins = new Map(before.map((inner, index) => [inner, now[index]]));
  const move = (fragment: Code): Code => {
    if (typeof fragment === "string") return fragment;
    if (isList(fragment)) return fragment.map(move);
    if (isOriginal(fragment)) return { start: fragment.start + shift, end: fragment.end + shift };
    if ("inner" in fragment) return { ...fragment, inner: move(fragment.inner) };
    return { node: twins.get(fragment.node) ?? target, code: move(fragment.code) };
  };
  return move(code);
}
