// Which of the project's members an access can reach, given the type of its object.
import { ts } from "ts-morph";
import type { Member, Program } from "./program.js";
import { extendedBy, type SharedTypes } from "./shared-types.js";
import { isStatic, unwrap, writerOf } from "./syntax.js";

export interface Match {
  readonly member: Member;
  /** If not, the types allow it but nothing suggests it: it is instrumented, and not blamed. */
  readonly isLikely: boolean;
}

type Container = ts.ClassLikeDeclaration | ts.ObjectLiteralExpression;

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
      !this.program.referencesTo(variable.name).some(writerOf);
    return isFixed ? unwrap(variable.initializer) : node;
  }

  on(receiver: ts.Expression, name: string): Match[] {
    if (this.program.membersNamed(name).length === 0) return [];
    const creation = this.creationOf(receiver);
    const isExact =
      creation.kind === ts.SyntaxKind.SuperKeyword ||
      (ts.isNewExpression(creation) &&
        this.program.variableOf(unwrap(creation.expression)) === undefined &&
        ts.isIdentifier(creation.expression)) ||
      (ts.isObjectLiteralExpression(creation) && !creation.properties.some(ts.isSpreadAssignment));
    const matches = this.onType(this.program.typeOf(isExact ? creation : receiver), name, isExact);
    // What is assigned through the variable goes by the variable's own type.
    const assigned = isExact
      ? this.onType(this.program.typeOf(receiver), name).filter(({ member }) => ts.isBinaryExpression(member))
      : [];
    return [...matches, ...assigned];
  }

  onType(type: ts.Type, name: string, isExact: boolean = false): Match[] {
    const candidates = this.program.membersNamed(name);
    if (candidates.length === 0) return [];
    return this.types.presentPartsOf(type).flatMap((part) => {
      if (part.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))
        return candidates.map((member) => ({ member, isLikely: false }));
      if (this.types.isPrimitive(part)) return [];
      const declared = new Set<ts.Node>(propertyOf(part, name)?.declarations);
      return candidates.flatMap((member) => {
        const isLikely = declared.has(member) || this.#likelihood(member, part, declared, isExact);
        return isLikely === undefined ? [] : [{ member, isLikely }];
      });
    });
  }

  /** Undefined where the member cannot be meant. */
  #likelihood(member: Member, type: ts.Type, declared: Set<ts.Node>, isExact: boolean): boolean | undefined {
    if (ts.isBinaryExpression(member)) {
      return (
        this.program.symbolOf(unwrap(member.left))?.declarations?.some((declaration) => declared.has(declaration)) ??
        false
      );
    }
    if (isExact) return undefined;
    const container = (ts.isParameter(member) ? member.parent.parent : member.parent) as Container;
    const named = type.symbol?.valueDeclaration;
    const isClass = named !== undefined && (type.symbol.flags & ts.SymbolFlags.Class) !== 0;
    const isConstructor = type.getConstructSignatures().length > 0;
    if (
      ts.isClassLike(container) &&
      isStatic(member) === isConstructor &&
      this.#derivesFrom(container, type.symbol, new Set())
    )
      return true;
    if (!this.#hasShapeOf(container, isStatic(member), type)) return undefined;
    return !isClass && !(named && ts.isObjectLiteralExpression(named) && ts.isClassLike(container));
  }

  #derivesFrom(declaration: ts.ClassLikeDeclaration, ancestor: ts.Symbol | undefined, seen: Set<ts.Node>): boolean {
    if (seen.has(declaration)) return false;
    seen.add(declaration);
    return (declaration.heritageClauses ?? [])
      .flatMap(({ types }) => types.map((clause) => this.program.typeOf(clause)))
      .flatMap((type) => (type.isIntersection() ? type.types : [type]))
      .some(({ symbol }) => {
        const parent = symbol?.valueDeclaration;
        return (
          symbol !== undefined &&
          (symbol === ancestor ||
            (parent !== undefined && ts.isClassLike(parent) && this.#derivesFrom(parent, ancestor, seen)))
        );
      });
  }

  /** Goes by names alone, since assignability fails for generic classes. */
  #hasShapeOf(container: Container, isStaticSide: boolean, type: ts.Type): boolean {
    const { checker } = this.program;
    let own = ts.isClassLike(container) ? this.types.instanceTypeOf(container) : this.program.typeOf(container);
    if (isStaticSide) own = checker.getTypeOfSymbol(own.symbol);
    const names = new Set(own.getProperties().map(({ escapedName }) => escapedName));
    const hasAll = type
      .getProperties()
      .every(({ flags, escapedName }) => flags & ts.SymbolFlags.Optional || names.has(escapedName));
    // A base class may supply the method, and a subclass the rest of the shape.
    const isBase =
      !hasAll &&
      ts.isClassLike(container) &&
      !isStaticSide &&
      this.#subclassesOf(container).some((sub) => this.#hasShapeOf(sub, false, type));
    return hasAll || isBase;
  }

  #subclassesOf({ name }: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    return (name ? this.program.referencesTo(name) : []).flatMap((reference) => {
      const subclass = ts.findAncestor(reference, ts.isClassLike);
      return subclass && subclass.name !== name && extendedBy(subclass) === reference ? [subclass] : [];
    });
  }
}

export function propertyOf(type: ts.Type, name: string): ts.Symbol | undefined {
  if (name.startsWith("@"))
    return type.getProperties().find(({ escapedName }) => String(escapedName).startsWith(`__${name}@`));
  return type.getProperty(name) ?? type.getProperties().find((property) => property.name === name);
}
