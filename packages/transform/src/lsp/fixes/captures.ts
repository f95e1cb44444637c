// Splits an effect into the values that the block must compute, and the rest, which can wait for the commit.
import { ts } from "ts-morph";
import { IRREVERSIBLE, UNKNOWN, WRITES } from "../../analysis/queries.js";
import {
  isAccess,
  isAssignment,
  isFunctionValue,
  isLogical,
  isOperator,
  isWrapper,
  keyOf,
  pauses,
  unwrap,
  writerOf,
} from "../../analysis/syntax.js";
import type { Emitter } from "../../emit/emitter.js";
import { type Edit, replacement } from "./edits.js";

export class Captures {
  /** Each as `name = value`, in the order of evaluation. */
  readonly constants: string[] = [];
  readonly #edits: Edit[] = [];
  readonly #names = new Set<string>();
  #isPossible = true;

  constructor(private readonly emitter: Emitter) {}

  /** The action's text with the constants' names in it, or undefined if it cannot be split. */
  defer(action: ts.Expression): string | undefined {
    const { reach, sites } = this.emitter.analysis;
    const actor = isAssignment(action) ? unwrap(action.left) : action;
    // Not the effects of its callbacks: `items.forEach(print)` would go through the items as they are later.
    const own = sites.at(actor).filter(({ node }) => node === actor);
    if (pauses(action) || !(reach.find(own, IRREVERSIBLE) ?? reach.find(own, UNKNOWN))) return undefined;
    this.#splitEffect(action);
    if (!this.#isPossible) return undefined;
    const start = action.getStart();
    return this.#edits.reduceRight(
      (text, edit) => text.slice(0, edit.start - start) + edit.text + text.slice(edit.end - start),
      action.getText(),
    );
  }

  #splitEffect(node: ts.Expression): void {
    const { reach, sites } = this.emitter.analysis;
    const before = this.constants.length;
    if (isAssignment(node)) {
      this.#splitTarget(node.left);
      this.#splitValue(node.right);
    } else if (ts.isCallOrNewExpression(node)) {
      if (reach.find(sites.at(node), WRITES)) this.#isPossible = false;
      this.#splitTarget(node.expression);
      const afterTarget = this.constants.length;
      node.arguments?.forEach((argument) => this.#splitValue(argument));
      // The arguments of `log?.(x.n)` may not be evaluated at all.
      if (ts.isOptionalChain(node) && this.constants.length > afterTarget) this.#isPossible = false;
    } else this.#isPossible = false;
    if (
      isAssignment(node) &&
      node.operatorToken.kind !== ts.SyntaxKind.EqualsToken &&
      /[&|?]{2}/.test(node.operatorToken.getText())
    )
      this.#isPossible &&= this.constants.length === before;
  }

  /** A method stays with its object. */
  #splitTarget(target: ts.Expression): void {
    const node = unwrap(target);
    if (!isAccess(node)) return this.#splitValue(target);
    if (!this.#isFixedPath(node.expression)) this.#splitValue(node.expression);
    if (ts.isElementAccessExpression(node)) this.#splitValue(node.argumentExpression);
  }

