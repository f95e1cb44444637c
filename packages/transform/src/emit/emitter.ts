// Walks one file, and lets each pass replace or wrap the code of each node.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { isOperator, memoize } from "../analysis/syntax.js";
import { code, type Code, isOriginal, joined } from "./code.js";
import { Layout } from "./layout.js";
import { PrivateKeys } from "./private-keys.js";
import { TypeNames } from "./type-names.js";

export interface Pass {
  /** The first pass that returns code for a node decides what the node becomes. */
  replace?(node: ts.Node, emitter: Emitter): Code | undefined;
  /** Then each pass in turn may put something around it. */
  wrap?(node: ts.Node, inner: Code, emitter: Emitter): Code | undefined;
}

/** What `return` becomes: a commit, or an assignment to `result` and a `break` to `label`. */
interface InlinedBody {
  readonly commitsAtReturn: boolean;
  readonly result?: string;
  readonly label?: string;
}

/** What a pass made of an expression that touches shared memory. */
export interface Barrier {
  readonly node: ts.Node;
  readonly primitive: string;
  readonly lifted: boolean;
  readonly reason: string | undefined;
}

interface Kept {
  readonly name: string;
  readonly isFirst: boolean;
}

export class Emitter {
  readonly layout: Layout;
  readonly typeNames: TypeNames;
  readonly privateKeys = new PrivateKeys((wanted) => this.newVariable(wanted));
  /** The names of "tstm/abi" that the output uses, and what the file calls each. */
  readonly imports = new Map<string, string>();
  readonly barriers: Barrier[] = [];
  /** Expressions that their parent wants as an address. */
  readonly wantedAsAddress = new Set<ts.Node>();
  /** The bodies of blocks that have been taken out of their functions. */
  readonly inlinedBodies = new Map<ts.Node, InlinedBody>();
  /** For a statement, the block that runs before it. */
  readonly hoisted = new Map<ts.Node, Code>();
  /** Operands of a condition that is one fact. */
  readonly partsOfFacts = new Set<ts.Node>();
  /** Expressions that have been evaluated elsewhere, and the name that stands for each. */
  readonly substitutes = new Map<ts.Node, string>();

  /** Elements that are found through a loop's view of their array, and the view's name. */
  readonly views = new Map<ts.Node, string>();
  /** Reads of a pointer that a variable keeps: the first assigns it, and the others use it. */
  readonly keptPointers = new Map<ts.Node, Kept>();
  /** The same for the place of a field. */
  readonly keptPlaces = new Map<ts.Node, Kept>();
  /** The statements of a sequence that is being merged. */
  readonly merged = new Set<ts.Node>();
  /** For a statement whose code stands for the next ones too, where the last of them ends. */
  readonly coversUpTo = new Map<ts.Node, number>();
  /** Which of a loop's two copies is being emitted. */
  loopCopy: "scanning" | "general" | undefined;
  /** In a scanning copy: its own `views`, and the variable that counts its turns, once needed. */
  scan: { readonly views: ReadonlyMap<ts.Node, string>; turns?: string } = { views: new Map() };
  readonly #variables = new Set<string>();
  readonly #nextSuffixes = new Map<string, number>();

  constructor(
    readonly analysis: Analysis,
    readonly file: ts.SourceFile,
    private readonly passes: readonly Pass[],
  ) {
    this.layout = new Layout(file);
    this.typeNames = new TypeNames(analysis, this.privateKeys);
  }

  emit(node: ts.Node): Code {
    if (isInert(node)) return this.original(node);
    if (node.parent === this.file && !this.analysis.concerns(node)) return this.original(node);
    let result: Code | undefined = this.substitutes.get(node);
    for (const pass of this.passes) result ??= pass.replace?.(node, this);
    result = result === undefined ? this.copy(node) : { node, code: result };
    // The first statement of a sequence has had its wrappers, inside the code for the whole.
    if (this.coversUpTo.has(node)) return result;
    for (const pass of this.passes) {
      const outer: Code | undefined = pass.wrap?.(node, result, this);
      if (outer !== undefined) result = { node, code: outer };
    }
    return result;
  }

