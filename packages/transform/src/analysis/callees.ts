// Which functions an expression can evaluate to: a flow analysis that follows variables, parameters, members and results.
import { ts } from "ts-morph";
import { behaviourOf, STORING_METHODS } from "./known-functions.js";
import { type Match, type Members, propertyOf } from "./members.js";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import { constructorOf, extendedBy, type SharedTypes } from "./shared-types.js";
import {
  type Access,
  alternativesOf,
  callOf,
  callTaking,
  expressionNamedBy,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isAssignment,
  isFunctionValue,
  isNullish,
  keyOf,
  lazy,
  memoize,
  resultsOf,
  unwrap,
  walk,
  wrapped,
  writerOf,
} from "./syntax.js";
import type { Unit, Units } from "./units.js";

export type Callee =
  | { readonly kind: "unit"; readonly unit: Unit; readonly isLikely: boolean }
  /** Someone else's function, as this expression names it. */
  | { readonly kind: "external"; readonly node: ts.Expression }
  | { readonly kind: "unknown" };

const UNKNOWN: Callee = { kind: "unknown" };

interface Search {
  readonly seen: Set<ts.Node>;
  /** The call whose callee is sought, for as long as only local variables have been followed. */
  readonly from: ts.Node | undefined;
}

export class Callees {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly members: Members,
  ) {}

  /** With `from`, the arguments of a function around it count as unlikely: the callers answer for them. */
  of(expression: ts.Expression, from?: ts.Node): Callee[] {
    return this.#values(expression, { seen: new Set(), from });
  }

  itemsOf(container: ts.Expression): Callee[] {
    return this.#ofItems(container, { seen: new Set(), from: undefined });
  }

  #values(expression: ts.Expression, search: Search): Callee[] {
    return alternativesOf(expression).flatMap((node) => {
      if (search.seen.has(node) || isNullish(node) || ts.isLiteralExpression(node)) return [];
      search.seen.add(node);
      const far = { seen: search.seen, from: undefined };
      if (isFunctionValue(node) || ts.isClassExpression(node)) return [{ kind: "unit", unit: node, isLikely: true }];
      if (ts.isExpressionWithTypeArguments(node)) return this.#values(node.expression, search);
      if (ts.isIdentifier(node)) return this.#ofDeclared(node, search);
      if (isAccess(node)) return this.#ofAccess(node, far);
      if (ts.isCallExpression(node)) return this.#ofResult(node, search);
      const owner = ts.findAncestor(node, ts.isClassLike);
      if (node.kind === ts.SyntaxKind.SuperKeyword && owner && extendedBy(owner))
        return this.#values(extendedBy(owner)!, far);
      return this.#ofClassType(node);
    });
  }

  /** `this` in a static method, and the like. */
  #ofClassType(node: ts.Expression): Callee[] {
    const declaration = this.program.typeOf(node).symbol?.valueDeclaration;
    const isOwnClass = declaration && ts.isClassLike(declaration) && this.program.owns(declaration);
    return [isOwnClass ? { kind: "unit", unit: declaration, isLikely: true } : UNKNOWN];
  }

  #ofDeclared(node: ts.Expression, search: Search): Callee[] {
    const declarations = this.program.symbolOf(node)?.declarations ?? [];
    const declaration = declarations.find(hasBody) ?? this.program.symbolOf(node)?.valueDeclaration;
    if (declaration === undefined || !this.program.owns(declaration)) return [{ kind: "external", node }];
    if (hasBody(declaration) || ts.isClassLike(declaration))
      return [{ kind: "unit", unit: declaration, isLikely: true }];
    if (ts.isExportAssignment(declaration)) return this.#values(declaration.expression, search);
    const { name, initializer } = declaration as ts.VariableDeclaration;
    if (name === undefined || !ts.isIdentifier(name)) return [UNKNOWN];

    const given = initializer ? this.#values(initializer, search) : [];
    const assigned = this.program.referencesTo(name).flatMap((reference) => {
      const writer = writerOf(reference);
      if (writer === undefined) return [];
      const isSimple = isAssignment(writer) && unwrap(writer.left) === reference;
      return isSimple ? this.#values(writer.right, { seen: search.seen, from: undefined }) : [UNKNOWN];
    });
    if (ts.isParameter(declaration)) return [...given, ...assigned, ...this.#ofParameter(declaration, search)];
    if (ts.isBindingElement(declaration)) return [...given, ...assigned, ...this.#ofBinding(declaration, search)];
    const isLoopVariable = ts.isForOfStatement(declaration.parent.parent);
    return isLoopVariable
      ? this.#ofItems((declaration.parent.parent as ts.ForOfStatement).expression, search)
      : [...given, ...assigned];
  }

  #ofBinding(element: ts.BindingElement, { seen }: Search): Callee[] {
    const name = element.propertyName ?? element.name;
    if (!ts.isObjectBindingPattern(element.parent) || !ts.isIdentifier(name)) return [UNKNOWN];
    const type = this.program.typeOf(element.parent);
    const found = this.#ofMatches(this.members.onType(type, name.text), seen);
    const declaration = propertyOf(type, name.text)?.valueDeclaration;
    if (declaration && hasBody(declaration)) found.push({ kind: "unit", unit: declaration, isLikely: true });
    if (declaration && !this.program.owns(declaration))
      found.push({ kind: "external", node: (declaration as ts.NamedDeclaration).name as ts.Expression });
    return found.some(isAccountedFor) ? found : [...found, UNKNOWN];
  }

  #ofParameter(parameter: ts.ParameterDeclaration, { seen, from }: Search): Callee[] {
    const owner = parameter.parent;
    const { calls, escapes } = hasBody(owner) ? this.#usesOf(owner) : { calls: [], escapes: true };
    const position = positionOf(parameter);
    const values = calls.flatMap(({ arguments: given = [] }) => {
      if (parameter.dotDotDotToken || given.slice(0, position + 1).some(ts.isSpreadElement)) return [UNKNOWN];
      return given[position] ? this.#values(given[position], { seen, from: undefined }) : [];
    });
    if (from && !parameter.dotDotDotToken && this.#runsDuring(from, owner)) return values.flatMap(asUnlikely);
    return escapes || calls.length === 0 ? [...values, UNKNOWN] : values;
  }

  /** Whether `node` runs only while a direct call of `owner` does, with no block begun in between. */
  #runsDuring(node: ts.Node, owner: ts.Node): boolean {
    if (callTaking(owner)) return false;
    let unit = this.units.unitOf(node);
    while (
      unit !== owner &&
      (this.units.isEagerCallback(unit) || ts.isBinaryExpression(unit) || this.units.regionAt(unit))
    )
      unit = this.units.unitOf(unit);
    return unit === owner;
  }

  /** Whether a call of the parameter's function can call the argument, so that the caller answers for it. */
  isInvoked(parameter: ts.ParameterDeclaration, seen: Set<ts.Node> = new Set()): boolean {
    const owner = parameter.parent;
    if (!this.types.mayBeCallable(this.program.typeOf(parameter.name))) return false;
    const isInvokedBy = (name: ts.BindingName): boolean => {
      if (!ts.isIdentifier(name) || seen.has(name)) return false;
      seen.add(name);
      return this.program.referencesTo(name).some((reference) => {
        if (!this.#runsDuring(reference, owner)) return false;
        let use = wrapped(reference);
        while (
          ts.isExpression(use.parent) &&
          !ts.isCallOrNewExpression(use.parent) &&
          alternativesOf(use.parent).includes(reference)
        )
          use = use.parent;
        const { parent } = use;
        if (ts.isVariableDeclaration(parent)) return isInvokedBy(parent.name);
        if (ts.isTaggedTemplateExpression(parent) || callOf(use)) return true;
        if (isAccess(parent)) return /^(call|apply|bind)$/.test(keyOf(parent) ?? "");
        const call = callTaking(use);
        return call !== undefined && this.#invokesArgument(call, call.arguments!.indexOf(use as ts.Expression), seen);
      });
    };
    return isInvokedBy(parameter.name);
  }

  #invokesArgument(call: ts.CallExpression | ts.NewExpression, position: number, seen: Set<ts.Node>): boolean {
    const isCallback = this.types.isCallable(this.program.typeOf(call.arguments![position]));
    return this.of(call.expression).some((callee) => {
      if (callee.kind === "unknown") return isCallback;
      if (callee.kind === "external")
        return isCallback && !behaviourOf(originOf(this.program, callee.node)).defersCallbacks;
      const parameter = this.parametersOf(callee.unit)[position];
      return parameter !== undefined && this.isInvoked(parameter, seen);
    });
  }

  parametersOf(unit: Unit): ts.ParameterDeclaration[] {
    const seen = new Set<ts.Node>();
    let owner: ts.Node | undefined = unit;
    while (owner && ts.isClassLike(owner) && !seen.has(owner)) {
      seen.add(owner);
      owner = constructorOf(owner) ?? this.types.baseOf(owner);
    }
    return owner && hasBody(owner) ? owner.parameters.filter((parameter) => positionOf(parameter) >= 0) : [];
  }

  #ofAccess(node: Access, search: Search): Callee[] {
    const name = keyOf(node);
    const symbol = this.program.symbolOf(node);
    if (symbol && !(symbol.flags & ts.SymbolFlags.ClassMember)) return this.#ofDeclared(node, search);
    const isItem =
      name === undefined || (symbol === undefined && this.program.typeOf(node.expression).getNumberIndexType());
    if (isItem) return this.#ofItems(node.expression, search);

    const found = this.#ofMatches(this.members.on(node.expression, name), search.seen);
    const creation = this.members.creationOf(node.expression);
    const declarations =
      symbol?.declarations ?? propertyOf(this.program.typeOf(node.expression), name)?.declarations ?? [];
    if (declarations.length === 0 || declarations.some((declaration) => !this.program.owns(declaration))) {
      return [...found, { kind: "external", node }];
    }
    // The project's own interface, with someone else's object behind it.
    const made = propertyOf(this.program.typeOf(creation), name)?.valueDeclaration;
    const actual = made && !this.program.owns(made) ? made : this.#consoleMethodBehind(node, name);
    if (actual) found.push({ kind: "external", node: (actual as ts.NamedDeclaration).name as ts.Expression });
    return found.some(isAccountedFor) ? found : [...found, UNKNOWN];
  }

  #consoleMethodBehind(node: Access, name: string): ts.Node | undefined {
    const { checker, sources } = this.program;
    const expected = checker.getNonNullableType(this.program.typeOf(node.expression));
    const console = sources
      .flatMap((file) => this.program.identifiersIn(file).get("console") ?? [])
      .find((use) => {
        const wanted = isAccess(use.parent) ? undefined : checker.getContextualType(use as ts.Expression);
        return wanted !== undefined && checker.getNonNullableType(wanted) === expected;
      });
    return console && this.program.typeOf(console).getProperty(name)?.valueDeclaration;
  }

  #ofMatches(matches: Match[], seen: Set<ts.Node>): Callee[] {
    const search = { seen, from: undefined };
    return matches.flatMap(({ member, isLikely }) => {
      let values: Callee[] = [];
      if (ts.isBinaryExpression(member)) values = this.#values(member.right, search);
      else if (ts.isGetAccessor(member) && hasBody(member)) values = this.#ofResults(member, search);
      else if (ts.isMethodDeclaration(member) && hasBody(member)) values = [{ kind: "unit", unit: member, isLikely }];
      else if (ts.isShorthandPropertyAssignment(member)) values = this.#values(member.name, search);
      else if (ts.isParameter(member) || ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member)) {
        if (member.initializer) values = this.#values(member.initializer, search);
        if (ts.isParameter(member) && !seen.has(member))
          values = [...values, ...this.#ofParameter(member, { seen: seen.add(member), from: undefined })];
      }
      return isLikely ? values : values.flatMap(asUnlikely);
    });
  }

  /** What a literal array or object starts with, and whether more can be added. */
  #ofItems(container: ts.Expression, { seen }: Search): Callee[] {
    const creation = this.members.creationOf(container);
    const isSealed = ts.isArrayLiteralExpression(unwrap(container)) || this.#isOnlyIndexed(unwrap(container));
    let items: Callee[] | undefined;
    if (ts.isArrayLiteralExpression(creation))
      items = creation.elements.flatMap((item) => this.#values(item, { seen, from: undefined }));
    if (ts.isObjectLiteralExpression(creation) && !creation.properties.some(ts.isSpreadAssignment)) {
      items = this.#ofMatches(
        creation.properties.map((member) => ({ member, isLikely: true })),
        seen,
      );
    }
    return items && isSealed ? items : [...(items ?? []), UNKNOWN];
  }

  #isOnlyIndexed(container: ts.Expression): boolean {
    const name = this.program.variableOf(container)?.name;
    return (
      name !== undefined &&
      ts.isIdentifier(name) &&
      this.program.referencesTo(name).every((use) => {
        const { parent } = wrapped(use);
        const isRead = isAccess(parent) && !writerOf(parent) && !STORING_METHODS.has(keyOf(parent) ?? "");
        return isRead || ts.isSpreadElement(parent) || ts.isForOfStatement(parent) || ts.isTypeQueryNode(parent);
      })
    );
  }

  #ofResult(call: ts.CallExpression, search: Search): Callee[] {
    const callee = unwrap(call.expression);
    if (isAccess(callee) && keyOf(callee) === "bind") return this.#values(callee.expression, search);
    const far = { seen: search.seen, from: undefined };
    return this.#values(callee, far).flatMap((target) => {
      if (target.kind !== "unit" || !hasBody(target.unit)) return [UNKNOWN];
      const results = this.#ofResults(target.unit, far);
      return target.isLikely ? results : results.flatMap(asUnlikely);
    });
  }

  #ofResults(owner: FunctionWithBody, search: Search): Callee[] {
    return resultsOf(owner).flatMap((result) => this.#values(result, search));
  }

  /** The calls that name the function, and whether it is also used in a way that hides its callers. */
  readonly #usesOf = memoize(
    (owner: FunctionWithBody): { calls: (ts.CallExpression | ts.NewExpression)[]; escapes: boolean } => {
      const uses = ts.isConstructorDeclaration(owner)
        ? this.#constructionsOf(owner.parent, new Set())
        : this.#mentionsOf(owner);
      return { calls: uses.flatMap((use) => callOf(use) ?? []), escapes: uses.some((use) => !callOf(use)) };
    },
  );

  #mentionsOf(owner: FunctionWithBody): ts.Node[] {
    const holder = isFunctionValue(owner) ? wrapped(owner).parent : owner;
    const { name } = holder as ts.NamedDeclaration;
    if (name === undefined || !ts.isMemberName(name) || isAccess(holder) || ts.isParameter(holder)) return [owner];
    const isMember = ts.isClassElement(holder) || ts.isObjectLiteralElement(holder);
    const names = isMember
      ? this.program.sources
          .flatMap((file) => this.program.identifiersIn(file).get(name.text) ?? [])
          .filter(
            ({ parent }) =>
              ts.isPropertyAccessExpression(parent) &&
              parent.name.text === name.text &&
              this.members
                .on(parent.expression, name.text)
                .some(({ member, isLikely }) => isLikely && member === holder),
          )
      : this.program.referencesTo(name);
    return names.filter(isValueUse).map(expressionNamedBy);
  }

  #constructionsOf(owner: ts.ClassLikeDeclaration, seen: Set<ts.Node>): ts.Node[] {
    if (seen.has(owner)) return [];
    seen.add(owner);
    if (owner.name === undefined) return [owner];
    return this.program.referencesTo(owner.name).flatMap((reference) => {
      const use = expressionNamedBy(reference);
      const subclass = ts.findAncestor(use, ts.isClassLike);
      if (subclass === undefined || extendedBy(subclass) !== use) {
        const isHarmless =
          !isValueUse(reference) ||
          isAccess(use.parent) ||
          (ts.isBinaryExpression(use.parent) && !isAssignment(use.parent));
        return isHarmless ? [] : [use];
      }
      const constructor = constructorOf(subclass);
      if (constructor === undefined) return this.#constructionsOf(subclass, seen);
      const supers: ts.Node[] = [];
      walk(constructor, (node) => void (node.kind === ts.SyntaxKind.SuperKeyword && callOf(node) && supers.push(node)));
      return supers;
    });
  }

  /** The functions that could be behind a call which the analysis cannot follow. */
  readonly escaping = lazy((): FunctionWithBody[] => {
    const found: FunctionWithBody[] = [];
    for (const file of this.program.sources)
      walk(file, (node) => void (hasBody(node) && this.#escapes(node) && found.push(node)));
    return found;
  });

  #escapes(owner: FunctionWithBody): boolean {
    if (ts.isAccessor(owner)) return false;
    if (ts.isObjectLiteralElement(isFunctionValue(owner) ? wrapped(owner).parent : owner)) return true;
    const uses = ts.isConstructorDeclaration(owner)
      ? this.#constructionsOf(owner.parent, new Set())
      : this.#mentionsOf(owner);
    return uses.some((use) => {
      const call = callTaking(use);
      if (call === undefined) return !callOf(use);
      const targets = this.of(call.expression);
      return targets.some(
        (target) => target.kind !== "external" || STORING_METHODS.has(originOf(this.program, target.node).name),
      );
    });
  }
}

function positionOf(parameter: ts.ParameterDeclaration): number {
  const { parameters } = parameter.parent;
  return parameters.indexOf(parameter) - Number(parameters[0].name.getText() === "this");
}

function asUnlikely(callee: Callee): Callee[] {
  return callee.kind === "unit" ? [{ ...callee, isLikely: false }] : [];
}

function isAccountedFor(callee: Callee): boolean {
  return callee.kind !== "unit" || callee.isLikely;
}

/** Not an import, an export, a type or the name of an overload. */
export function isValueUse(name: ts.Node): boolean {
  const { parent } = name;
  if (
    ts.isImportSpecifier(parent) ||
    ts.isImportClause(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isExportAssignment(parent)
  )
    return false;
  if (ts.isFunctionLike(parent) && parent.name === name) return false;
  return !ts.findAncestor(name, (outer) => ts.isTypeNode(outer) && !ts.isExpressionWithTypeArguments(outer));
}
