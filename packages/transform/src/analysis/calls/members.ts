// Which of the project's members fit an access, given the type of its object.
import { ts } from "ts-morph";
import type { LibraryFunction } from "../library/libraries.js";
import type { Role } from "../library/summary.js";
import type { Member, Program } from "../program.js";
import { extendedBy, type SharedTypes } from "../shared-types.js";
import { addTo, isStatic, memoize, unwrap } from "../syntax.js";

export interface Match {
  readonly member: Member;
  readonly fit: Fit;
}

/** The type declares the member or is derived from by its class; or is an interface that its object satisfies; or allows it. */
export type Fit = "declared" | "structural" | "allowed";

type Container = ts.ClassLikeDeclaration | ts.ObjectLiteralExpression;

/** A property that a member's object may have, or a type that it derives from. */
type Trait = ts.__String | ts.Symbol;

/** For fewer, an index costs more than it saves. */
const FEW_NAMESAKES = 4;

export class Members {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
  ) {}

  /** The expression that made the object, if the receiver is a variable that never holds another. */
  creationOf(receiver: ts.Expression): ts.Expression {
    const node = unwrap(receiver);
    const variable = this.program.variableOf(node);
    if (!variable || !ts.isVariableDeclaration(variable) || !variable.initializer || !ts.isIdentifier(variable.name))
      return node;
    const isFixed =
      (ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const) !== 0 ||
      this.program.writesTo(variable.name).length === 0;
    return isFixed ? unwrap(variable.initializer) : node;
  }

  /** Whether the object is certainly of no subclass. */
  isExact(receiver: ts.Expression): boolean {
    const creation = this.creationOf(receiver);
    return (
      creation.kind === ts.SyntaxKind.SuperKeyword ||
      (ts.isNewExpression(creation) &&
        this.program.variableOf(unwrap(creation.expression)) === undefined &&
        ts.isIdentifier(creation.expression)) ||
      (ts.isObjectLiteralExpression(creation) && !creation.properties.some(ts.isSpreadAssignment))
    );
  }

  on(receiver: ts.Expression, name: string): Match[] {
    if (this.program.membersNamed(name).length === 0) return [];
    const isExact = this.isExact(receiver);
    const matches = this.onType(this.program.typeOf(isExact ? this.creationOf(receiver) : receiver), name, isExact);
    // What is assigned through the variable goes by the variable's own type.
    const assigned = isExact
      ? this.onType(this.program.typeOf(receiver), name).filter(({ member }) => ts.isBinaryExpression(member))
      : [];
    return [...matches, ...assigned];
  }

  onType(type: ts.Type, name: string, isExact: boolean = false): Match[] {
    return this.program.membersNamed(name).length === 0 ? [] : this.#onType(isExact)(name)(type);
  }

  /** A library's code for the member, and that of libraries which extend its class. */
  inLibraries(type: ts.Type, name: string, role: Role): LibraryFunction[] {
    const named = this.program.libraries.byName.get(name)?.filter((found) => found.role === role);
    if (!named?.length) return [];
    return this.types.presentPartsOf(type).flatMap((part) => {
      const declared = propertyOf(part, name)?.declarations ?? [];
      const overrides = ({ parent }: ts.Node): boolean =>
        ts.isClassLike(parent) && this.#ancestorsOf(parent).has(part.symbol);
      return named.filter(({ declaration }) => declared.includes(declaration) || overrides(declaration));
    });
  }

  readonly #onType = memoize((isExact: boolean) =>
    memoize((name: string) => memoize((type: ts.Type) => this.#search(type, name, isExact))),
  );

  #search(type: ts.Type, name: string, isExact: boolean): Match[] {
    return this.types.presentPartsOf(type).flatMap((part) => {
      if (part.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))
        return this.program.membersNamed(name).map((member): Match => ({ member, fit: "allowed" }));
      if (this.types.isPrimitive(part)) return [];
      const declared = new Set<ts.Node>(propertyOf(part, name)?.declarations);
      const matches: Match[] = [];
      for (const member of this.#shortlist(part, name, declared, isExact)) {
        const fit = declared.has(member) ? "declared" : this.#fitOf(member, part, declared, isExact);
        if (fit !== undefined) matches.push({ member, fit });
      }
      return matches;
    });
  }

  /** In a large project hundreds of members share a name. Trying each on each type would take quadratic time. */
  #shortlist(type: ts.Type, name: string, declared: Set<ts.Node>, isExact: boolean): readonly Member[] {
    const all = this.program.membersNamed(name);
    if (all.length < FEW_NAMESAKES) return all;
    const { positions, assignments } = this.#namesakes(name);
    const found = [...assignments, ...[...declared].filter((member) => positions.has(member))] as Member[];
    if (!isExact) {
      const byTrait = this.#namesakesByTrait(name);
      const having = (trait: Trait): readonly Member[] => byTrait.get(trait) ?? [];
      const rarest = this.#requiredBy(type)
        .map(having)
        .reduce((best, next) => (next.length < best.length ? next : best), all);
      for (const member of [...having(type.symbol), ...rarest]) found.push(member);
    }
    return [...new Set(found)].sort((a, b) => positions.get(a)! - positions.get(b)!);
  }

  readonly #namesakes = memoize((name: string) => {
    const all = this.program.membersNamed(name);
    return {
      positions: new Map<ts.Node, number>(all.map((member, position) => [member, position])),
      assignments: all.filter(ts.isBinaryExpression),
    };
  });

  readonly #namesakesByTrait = memoize((name: string) => {
    const byTrait = new Map<Trait, Member[]>();
    for (const member of this.program.membersNamed(name)) {
      if (ts.isBinaryExpression(member)) continue;
      const container = containerOf(member);
      const family = new Set([container]);
      for (const owner of family)
        if (ts.isClassLike(owner)) for (const subclass of this.#subclassesOf(owner)) family.add(subclass);
      const names = isStatic(member)
        ? this.#staticNamesOf(container)
        : [...family].flatMap((owner) => [...this.#namesOf(owner)]);
      const ancestors = ts.isClassLike(container) ? this.#ancestorsOf(container) : [];
      for (const trait of new Set<Trait>([...names, ...ancestors])) addTo(byTrait, trait, member);
    }
    return byTrait;
  });

  /** Undefined where the member cannot be meant. */
  #fitOf(member: Member, type: ts.Type, declared: Set<ts.Node>, isExact: boolean): Fit | undefined {
    if (ts.isBinaryExpression(member)) {
      const assigned = this.program.symbolOf(unwrap(member.left))?.declarations ?? [];
      return assigned.some((declaration) => declared.has(declaration)) ? "declared" : "allowed";
    }
    if (isExact) return undefined;
    const container = containerOf(member);
    const named = type.symbol?.valueDeclaration;
    const isClass = named !== undefined && (type.symbol.flags & ts.SymbolFlags.Class) !== 0;
    const derives = ts.isClassLike(container) && this.#ancestorsOf(container).has(type.symbol);
    if (derives && isStatic(member) === type.getConstructSignatures().length > 0) return "declared";
    if (!this.#hasShapeOf(container, isStatic(member), type)) return undefined;
    const isOfAnother = isClass || (named && ts.isObjectLiteralExpression(named));
    return isOfAnother ? "allowed" : "structural";
  }

  readonly #ancestorsOf = memoize((declaration: ts.ClassLikeDeclaration): ReadonlySet<ts.Symbol> => {
    const ancestors = new Set<ts.Symbol>();
    const classes = new Set([declaration]);
    for (const { heritageClauses = [] } of classes) {
      const types = heritageClauses.flatMap(({ types }) => types.map((clause) => this.program.typeOf(clause)));
      for (const { symbol } of types.flatMap((type) => (type.isIntersection() ? type.types : [type]))) {
        if (symbol) ancestors.add(symbol);
        if (symbol?.valueDeclaration && ts.isClassLike(symbol.valueDeclaration)) classes.add(symbol.valueDeclaration);
      }
    }
    return ancestors;
  });

  /** Goes by names alone, since assignability fails for generic classes. */
  #hasShapeOf(container: Container, isStaticSide: boolean, type: ts.Type): boolean {
    const names = isStaticSide ? this.#staticNamesOf(container) : this.#namesOf(container);
    if (this.#requiredBy(type).every((name) => names.has(name))) return true;
    // A base class may supply the method, and a subclass the rest of the shape.
    return (
      ts.isClassLike(container) &&
      !isStaticSide &&
      this.#subclassesOf(container).some((sub) => this.#hasShapeOf(sub, false, type))
    );
  }

  #typeOf(container: Container): ts.Type {
    return ts.isClassLike(container) ? this.types.instanceTypeOf(container) : this.program.typeOf(container);
  }

  readonly #namesOf = memoize((container: Container) => namesIn(this.#typeOf(container)));
  readonly #staticNamesOf = memoize((container: Container) =>
    namesIn(this.program.checker.getTypeOfSymbol(this.#typeOf(container).symbol)),
  );

  readonly #requiredBy = memoize((type: ts.Type) =>
    type.getProperties().flatMap(({ flags, escapedName }) => (flags & ts.SymbolFlags.Optional ? [] : [escapedName])),
  );

  readonly #subclassesOf = memoize(({ name }: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] =>
    (name ? this.program.referencesTo(name) : []).flatMap((reference) => {
      const subclass = ts.findAncestor(reference, ts.isClassLike);
      return subclass && subclass.name !== name && extendedBy(subclass) === reference ? [subclass] : [];
    }),
  );

  /** For each member of this name, the accesses that are likely to mean it. */
  readonly accessesNamed = memoize((name: string): ReadonlyMap<ts.Node, ts.MemberName[]> => {
    const accesses = new Map<ts.Node, ts.MemberName[]>();
    for (const use of this.program.identifiersNamed(name)) {
      if (!ts.isPropertyAccessExpression(use.parent) || use.parent.name.text !== name) continue;
      const likely = this.on(use.parent.expression, name).filter(({ fit }) => fit !== "allowed");
      for (const member of new Set(likely.map(({ member }) => member))) addTo(accesses, member, use);
    }
    return accesses;
  });
}

function containerOf(member: Member): Container {
  return (ts.isParameter(member) ? member.parent.parent : member.parent) as Container;
}

function namesIn(type: ts.Type): ReadonlySet<ts.__String> {
  return new Set(type.getProperties().map(({ escapedName }) => escapedName));
}

export function propertyOf(type: ts.Type, name: string): ts.Symbol | undefined {
  if (name.startsWith("@"))
    return type.getProperties().find(({ escapedName }) => String(escapedName).startsWith(`__${name}@`));
  return type.getProperty(name) ?? type.getProperties().find((property) => property.name === name);
}
