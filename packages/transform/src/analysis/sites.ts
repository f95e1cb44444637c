// What each node and each unit does by itself.
import { ts } from "ts-morph";
import type { Freshness } from "./freshness.js";
import type { ImplicitCalls } from "./implicit-calls.js";
import type { Invocations } from "./invocations.js";
import { sitesOfEntry } from "./library/entry-sites.js";
import type { Program } from "./program.js";
import { isOptedOut } from "./regions.js";
import { constructorOf, extendedBy, type SharedTypes } from "./shared-types.js";
import type { Site } from "./site.js";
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
  ) {}

  readonly ofUnit = memoize((unit: Unit): Site[] => {
    const inLibrary = this.program.libraries.behind(unit);
    if (inLibrary) return sitesOfEntry(inLibrary, this.program, this.invocations);
    const sites: Site[] = [];
    this.units.forEachNodeOf(unit, (node) => sites.push(...this.at(node)));
    if (hasBody(unit) && hasModifier(unit, ts.SyntaxKind.AsyncKeyword))
      sites.push({ kind: "promise", node: unit, text: "an async function" });
    if (!ts.isClassLike(unit)) return sites;
    const constructor = constructorOf(unit);
    const base = extendedBy(unit);
    if (constructor)
      sites.push({ kind: "call", node: constructor, text: "its constructor", unit: constructor, isLikely: true });
    else if (base) sites.push(...this.invocations.ofBaseConstructor(base));
    if (this.types.isSharedClass(unit))
      sites.push({ kind: "write", node: unit.name ?? unit, text: "a new shared object" });
    return sites;
  });

  within(root: ts.Node): Site[] {
    const sites: Site[] = [];
    this.units.forEachNodeIn(root, (node) => sites.push(...this.at(node)));
    return sites;
  }

  /** Most nodes can do nothing, which is quicker to see than to look up. */
  at(node: ts.Node): Site[] {
    if (ts.isLiteralExpression(node) || isNameOfParent(node)) return [];
    return ts.isExpression(node) ||
      ts.isStatement(node) ||
      ts.isBindingElement(node) ||
      ts.isArrayBindingPattern(node) ||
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
    if (this.units.regionAt(node)) sites.push({ kind: "call", node, text: "", unit: node, isLikely: true });
    if (this.units.isAssignmentUnit(node))
      sites.push({ kind: "call", node, text: excerpt(node), unit: node, isLikely: true });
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
    if (isOwnSetter) return [];
    if (this.types.isShared(type)) return [{ kind: "write", node, text }];
    if (this.freshness.isFresh(node.expression) && !(type.flags & ts.TypeFlags.Any)) return [];

    const sites: Site[] = [{ kind: "mutation", node, text }];
    const isConcrete = (part: ts.Type): boolean =>
      !this.types.mayBeShared(part) && (part.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable)) !== 0;
    const isOwn = [type, this.program.typeOf(unwrap(node.expression))].every((each) =>
      this.types.presentPartsOf(each).every(isConcrete),
    );
    if (!isOwn || this.#mayStandForShared(node, type) || this.freshness.mayBeDisguisedArray(node.expression))
      sites.push({ kind: "mayWrite", node, text });
    const isHostState = declarations.some((declaration) =>
      ts.isAccessor(declaration)
        ? !this.program.owns(declaration)
        : /\/lib\.dom/.test(declaration.getSourceFile().fileName),
    );
    if (isHostState)
      sites.push({ kind: isTrusted(this.program, node) ? "unrepeatable" : "unknown", node, text: `assigning ${text}` });
    return sites;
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