  /** Literals are entered, and not taken whole, as a constant would lose the type that their place gives them. */
  #splitValue(node: ts.Expression): void {
    if (this.#isFixed(node)) return;
    if (ts.isSpreadElement(node)) return this.#splitSpread(node.expression, "[", "] as const");
    if (isWrapper(node)) return this.#splitValue(node.expression);
    if (ts.isArrayLiteralExpression(node)) return node.elements.forEach((element) => this.#splitValue(element));
    if (ts.isObjectLiteralExpression(node)) return node.properties.forEach((property) => this.#splitProperty(property));
    if (!this.#hasEffect(node)) return void this.#edits.push(replacement(node, this.#capture(node, node.getText())));

    if (ts.isTemplateExpression(node)) node.templateSpans.forEach(({ expression }) => this.#splitValue(expression));
    else if (isAccess(node)) this.#splitTarget(node);
    else if (ts.isBinaryExpression(node) && !isConditional(node) && !isAssignment(node as ts.Node))
      [node.left, node.right].forEach((side) => this.#splitValue(side));
    else if (ts.isCallOrNewExpression(node)) this.#splitEffect(node);
    else this.#isPossible = false;
  }

  #splitProperty(property: ts.ObjectLiteralElementLike): void {
    if (ts.isSpreadAssignment(property)) return this.#splitSpread(property.expression, "{ ", " }");
    if (ts.isComputedPropertyName(property.name)) this.#splitValue(property.name.expression);
    if (ts.isPropertyAssignment(property)) this.#splitValue(property.initializer);
    else if (ts.isShorthandPropertyAssignment(property) && !this.#isFixed(property.name)) {
      const { name } = property;
      this.#edits.push(replacement(name, `${name.text}: ${this.#capture(name, name.text)}`));
    }
  }

  #splitSpread(source: ts.Expression, open: string, close: string): void {
    if (this.#hasEffect(source)) this.#splitValue(source);
    else this.#edits.push(replacement(source, this.#capture(source, `${open}...${source.getText()}${close}`)));
  }

  #capture(node: ts.Expression, value: string): string {
    const stem = stemOf(unwrap(node));
    let name = this.emitter.unusedName(stem);
    for (let suffix = 2; this.#names.has(name); suffix++) name = this.emitter.unusedName(`${stem}${suffix}`);
    this.#names.add(name);
    this.constants.push(`${name} = ${isOperator(node, ts.SyntaxKind.CommaToken) ? `(${value})` : value}`);
    return name;
  }

  #hasEffect(node: ts.Node): boolean {
    return this.emitter.analysis.reach.does(node, IRREVERSIBLE, UNKNOWN);
  }

  /** Whether it is the same value, of the same type, after the commit. */
  #isFixed(node: ts.Expression): boolean {
    const { program, types } = this.emitter.analysis;
    if (ts.isIdentifier(node)) return this.#isFixedName(node);
    if (ts.isToken(node) || isFunctionValue(node) || ts.isOmittedExpression(node)) return true;
    const isPlain = (part: ts.Expression): boolean => this.#isFixed(part) && types.isPrimitive(program.typeOf(part));
    if (ts.isParenthesizedExpression(node)) return this.#isFixed(node.expression);
    if (ts.isTemplateExpression(node)) return node.templateSpans.every(({ expression }) => isPlain(expression));
    if (ts.isPrefixUnaryExpression(node)) return isPlain(node.operand);
    if (ts.isBinaryExpression(node)) return isPlain(node.left) && isPlain(node.right);
    return isAccess(node) && ((program.symbolOf(node)?.flags ?? 0) & ts.SymbolFlags.EnumMember) !== 0;
  }

  #isFixedName(name: ts.Identifier): boolean {
    const { program } = this.emitter.analysis;
    const variable = program.variableOf(name);
    if (variable === undefined || !program.owns(variable)) return true;
    const flags = ts.getCombinedNodeFlags(variable);
    if (flags & ts.NodeFlags.Const) return true;
    const root = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
    const isLocal = ts.isParameter(root) || ts.isCatchClause(root.parent) || flags & ts.NodeFlags.Let;
    if (!isLocal || !ts.findAncestor(variable, ts.isFunctionLike)) return false;
    // Each turn of a `for` has a variable of its own.
    const loop = root.parent.parent;
    const isNextTurn = (use: ts.Node): boolean => ts.isForStatement(loop) && writerOf(use) === loop.incrementor;
    return program.referencesTo(variable.name as ts.Identifier).every((use) => !writerOf(use) || isNextTurn(use));
  }

  /** Such as `process.stdout`, unless a test has narrowed it, which a closure would forget. */
  #isFixedPath(node: ts.Expression): boolean {
    if (!ts.isPropertyAccessExpression(node)) return false;
    const { program, types } = this.emitter.analysis;
    const symbol = program.symbolOf(node);
    const isOthers = symbol?.declarations?.every((declaration) => !program.owns(declaration)) ?? true;
    if (!isOthers || types.isOnShared(node as ts.Node)) return false;
    if (symbol && program.checker.getTypeOfSymbol(symbol) !== program.typeOf(node)) return false;
    return this.#isFixedPath(node.expression) || (ts.isIdentifier(node.expression) && this.#isFixed(node.expression));
  }
}

function isConditional(node: ts.Node): boolean {
  return isLogical(node) || isOperator(node, ts.SyntaxKind.QuestionQuestionToken);
}

function stemOf(node: ts.Expression): string {
  if (ts.isIdentifier(node)) return `${node.text}Now`;
  if (ts.isTemplateExpression(node)) return "text";
  const key = isAccess(node) ? keyOf(node)?.replace(/^#/, "") : undefined;
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, false, ts.LanguageVariant.Standard, key);
  const token = scanner.scan();
  const isName = token === ts.SyntaxKind.Identifier || token > ts.SyntaxKind.LastFutureReservedWord;
  return isName && scanner.getTokenText() === key && !/^(arguments|eval|await|undefined)$/.test(key) ? key : "value";
}
