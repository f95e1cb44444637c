// Which variables, parameters and results hold a shared object by its address, so that following a pointer needs no handle.
// An address is good for one transaction only, so it must never reach a closure, a nested block or a pause.
import { ts } from "ts-morph";
import { originOf } from "./built-ins/origins.js";
import { plainValuesOf } from "./plain-classes.js";
import type { Program } from "./program.js";
import type { Reach } from "./reach.js";
import type { Relevance } from "./relevance.js";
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

/** The methods that the runtime has a form with addresses for: each as its class, its name and its number of arguments. */
const COLLECTION_CALLS = new Map<string, "gives" | "takes">([
  ["SharedMap get 1", "gives"],
  ["SharedMap set 2", "takes"],
  ["SharedSortedMap get 1", "gives"],
  ["SharedSortedMap set 2", "takes"],
  ["SharedQueue take 0", "gives"],
  ["SharedQueue poll 0", "gives"],
  ["SharedQueue put 1", "takes"],
  ["SharedArray pop 0", "gives"],
  ["SharedArray push 1", "takes"],
]);

export class Addresses {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly reach: Reach,
    private readonly relevance: Relevance,
  ) {}

  holdsAddress(holder: ts.Node): boolean {
    return this.#holdersIn(holder.getSourceFile()).has(holder);
  }

  /** Whether the expression's value is at hand as an address, without converting a handle. */
  yieldsAddress(expression: ts.Expression): boolean {
    return this.#yields(expression, this.#holdersIn(expression.getSourceFile()));
  }

  /** Whether the call can give its result as an address, or take its last argument as one. */
  collectionCallAt(call: ts.CallExpression): "gives" | "takes" | undefined {
    const method = call.expression;
    if (!ts.isPropertyAccessExpression(method) || method.expression.kind === SyntaxKind.SuperKeyword) return undefined;
    if (!this.#isDirect(call) || !this.#isOneClass(this.program.typeOf(method.expression))) return undefined;
    const { source, owner, name } = originOf(this.program, method);
    return source === "tstm" ? COLLECTION_CALLS.get(`${owner} ${name} ${call.arguments.length}`) : undefined;
  }

  freesAddress(call: ts.Node): boolean {
    if (!ts.isCallExpression(call) || !ts.isIdentifier(call.expression) || call.arguments.length !== 1) return false;
    const symbol = this.program.symbolOf(call.expression);
    const isFree = symbol?.name === "free" && this.program.isRuntime(symbol.valueDeclaration);
    return isFree && this.#isDirect(call) && this.yieldsAddress(call.arguments[0]);
  }

  #isDirect(call: ts.CallExpression | ts.NewExpression): boolean {
    return (
      !ts.isOptionalChain(call) &&
      !call.arguments?.some(ts.isSpreadElement) &&
      this.#allowsAddresses(this.units.unitOf(call))
    );
  }

  readonly #isPlainClass = memoize((owner: ts.Node) => plainValuesOf(owner, this.program, this.types) !== undefined);

  #constructsPlainly(node: ts.NewExpression): boolean {
    const owner = ts.isIdentifier(node.expression)
      ? this.program.symbolOf(node.expression)?.valueDeclaration
      : undefined;
    return owner !== undefined && this.#isDirect(node) && this.#isPlainClass(owner);
  }

  /** The variable of a loop over a SharedArray. A loop that is merged steps through its array in its own way. */
  #takesElements(variable: ts.Node): boolean {
    const loop = variable.parent.parent;
    if (!ts.isVariableDeclaration(variable) || !ts.isForOfStatement(loop)) return false;
    return !this.units.regionAt(loop) && this.types.isSharedArray(this.program.typeOf(loop.expression));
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
    if (!this.relevance.seesRuntime(file)) return new Set();
    const candidates = new Map<Holder, ts.Expression[]>();
    walk(file, (node) => {
      const sources = hasBody(node) ? this.#sourcesOfResult(node) : this.#sourcesOfVariable(node);
      if (sources) candidates.set(node as Holder, sources);
    });
    const holders = new Set<ts.Node>([...candidates.keys()].filter((holder) => this.#takesElements(holder)));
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
    if (ts.isParameter(node) ? !isPlainParameter(node, unit) : !isPlainVariable(node, this.#takesElements(node)))
      return undefined;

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
    if (ts.isNewExpression(node)) return this.#isTypedAsShared(expression) && this.#constructsPlainly(node);
    if (ts.isCallExpression(node)) {
      if (holders.has(this.internalCallee(node)!)) return true;
      return this.collectionCallAt(node) === "gives" && this.#isTypedAsShared(expression);
    }
    if (isOperator(node, SyntaxKind.EqualsToken)) return ts.isIdentifier(node.left) && this.#yields(node.left, holders);
    const branches = ts.isConditionalExpression(node)
      ? [node.whenTrue, node.whenFalse]
      : isOperator(node, SyntaxKind.QuestionQuestionToken) && [node.left, node.right];
    if (branches)
      return this.types.isShared(this.program.typeOf(node)) && branches.some((branch) => this.#yields(branch, holders));
    return (
      this.types.accessAt(node) !== undefined &&
      this.#allowsAddresses(this.units.unitOf(node)) &&
      this.#isTypedAsShared(expression)
    );
  }

  /** With its casts, and without. */
  #isTypedAsShared(expression: ts.Expression): boolean {
    return (
      this.types.isShared(this.program.typeOf(unwrap(expression))) &&
      this.types.isSharedOrNullish(this.program.typeOf(expression))
    );
  }
}

function isPlainParameter(parameter: ts.ParameterDeclaration, owner: FunctionWithBody): boolean {
  const isSimple =
    !parameter.dotDotDotToken && !parameter.initializer && !parameter.modifiers && parameter.name.getText() !== "this";
  return isSimple && parameter.parent === owner && !ts.isConstructorDeclaration(owner);
}

function isPlainVariable({ parent }: ts.VariableDeclaration, takesElements: boolean): boolean {
  const isLetOrConst =
    (parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Let ||
    (parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
  return (
    ts.isVariableDeclarationList(parent) &&
    isLetOrConst &&
    (takesElements || ts.isVariableStatement(parent.parent) || ts.isForStatement(parent.parent))
  );
}

function isTagName(reference: ts.Node): boolean {
  const user = ts.findAncestor(reference.parent, (outer) => !ts.isPropertyAccessExpression(outer))!;
  return ts.isJsxOpeningLikeElement(user) || ts.isJsxClosingElement(user);
}
