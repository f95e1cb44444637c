// Which functions an expression probably stands for, going by names and declared types. That decides what is an error,
// and names what is behind an open value. What a call may run is for the flow analysis to say.
import { ts } from "ts-morph";
import { type FunctionUses, holderOf } from "./function-uses.js";
import type { LibraryFunction } from "../library/libraries.js";
import type { Role } from "../library/summary.js";
import type { Slot, Surface } from "../library/surface.js";
import { type Fit, type Match, type Members, propertyOf } from "./members.js";
import type { Program } from "../program.js";
import { constructorOf, extendedBy, type SharedTypes } from "../shared-types.js";
import type { Outside } from "../site.js";
import {
  type Access,
  alternativesOf,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isAssignment,
  isFunctionValue,
  isNullish,
  isStatic,
  keyOf,
  memoize,
  resultsOf,
  unwrap,
  wrapped,
  writerOf,
} from "../syntax.js";
import type { Unit, Units } from "../units.js";

export type Callee =
  | { readonly kind: "unit"; readonly unit: Unit; readonly fit: Fit }
  /** Someone else's function, as this expression names it. */
  | { readonly kind: "external"; readonly node: ts.Expression }
  | ({ readonly kind: "outside" } & Outside)
  | { readonly kind: "unknown" };

const UNKNOWN: Callee = { kind: "unknown" };
const STORING_METHODS = /^(push|unshift|splice|fill)$/;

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
    private readonly surface: Surface,
    private readonly uses: FunctionUses,
  ) {}

  /** With `from`, the arguments of a function around it are merely allowed: the callers answer for them. */
  of(expression: ts.Expression, from?: ts.Node): Callee[] {
    return this.#values(expression, { seen: new Set(), from });
  }

  itemsOf(container: ts.Expression): Callee[] {
    return this.#ofItems(container, { seen: new Set(), from: undefined });
  }

  /** The code behind a member of any object of this type. */
  ofMember(type: ts.Type, name: string, role: Role): Callee[] {
    const matches = this.members.onType(type, name);
    const inLibraries = this.members.inLibraries(type, name, role).map(asCallee);
    if (role === "") return [...this.#ofMatches(matches, new Set()), ...inLibraries];
    const isAccessor = role === ":get" ? ts.isGetAccessor : ts.isSetAccessor;
    const accessors = matches.filter(({ member }) => isAccessor(member) && hasBody(member));
    return [...accessors.map(({ member, fit }): Callee => ({ kind: "unit", unit: member, fit })), ...inLibraries];
  }

  ofSlot(slot: Slot): Callee[] {
    if (slot.kind === "member") return this.ofMember(slot.owner, slot.name, slot.role);
    if (slot.kind === "result") return this.#resultsOfAll(this.ofSlot(slot.of), { seen: new Set(), from: undefined });
    const { declaration } = slot;
    if (ts.isExportAssignment(declaration)) return this.of(declaration.expression);
    const { name } = declaration as ts.NamedDeclaration;
    return name ? this.of(name as ts.Expression) : [{ kind: "unit", unit: declaration, fit: "declared" }];
  }

  /** In a library, the keys under which an application may supply this member. */
  openKeysOf(member: ts.Symbol | undefined, role: Role, receiver?: ts.Expression): string[] {
    const declarations = (this.program.isLibrary && member?.declarations) || [];
    // A property can be assigned. A method is only ever overridden.
    const isFixed = (declaration: ts.Node): boolean =>
      ts.isFunctionLike(declaration) &&
      receiver !== undefined &&
      (isStatic(declaration) ? unwrap(receiver).kind !== ts.SyntaxKind.ThisKeyword : this.members.isExact(receiver));
    const keys = declarations.flatMap((declaration) => {
      if (isFixed(declaration)) return [];
      return (
        this.program.libraries.at(declaration, role)?.key ??
        this.surface.members.get(declaration)?.map((key) => key + role) ??
        []
      );
    });
    return [...new Set(keys)];
  }

  #outsidesOf(member: ts.Symbol | undefined, receiver?: ts.Expression): Callee[] {
    return this.openKeysOf(member, "", receiver).map((key) => ({ kind: "outside", member: key }));
  }

  /** The library's function that gets the arguments of a call of `unit`: itself, or a constructor that it inherits. */
  libraryBehind(unit: Unit): LibraryFunction | undefined {
    const { libraries } = this.program;
    if (libraries.summaries.size === 0) return undefined;
    const seen = new Set<ts.Node>();
    for (let owner: ts.Node | undefined = unit; owner && !seen.has(owner);) {
      const found = libraries.behind(owner) ?? libraries.at(owner);
      if (found) return found;
      seen.add(owner);
      owner = ts.isClassLike(owner) && !constructorOf(owner) ? this.types.baseOf(owner) : undefined;
    }
    return undefined;
  }

  #values(expression: ts.Expression, search: Search): Callee[] {
    return alternativesOf(expression).flatMap((node) => {
      if (search.seen.has(node) || isNullish(node) || ts.isLiteralExpression(node)) return [];
      search.seen.add(node);
      const far = { seen: search.seen, from: undefined };
      if (isFunctionValue(node) || ts.isClassExpression(node)) return [{ kind: "unit", unit: node, fit: "declared" }];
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
    return [isOwnClass ? { kind: "unit", unit: declaration, fit: "declared" } : UNKNOWN];
  }

  #ofDeclared(node: ts.Expression, search: Search): Callee[] {
    const declarations = this.program.symbolOf(node)?.declarations ?? [];
    const declaration = declarations.find(hasBody) ?? this.program.symbolOf(node)?.valueDeclaration;
    if (declaration === undefined || !this.program.owns(declaration)) {
      const inLibrary = declaration && this.program.libraries.at(declaration);
      return [inLibrary ? asCallee(inLibrary) : { kind: "external", node }];
    }
    if (hasBody(declaration) || ts.isClassLike(declaration))
      return [{ kind: "unit", unit: declaration, fit: "declared" }];
    if (ts.isExportAssignment(declaration)) return this.#values(declaration.expression, search);
    const { name, initializer } = declaration as ts.VariableDeclaration;
    if (name === undefined || !ts.isIdentifier(name)) return [UNKNOWN];

    const given = initializer ? this.#values(initializer, search) : [];
    const assigned = this.program.writesTo(name).flatMap((reference) => {
      const writer = writerOf(reference)!;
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
    if (declaration && hasBody(declaration)) found.push({ kind: "unit", unit: declaration, fit: "declared" });
    const inLibraries = this.members.inLibraries(type, name.text, "");
    found.push(...inLibraries.filter(hasCode).map(asCallee), ...this.#outsidesOf(propertyOf(type, name.text)));
    if (declaration && !this.program.owns(declaration) && inLibraries.length === 0)
      found.push({ kind: "external", node: (declaration as ts.NamedDeclaration).name as ts.Expression });
    return found.some(isAccountedFor) ? found : [...found, UNKNOWN];
  }

  #ofParameter(parameter: ts.ParameterDeclaration, { seen, from }: Search): Callee[] {
    const owner = parameter.parent;
    const { calls, escapes } = hasBody(owner) ? this.uses.of(owner) : { calls: [], escapes: true };
    const position = positionOf(parameter);
    const values = calls.flatMap(({ arguments: given = [] }) => {
      if (parameter.dotDotDotToken || given.slice(0, position + 1).some(ts.isSpreadElement)) return [UNKNOWN];
      return given[position] ? this.#values(given[position], { seen, from: undefined }) : [];
    });
    const isPublic = this.program.isLibrary && hasBody(owner) && this.surface.has(holderOf(owner));
    if (from && !parameter.dotDotDotToken && this.units.runsDuring(from, owner)) {
      const isOpen = isPublic || (this.program.isLibrary && escapes);
      return [
        ...values.flatMap((value) => atMost("allowed", value)),
        ...(isOpen ? [{ kind: "outside" } as const] : []),
      ];
    }
    if (isPublic && !parameter.dotDotDotToken)
      return [...values, { kind: "outside", parameter }, ...(escapes ? [UNKNOWN] : [])];
    return escapes || isPublic || calls.length === 0 ? [...values, UNKNOWN] : values;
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
    const inLibraries = this.members.inLibraries(this.program.typeOf(node.expression), name, "");
    found.push(...inLibraries.filter(hasCode).map(asCallee), ...this.#outsidesOf(symbol, node.expression));
    const isForeign = (declaration: ts.Node): boolean =>
      !this.program.owns(declaration) && !this.program.libraries.at(declaration);
    if (declarations.length === 0 || declarations.some(isForeign)) {
      return [...found, { kind: "external", node }];
    }
    // The project's own interface, with someone else's object behind it.
    const made = propertyOf(this.program.typeOf(creation), name)?.valueDeclaration;
    const madeInLibrary = made && this.program.libraries.at(made);
    if (madeInLibrary) found.push(asCallee(madeInLibrary));
    if (made && isForeign(made))
      found.push({ kind: "external", node: (made as ts.NamedDeclaration).name as ts.Expression });
    return found.some(isAccountedFor) ? found : [...found, UNKNOWN];
  }

  #ofMatches(matches: Match[], seen: Set<ts.Node>): Callee[] {
    const search = { seen, from: undefined };
    return matches.flatMap(({ member, fit }) => {
      let values: Callee[] = [];
      if (ts.isBinaryExpression(member)) values = this.#values(member.right, search);
      else if (ts.isGetAccessor(member) && hasBody(member)) values = this.#ofResults(member, search);
      else if (ts.isMethodDeclaration(member) && hasBody(member)) values = [{ kind: "unit", unit: member, fit }];
      else if (ts.isShorthandPropertyAssignment(member)) values = this.#values(member.name, search);
      else if (ts.isParameter(member) || ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member)) {
        if (member.initializer) values = this.#values(member.initializer, search);
        if (ts.isParameter(member) && !seen.has(member))
          values = [...values, ...this.#ofParameter(member, { seen: seen.add(member), from: undefined })];
      }
      return values.flatMap((value) => atMost(fit, value));
    });
  }

  /** What a literal array or object starts with, and whether more can be added. */
  #ofItems(container: ts.Expression, { seen }: Search): Callee[] {
    const creation = this.members.creationOf(container);
    const isSealed =
      ts.isArrayLiteralExpression(unwrap(container)) ||
      this.#isOnlyIndexed(this.program.variableOf(unwrap(container))?.name);
    let items: Callee[] | undefined;
    if (ts.isArrayLiteralExpression(creation))
      items = creation.elements.flatMap((item) => this.#values(item, { seen, from: undefined }));
    if (ts.isObjectLiteralExpression(creation) && !creation.properties.some(ts.isSpreadAssignment)) {
      items = this.#ofMatches(
        creation.properties.map((member): Match => ({ member, fit: "declared" })),
        seen,
      );
    }
    return items && isSealed ? items : [...(items ?? []), UNKNOWN];
  }

  readonly #isOnlyIndexed = memoize((name: ts.BindingName | undefined): boolean => {
    return (
      name !== undefined &&
      ts.isIdentifier(name) &&
      this.program.referencesTo(name).every((use) => {
        const { parent } = wrapped(use);
        const isRead = isAccess(parent) && !writerOf(parent) && !STORING_METHODS.test(keyOf(parent) ?? "");
        return isRead || ts.isSpreadElement(parent) || ts.isForOfStatement(parent) || ts.isTypeQueryNode(parent);
      })
    );
  });

  #ofResult(call: ts.CallExpression, search: Search): Callee[] {
    const callee = unwrap(call.expression);
    if (isAccess(callee) && keyOf(callee) === "bind") return this.#values(callee.expression, search);
    const far = { seen: search.seen, from: undefined };
    return this.#resultsOfAll(this.#values(callee, far), far);
  }

  #resultsOfAll(targets: Callee[], far: Search): Callee[] {
    const { libraries } = this.program;
    return targets.flatMap((target) => {
      const called = target.kind === "unit" ? libraries.behind(target.unit) : undefined;
      const result = called?.role === "" ? libraries.at(called.declaration, "()") : undefined;
      if (result) return [asCallee(result)];
      if (target.kind !== "unit" || !hasBody(target.unit)) return [UNKNOWN];
      const results = this.#ofResults(target.unit, far);
      return results.flatMap((result) => atMost(target.fit, result));
    });
  }

  #ofResults(owner: FunctionWithBody, search: Search): Callee[] {
    return resultsOf(owner).flatMap((result) => this.#values(result, search));
  }
}

function positionOf(parameter: ts.ParameterDeclaration): number {
  const { parameters } = parameter.parent;
  return parameters.indexOf(parameter) - Number(parameters[0].name.getText() === "this");
}

function asCallee({ unit }: LibraryFunction): Callee {
  return { kind: "unit", unit, fit: "declared" };
}

function hasCode({ entry }: LibraryFunction): boolean {
  return !entry.isAbstract;
}

function atMost(fit: Fit, callee: Callee): Callee[] {
  if (callee.kind !== "unit") return fit === "allowed" ? [] : [callee];
  return [fit === "declared" || callee.fit === "allowed" ? callee : { ...callee, fit }];
}

function isAccountedFor(callee: Callee): boolean {
  return callee.kind !== "unit" || callee.fit !== "allowed";
}
