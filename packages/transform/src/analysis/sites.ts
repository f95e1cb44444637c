// What each node and each unit does by itself.
import { ts } from "ts-morph";
import type { Guards } from "./calls/guards.js";
import type { ImplicitCalls } from "./calls/implicit-calls.js";
import type { Invocations } from "./calls/invocations.js";
import { unitOfValue } from "./calls/targets.js";
import { ESCAPED } from "./flow/escapes.js";
import type { Flows } from "./flow/flows.js";
import { ProxyValue } from "./flow/values.js";
import { withForeignState } from "./foreign-state.js";
import type { Freshness } from "./freshness.js";
import { isLengthyOperation } from "./lengthy.js";
import { sitesOfEntry } from "./library/entry-sites.js";
import type { UnseenCalls } from "./library/unseen-calls.js";
import type { Program } from "./program.js";
import { isOptedOut } from "./regions.js";
import { constructorOf, extendedBy, type SharedTypes } from "./shared-types.js";
import { callSite, type Site, vouchedFor } from "./site.js";
import { type Access, excerpt, hasBody, hasModifier, isAccess, keyOf, memoize, unwrap, writerOf } from "./syntax.js";
import { isTrusted } from "./trust.js";
import type { Unit, Units } from "./units.js";

export class Sites {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly units: Units,
    private readonly freshness: Freshness,
    private readonly invocations: Invocations,
    private readonly implicitCalls: ImplicitCalls,
    private readonly unseenCalls: UnseenCalls,
    private readonly flows: Flows,
    private readonly guards: Guards,
  ) {}

  readonly ofUnit = memoize((unit: Unit): Site[] => {
    const inLibrary = this.program.libraries.behind(unit);
    if (inLibrary) return sitesOfEntry(inLibrary, this.program, this.unseenCalls);
    if (unit === ESCAPED)
      return [...this.flows.escaped().values()]
        .flatMap((value) => unitOfValue(value) ?? [])
        .map((callee) => callSite(callee, "", callee, "excused"));
    if (ts.isPropertyDeclaration(unit)) return [{ kind: "mutation", node: unit, text: excerpt(unit.name) }];
    const sites: Site[] = [];
    this.units.forEachNodeOf(unit, (node) => this.#addAt(node, sites));
    if (hasBody(unit) && hasModifier(unit, ts.SyntaxKind.AsyncKeyword))
      sites.push({ kind: "promise", node: unit, text: "an async function" });
    if (!ts.isClassLike(unit)) return sites;
    const constructor = constructorOf(unit);
    const base = extendedBy(unit);
    sites.push(...this.invocations.at(unit, unit.members), ...this.implicitCalls.at(unit, unit.members));
    if (constructor) sites.push(callSite(constructor, "its constructor", constructor));
    else if (base) sites.push(...this.invocations.ofBaseConstructor(base));
    if (this.types.isSharedClass(unit))
      sites.push({ kind: "write", node: unit.name ?? unit, text: "a new shared object" });
    return sites;
  });

  within(root: ts.Node): Site[] {
    const sites: Site[] = [];
    this.units.forEachNodeIn(root, (node) => this.#addAt(node, sites));
    return sites;
  }

  #addAt(node: ts.Node, sites: Site[]): void {
    for (const site of this.at(node)) sites.push(site);
  }

  /** Most nodes can do nothing, which is quicker to see than to look up. */
  at(node: ts.Node): Site[] {
    if (ts.isLiteralExpression(node) || isNameOfParent(node)) return [];
    return ts.isExpression(node) ||
      ts.isStatement(node) ||
      ts.isBindingElement(node) ||
      ts.isArrayBindingPattern(node) ||
      ts.isClassDeclaration(node) ||
      ts.isSpreadAssignment(node)
      ? this.#at(node)
      : [];
  }

  readonly #at = memoize((node: ts.Node): Site[] => {
    const sites = [...this.invocations.at(node), ...this.#ofWrite(node), ...this.implicitCalls.at(node)];
    const awaits = ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier);
    if (awaits) sites.push({ kind: "irreversible", node, text: "await" });
    if (ts.isCallOrNewExpression(node) && this.program.typeOf(node).symbol?.name === "Promise")
      sites.push({ kind: "promise", node, text: `${excerpt(node.expression)}()` });
    if (ts.isIterationStatement(node, false)) sites.push({ kind: "loop", node, text: "a loop" });
    else if (ts.isStatement(node) && isOptedOut(node))
      sites.push({ kind: "observation", node, text: "a statement marked @noCoalesce" });
    if (isAccess(node) && this.#mayViewSharedBuffer(node.expression))
      sites.push({ kind: "observation", node, text: `the SharedArrayBuffer under ${excerpt(node.expression)}` });
    if (this.units.regionAt(node)) sites.push(callSite(node, "", node));
    if (this.units.isAssignmentUnit(node)) sites.push(callSite(node, excerpt(node), node));
    if (isLengthyOperation(node, this.program)) sites.push({ kind: "lengthy", node, text: excerpt(node) });
    return sites;
  });

  /** Blocks may be what keeps threads apart in such memory, and they do that only once they have committed. */
  #mayViewSharedBuffer(expression: ts.Expression): boolean {
    const buffer = this.program.typeOf(expression).getProperty("buffer");
    const kinds = buffer ? this.types.partsOf(this.program.checker.getTypeOfSymbol(buffer)) : [];
    // A plain `Float64Array` can be on either kind of buffer, unless this very run has made it.
    return kinds.some(({ symbol }) => symbol?.name === "SharedArrayBuffer") && !this.freshness.isFresh(expression);
  }

  /** A shared object fits a plain class's type if it has that class's properties. */
  #mayStandForShared(node: Access, type: ts.Type): boolean {
    const isInShared = this.#isInShared;
    const key = keyOf(node);
    if (key !== undefined && !isInShared(key)) return false;
    return this.types
      .presentPartsOf(type)
      .some(
        (part) =>
          (part.symbol?.flags & ts.SymbolFlags.Class) !== 0 &&
          part.getProperties().every(({ flags, name }) => flags & ts.SymbolFlags.Optional || isInShared(name)),
      );
  }

  /** A cast or `any` can pass a SharedArray off as an array. */
  #mayBeArray(type: ts.Type): boolean {
    return this.types.presentPartsOf(type).some((part) => this.program.checker.isArrayLikeType(part));
  }

  readonly #isInShared = memoize((name: string): boolean =>
    this.program
      .membersNamed(name)
      .some((member) => this.types.isSharedClass(ts.findAncestor(member, ts.isClassLike) ?? member)),
  );

  #ofWrite(node: ts.Node): Site[] {
    if (!(ts.isIdentifier(node) || isAccess(node)) || writerOf(node) === undefined) return [];
    const text = excerpt(node);
    if (ts.isIdentifier(node)) return this.freshness.isOuterVariable(node) ? [{ kind: "mutation", node, text }] : [];

    const type = this.program.typeOf(node.expression);
    const declarations = this.program.symbolOf(node)?.declarations ?? [];
    const isOwnSetter =
      declarations.length > 0 &&
      declarations.every((declaration) => ts.isAccessor(declaration) && hasBody(declaration));
    if (this.types.isShared(type)) return isOwnSetter ? [] : [{ kind: "write", node, text }];
    if (this.freshness.isFresh(node.expression) && !(type.flags & ts.TypeFlags.Any)) return [];

    const found = this.flows.valuesOf(node.expression);
    // An object without any value has been put there by other code.
    const subjects = found.length > 0 ? found : [this.flows.unseen];
    const removes = ts.isDeleteExpression(writerOf(node)!);
    const sites: Site[] = [{ kind: "mutation", node, text, subjects, removes }];
    const isConcrete = (part: ts.Type): boolean =>
      !this.types.mayBeShared(part) && (part.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable)) !== 0;
    const isOwn = [type, this.program.typeOf(unwrap(node.expression))].every((each) =>
      this.types.presentPartsOf(each).every(isConcrete),
    );
    // A draft never runs, and should look like the text that follows it.
    const isDisguised = (): boolean =>
      this.flows.isPartial
        ? this.types.mayBeShared(type)
        : !isOwn || this.#mayStandForShared(node, type) || this.#mayBeArray(type);
    if (
      subjects.some(
        (value) => value.kind === "shared" || value instanceof ProxyValue || (value.isOpen && isDisguised()),
      )
    )
      sites.push({ kind: "mayWrite", node, text });
    const isHostState = declarations.some((declaration) =>
      ts.isAccessor(declaration)
        ? !this.program.owns(declaration)
        : /\/lib\.dom/.test(declaration.getSourceFile().fileName),
    );
    const foreign = isHostState ? subjects : withForeignState(node.expression, subjects, keyOf(node), this.program);
    if (foreign.length === 0) return sites;
    const guard = this.guards.of(node.expression, foreign);
    const unknown = this.invocations
      .ofUnknown(node, `assigning ${text}`)
      .flatMap((site) => (site.kind === "foreign" ? [] : { ...site, guard }));
    return [...sites, ...(isTrusted(this.program, node) ? unknown.flatMap(vouchedFor) : unknown)];
  }
}

/** As in a declaration or after a dot, where it has no value of its own. */
function isNameOfParent(node: ts.Node): boolean {
  return (
    ts.isMemberName(node) &&
    (node.parent as ts.NamedDeclaration).name === node &&
    !ts.isShorthandPropertyAssignment(node.parent)
  );
}
