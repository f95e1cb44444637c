// Which variables, parameters and results hold a shared object by its address, so that following a pointer needs no handle.
// An address is good for one transaction only, so it must never reach a closure, a nested block or a pause.
import { ts } from "ts-morph";
import type { Program } from "./program.js";
import type { Reach } from "./reach.js";
import type { SharedTypes } from "./shared-types.js";
import {
  callOf,
  canPause,
  contains,
  type FunctionWithBody,
  hasBody,
  isFunctionValue,
  isOperator,
  memoize,
  resultsOf,
  unwrap,
  walk,
  writerOf,
} from "./syntax.js";
import type { Units } from "./units.js";

type Variable = (ts.VariableDeclaration | ts.ParameterDeclaration) & { readonly name: ts.Identifier };
/** A variable, or a function for its result. */
type Holder = Variable | FunctionWithBody;

const { SyntaxKind } = ts;

export class Addresses {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly reach: Reach,
  ) {}

  holdsAddress(holder: ts.Node): boolean {
    return this.#holdersIn(holder.getSourceFile()).has(holder);
  }

  /** Whether the expression's value is at hand as an address, without converting a handle. */
  yieldsAddress(expression: ts.Expression): boolean {
    return this.#yields(expression, this.#holdersIn(expression.getSourceFile()));
  }

  /** The function that a call names, if all of that function's callers are known, so that its signature may change. */
  internalCallee(call: ts.CallExpression): FunctionWithBody | undefined {
    const declaration = ts.isIdentifier(call.expression)
      ? this.program.symbolOf(call.expression)?.valueDeclaration
      : undefined;
    const owner = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : declaration;
    return owner && hasBody(owner) && this.callersOf(owner) ? owner : undefined;
  }

  /** Undefined unless the function is private to its file and is only ever called, plainly. */
  readonly callersOf = memoize((owner: FunctionWithBody): ts.CallExpression[] | undefined => {
    const holder = isFunctionValue(owner) ? owner.parent : owner;
    const isNamed =
      ts.isFunctionDeclaration(holder) ||
      (ts.isVariableDeclaration(holder) && !holder.type && !(owner as ts.FunctionExpression).name);
    if (!isNamed || !holder.name || !ts.isIdentifier(holder.name) || !this.#allowsAddresses(owner)) return undefined;
    if (this.program.isExported(holder) || !ts.isExternalModule(owner.getSourceFile())) return undefined;
    const usesArguments = contains(
      owner.body,
      (node) => ts.isIdentifier(node) && node.text === "arguments",
      ts.isArrowFunction,
    );
    const hasOddSignature =
      owner.typeParameters ||
      (owner.type && ts.isTypePredicateNode(owner.type)) ||
      owner.parameters[0]?.name.getText() === "this";
    if (usesArguments || hasOddSignature) return undefined;

    const references = this.program.referencesTo(holder.name);
    const isPlainCall = ({ parent }: ts.Node): boolean =>
      ts.isCallExpression(parent) &&
      !ts.isOptionalChain(parent) &&
      !parent.arguments.some(ts.isSpreadElement) &&
      !(this.units.unitOf(parent) as FunctionWithBody).asteriskToken;
    const isAllPlain = references.every(
      (reference) => callOf(reference) === reference.parent && isPlainCall(reference),
    );
    return isAllPlain ? references.map(({ parent }) => parent as ts.CallExpression) : undefined;
  });

  #allowsAddresses(unit: ts.Node): boolean {
    return this.reach.isInstrumented(unit) && !canPause(unit);
  }

  /** The least set that is closed: a candidate holds addresses once something that it is given yields one. */
  readonly #holdersIn = memoize((file: ts.SourceFile): ReadonlySet<ts.Node> => {
    const candidates = new Map<Holder, ts.Expression[]>();
    walk(file, (node) => {
      const sources = hasBody(node) ? this.#sourcesOfResult(node) : this.#sourcesOfVariable(node);
      if (sources) candidates.set(node as Holder, sources);
    });
    const holders = new Set<ts.Node>();
    for (let before = -1; holders.size > before;) {
      before = holders.size;
      for (const [holder, sources] of candidates)
        if (sources.some((source) => this.#yields(source, holders))) holders.add(holder);
    }
    return holders;
  });

  #sourcesOfResult(owner: FunctionWithBody): ts.Expression[] | undefined {
    if (!this.reach.isInstrumented(owner) || this.units.blockWithBody(owner)) return undefined;
    // A `return` from a batch commits it, after which an address is worthless.
    if (contains(owner.body, (node) => this.units.regionAt(node) !== undefined)) return undefined;
    const result = this.program.checker.getSignatureFromDeclaration(owner)?.getReturnType();
    return result && this.#isOneClass(result) && this.callersOf(owner) ? resultsOf(owner) : undefined;
  }

  #sourcesOfVariable(node: ts.Node): ts.Expression[] | undefined {
    if (!(ts.isVariableDeclaration(node) || ts.isParameter(node)) || !ts.isIdentifier(node.name)) return undefined;
    const unit = this.units.unitOf(node);
    if (!hasBody(unit) || !this.#allowsAddresses(unit) || !this.#isOneClass(this.program.typeOf(node.name)))
      return undefined;
    if (ts.isParameter(node) ? !isPlainParameter(node, unit) : !isPlainVariable(node)) return undefined;

    const sources = node.initializer ? [node.initializer] : [];
    for (const reference of this.program.referencesTo(node.name)) {
      const writer = writerOf(reference);
      const isSimpleWrite = writer && isOperator(writer, SyntaxKind.EqualsToken) && writer.left === reference;
      const isInBody = ts.findAncestor(reference, (outer) => outer === unit.body || ts.isTypeNode(outer)) === unit.body;
      if (!isInBody || this.units.unitOf(reference) !== unit || (writer && !isSimpleWrite) || isTagName(reference))
        return undefined;
      if (isSimpleWrite) sources.push(writer.right);
    }
    if (!ts.isParameter(node)) return sources;
    const position = unit.parameters.indexOf(node);
    return [...sources, ...(this.callersOf(unit) ?? []).flatMap((call) => call.arguments[position] ?? [])];
  }

  /** A union of classes is narrowed by its fields, which only works on handles. */
  #isOneClass(type: ts.Type): boolean {
    return this.types.isShared(type) && this.types.presentPartsOf(type).length === 1;
  }

  #yields(expression: ts.Expression, holders: ReadonlySet<ts.Node>): boolean {
    const node = unwrap(expression);
    if (ts.isIdentifier(node)) return holders.has(this.program.variableOf(node)!);
    if (ts.isCallExpression(node)) return holders.has(this.internalCallee(node)!);
    if (isOperator(node, SyntaxKind.EqualsToken)) return ts.isIdentifier(node.left) && this.#yields(node.left, holders);
    const branches = ts.isConditionalExpression(node)
      ? [node.whenTrue, node.whenFalse]
      : isOperator(node, SyntaxKind.QuestionQuestionToken) && [node.left, node.right];
    if (branches)
      return this.types.isShared(this.program.typeOf(node)) && branches.some((branch) => this.#yields(branch, holders));
    return (
      this.types.accessAt(node) !== undefined &&
      this.#allowsAddresses(this.units.unitOf(node)) &&
      this.types.isShared(this.program.typeOf(node)) &&
      this.types.isSharedOrNullish(this.program.typeOf(expression))
    );
  }
}

function isPlainParameter(parameter: ts.ParameterDeclaration, owner: FunctionWithBody): boolean {
  const isSimple =
    !parameter.dotDotDotToken && !parameter.initializer && !parameter.modifiers && parameter.name.getText() !== "this";
  return isSimple && parameter.parent === owner && !ts.isConstructorDeclaration(owner);
}

function isPlainVariable({ parent }: ts.VariableDeclaration): boolean {
  const isLetOrConst =
    (parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Let ||
    (parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
  return (
    ts.isVariableDeclarationList(parent) &&
    isLetOrConst &&
    (ts.isVariableStatement(parent.parent) || ts.isForStatement(parent.parent))
  );
}

function isTagName(reference: ts.Node): boolean {
  const user = ts.findAncestor(reference.parent, (outer) => !ts.isPropertyAccessExpression(outer))!;
  return ts.isJsxOpeningLikeElement(user) || ts.isJsxClosingElement(user);
}