  /** As `emit`, for a place in an argument list. */
  argument(node: ts.Expression): Code {
    return isOperator(node, ts.SyntaxKind.CommaToken) ? code`(${this.emit(node)})` : this.emit(node);
  }

  address(node: ts.Expression): Code {
    this.wantedAsAddress.add(node);
    return this.argument(node);
  }

  /** The node's text, with each child emitted. */
  copy(node: ts.Node, emitChild: (child: ts.Node) => Code = (child) => this.emit(child)): Code {
    const children: ts.Node[] = [];
    ts.forEachChild(node, (child) => void children.push(child));
    return this.splice(node.getStart(), node.end, children, emitChild);
  }

  splice(
    start: number,
    end: number,
    nodes: readonly ts.Node[],
    emitChild: (child: ts.Node) => Code = (child) => this.emit(child),
  ): Code {
    const parts: Code[] = [];
    let done = start;
    for (const node of nodes) {
      if (node.end <= done && done > start) continue;
      const emitted = emitChild(node);
      if (isOriginal(emitted) && emitted.start === node.getStart() && emitted.end === node.end) continue;
      parts.push({ start: done, end: node.getStart() }, emitted);
      done = this.coversUpTo.get(node) ?? node.end;
    }
    return parts.length === 0 ? { start, end } : [...parts, { start: done, end }];
  }

  original(node: ts.Node): Code {
    return { start: node.getStart(), end: node.end };
  }

  /** A name that nothing in the file has. */
  readonly unusedName = memoize((wanted: string): string => {
    const taken = this.analysis.program.identifiersIn(this.file);
    let name = wanted;
    for (let suffix = 1; taken.get(name)?.some(isVariableName); suffix++) name = `${wanted}${suffix}`;
    return name;
  });

  /** A name that nothing in the file has, and that no other generated variable has. */
  newVariable(wanted: string): string {
    let name = this.unusedName(wanted);
    let suffix = this.#nextSuffixes.get(wanted) ?? 2;
    while (this.#variables.has(name)) name = this.unusedName(`${wanted}${suffix++}`);
    this.#nextSuffixes.set(wanted, suffix);
    this.#variables.add(name);
    return name;
  }

  abi(name: string): string {
    if (!this.imports.has(name)) this.imports.set(name, this.unusedName(name));
    return this.imports.get(name)!;
  }

  call(name: string, ...args: Code[]): Code {
    return code`${this.abi(name)}(${joined(args, ", ")})`;
  }

  /** A call whose result is a number unless `type` says otherwise. */
  typedCall(name: string, type: string, ...args: Code[]): Code {
    return code`${this.abi(name)}${type === "number" ? "" : `<${type}>`}(${joined(args, ", ")})`;
  }

  /** A scan logs nothing, so it has nothing to lift. */
  get lifts(): boolean {
    return this.analysis.program.options.semantic && this.loopCopy !== "scanning";
  }

  /** Whether the node can run in a transaction. */
  isInstrumented(node: ts.Node): boolean {
    return this.analysis.reach.isInstrumented(this.analysis.units.unitOf(node));
  }

  report(node: ts.Node, primitive: string, lifted: boolean = false, reason?: string): void {
    if (this.loopCopy !== "scanning") this.barriers.push({ node, primitive, lifted, reason });
  }
}

/** Operators and modifiers, which no pass changes by themselves. */
function isInert(node: ts.Node): boolean {
  return (
    (node.kind >= ts.SyntaxKind.FirstPunctuation && node.kind <= ts.SyntaxKind.LastPunctuation) || ts.isModifier(node)
  );
}

function isVariableName(name: ts.Node): boolean {
  const { parent } = name;
  const isProperty =
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent);
  return !isProperty || parent.name !== name;
}
