// Which types live in shared memory, and which accesses reach it.
import { ts } from "ts-morph";
import type { Program } from "./program.js";
import { type Access, hasModifier, isAccess, isStatic, keyOf, memoize } from "./syntax.js";

const { TypeFlags, SyntaxKind } = ts;
const NULLISH = TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void;
export const PRIMITIVE =
  NULLISH | TypeFlags.NumberLike | TypeFlags.BigIntLike | TypeFlags.StringLike | TypeFlags.BooleanLike;
const UNCHECKED = TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Never;

export type Field = ts.PropertyDeclaration | ts.ParameterDeclaration;

/** An access that compiles to a barrier. */
export type SharedAccess = { readonly node: Access } & (
  | { readonly kind: "field"; readonly name: string; readonly slot: number; readonly privateMember?: ts.ClassElement }
  | { readonly kind: "element"; readonly index: ts.Expression }
  | { readonly kind: "length" }
);

export class SharedTypes {
  constructor(private readonly program: Program) {}

  /** The members of a union, with each type parameter replaced by its bound. */
  readonly partsOf = memoize((type: ts.Type): readonly ts.Type[] => {
    const bound =
      type.flags & TypeFlags.Instantiable ? (this.program.checker.getBaseConstraintOfType(type) ?? type) : type;
    return bound.isUnion() ? bound.types.flatMap((part) => this.partsOf(part)) : [bound];
  });

  readonly presentPartsOf = memoize((type: ts.Type): readonly ts.Type[] =>
    this.partsOf(type).filter(({ flags }) => (flags & NULLISH) === 0),
  );

  readonly #hasBrand = memoize((type: ts.Type) =>
    this.program.isRuntime(type.getProperty("sharedBrand")?.valueDeclaration),
  );

  /** A shared object, or else null or undefined. */
  isShared(type: ts.Type): boolean {
    const parts = this.presentPartsOf(type);
    return parts.length > 0 && parts.every(this.#hasBrand);
  }

  mayBeShared(type: ts.Type): boolean {
    return this.partsOf(type).some(this.#hasBrand);
  }

  /** What a reference in address form can stand for. */
  isSharedOrNullish(type: ts.Type): boolean {
    return this.presentPartsOf(type).every(this.#hasBrand);
  }

  isSharedArray(type: ts.Type): boolean {
    const isArray = (part: ts.Type): boolean => this.program.isRuntime(part.getProperty("length")?.valueDeclaration);
    return this.isShared(type) && this.presentPartsOf(type).every(isArray);
  }

  isPrimitive(type: ts.Type): boolean {
    return this.#every(type, PRIMITIVE | TypeFlags.Never);
  }

  isNumber(type: ts.Type): boolean {
    return this.#every(type, TypeFlags.NumberLike);
  }

  isBoolean(type: ts.Type): boolean {
    return this.#every(type, TypeFlags.BooleanLike);
  }

  mayBeNumber(type: ts.Type): boolean {
    return this.partsOf(type).some(
      (part) => this.isNumber(part) || (part.flags & (UNCHECKED | TypeFlags.TypeParameter)) !== 0,
    );
  }

  isCallable(type: ts.Type): boolean {
    return this.partsOf(type).some(
      (part) => part.getCallSignatures().length + part.getConstructSignatures().length > 0,
    );
  }

  mayBeCallable(type: ts.Type): boolean {
    const isOpen = ({ flags, symbol }: ts.Type): boolean =>
      (flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0 || symbol?.name === "Function";
    return this.isCallable(type) || this.partsOf(type).some(isOpen);
  }

  #every(type: ts.Type, flags: ts.TypeFlags): boolean {
    const fits = (part: ts.Type): boolean =>
      part.isIntersection() ? part.types.some(fits) : (part.flags & flags) !== 0;
    return this.partsOf(type).every(fits);
  }

  /** The part of `type` that shared memory cannot hold. What the types leave open is checked at run time. */
  unshareablePartOf(type: ts.Type): ts.Type | undefined {
    return this.partsOf(type).find(
      (part) =>
        !this.isPrimitive(part) && !this.#hasBrand(part) && (part.flags & (UNCHECKED | TypeFlags.Instantiable)) === 0,
    );
  }

  instanceTypeOf(declaration: ts.ClassLikeDeclaration): ts.Type {
    const { checker } = this.program;
    const type = this.program.typeOf(declaration);
    // A mixin's class is an intersection with its parameter.
    const symbol = (type.isIntersection() ? type.types : [type]).find(
      (part) => part.symbol?.valueDeclaration === declaration,
    )?.symbol;
    return symbol ? checker.getDeclaredTypeOfSymbol(symbol) : type;
  }

  isSharedClass(node: ts.Node): node is ts.ClassLikeDeclaration {
    return ts.isClassLike(node) && node.heritageClauses !== undefined && this.#hasBrand(this.instanceTypeOf(node));
  }

  baseOf(declaration: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration | undefined {
    const base = extendedBy(declaration) && this.program.typeOf(extendedBy(declaration)!).symbol?.valueDeclaration;
    return base && base !== declaration && ts.isClassLike(base) ? base : undefined;
  }

  /** If so, no code runs on a new object before the class's own does. */
  extendsSharedItself(declaration: ts.ClassLikeDeclaration): boolean {
    const base = this.baseOf(declaration);
    return this.program.isRuntime(base) && base?.name?.text === "Shared";
  }

  /** The class's own fields, in the order in which JavaScript defines them. */
  fieldsOf(declaration: ts.ClassLikeDeclaration): Field[] {
    const parameters = constructorOf(declaration)?.parameters ?? [];
    const isField = (member: ts.ClassElement): member is ts.PropertyDeclaration =>
      ts.isPropertyDeclaration(member) &&
      !isStatic(member) &&
      !hasModifier(member, SyntaxKind.AbstractKeyword) &&
      !isTypeOnly(member);
    return [
      ...parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, parameter.parent)),
      ...declaration.members.filter(isField),
    ];
  }

  /** The name under which a member is stored. A `#private` one gets its class's name before it. */
  storedNameOf(member: ts.NamedDeclaration): string | undefined {
    if (!member.name || !ts.isPrivateIdentifier(member.name)) return keyOf(member);
    return this.privatePrefixOf(member.parent as ts.ClassLikeDeclaration) + member.name.text;
  }

  privatePrefixOf(owner: ts.ClassLikeDeclaration): string {
    const namesakes = this.#ancestryOf(owner).filter(({ name }) => name?.text === owner.name?.text).length;
    return `${owner.name?.text ?? "class"}${namesakes > 1 ? namesakes : ""}`;
  }

  #ancestryOf(declaration: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const line = [declaration];
    for (let base; (base = this.baseOf(line[0])) && !line.includes(base);) line.unshift(base);
    return line;
  }

  /** The `#private` members of the class's objects. An accessor or an overloaded method counts once. */
  privateMembersOf({ members }: ts.ClassLikeDeclaration): ts.ClassElement[] {
    return members.filter(
      (member) =>
        member.name && ts.isPrivateIdentifier(member.name) && !isStatic(member) && memberNamed(member.name) === member,
    );
  }

  /** The member that a `#private` name means, if it belongs to shared objects. Its uses reach no state of the thread's own. */
  privateMemberNamed(name: ts.Node): ts.ClassElement | undefined {
    const member = ts.isPrivateIdentifier(name) ? memberNamed(name) : undefined;
    return member && !isStatic(member) && this.isSharedClass(member.parent) ? member : undefined;
  }

  /** As the runtime assigns them. Only a hint: the barriers check it against the object's class. */
  readonly slotsOf = memoize((declaration: ts.ClassLikeDeclaration): (string | undefined)[] => {
    return [undefined, ...new Set(this.#ancestryOf(declaration).flatMap((owner) => this.ownSlotsOf(owner)))];
  });

  ownSlotsOf(owner: ts.ClassLikeDeclaration): readonly (string | undefined)[] {
    if (this.program.isRuntime(owner)) return [];
    const fields = this.fieldsOf(owner);
    const ordered = [...fields.filter((field) => !isHidden(field)), ...fields.filter(isHidden)];
    return this.program.libraries.at(owner)?.entry.fields ?? ordered.map((field) => this.storedNameOf(field));
  }

  /** The declaration of the shared field that an access names. */
  fieldAt(node: Access): Field | undefined {
    if (isPrivateAccess(node)) {
      const member = this.privateMemberNamed(node.name);
      return member && ts.isPropertyDeclaration(member) ? member : undefined;
    }
    if (!this.isShared(this.program.typeOf(node.expression))) return undefined;
    const declarations = this.program.symbolOf(node)?.declarations ?? [];
    const isField = (declaration: ts.Node): boolean =>
      (ts.isPropertyDeclaration(declaration) || ts.isParameter(declaration)) && !this.program.isRuntime(declaration);
    return declarations.length > 0 && declarations.every(isField) ? (declarations[0] as Field) : undefined;
  }

  accessAt(node: ts.Node): SharedAccess | undefined {
    return isAccess(node) ? this.#accessAt(node) : undefined;
  }

  readonly #accessAt = memoize((node: Access): SharedAccess | undefined => {
    if (ts.isOptionalChain(node) || node.expression.kind === SyntaxKind.SuperKeyword) return undefined;
    const field = this.fieldAt(node);
    const name = field && this.storedNameOf(field);
    if (field && name !== undefined) {
      const slot = this.slotsOf(ts.findAncestor(field, ts.isClassLike)!).indexOf(name);
      const privateMember = isHidden(field) ? (field as ts.PropertyDeclaration) : undefined;
      return { kind: "field", node, name, slot: Math.max(slot, 0), privateMember };
    }
    if (!this.isSharedArray(this.program.typeOf(node.expression))) return undefined;
    if (keyOf(node) === "length") return { kind: "length", node };
    const isIndexed = ts.isElementAccessExpression(node) && this.isNumber(this.program.typeOf(node.argumentExpression));
    return isIndexed ? { kind: "element", node, index: node.argumentExpression } : undefined;
  });

  /** An access whose object may be shared, whatever the property is. */
  isOnShared(node: ts.Node): node is Access {
    if (!isAccess(node) || node.expression.kind === SyntaxKind.SuperKeyword) return false;
    if (isPrivateAccess(node)) return this.privateMemberNamed(node.name) !== undefined;
    return this.mayBeShared(this.program.typeOf((node as Access).expression));
  }
}

function isPrivateAccess(node: Access): node is ts.PropertyAccessExpression & { readonly name: ts.PrivateIdentifier } {
  return ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name);
}

/** A class's private names are in scope between its braces, and so not in what it extends. */
function memberNamed(name: ts.PrivateIdentifier): ts.ClassElement | undefined {
  for (let node: ts.Node = name; node.parent; node = node.parent) {
    if (!ts.isClassElement(node) || !ts.isClassLike(node.parent)) continue;
    const member = node.parent.members.find(
      (each) => each.name && ts.isPrivateIdentifier(each.name) && each.name.text === name.text,
    );
    if (member) return member;
  }
  return undefined;
}

/** `declare [symbol]: T` only gives the class's type a member, as compiled code does for its private names. */
function isTypeOnly(member: ts.PropertyDeclaration): boolean {
  return hasModifier(member, SyntaxKind.DeclareKeyword) && keyOf(member) === undefined;
}

export function isHidden(field: Field): boolean {
  return ts.isPrivateIdentifier(field.name);
}

export function extendedBy(declaration: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return declaration.heritageClauses?.find(({ token }) => token === SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
}

export function constructorOf(declaration: ts.ClassLikeDeclaration): ts.ConstructorDeclaration | undefined {
  return declaration.members.filter(ts.isConstructorDeclaration).find(({ body }) => body !== undefined);
}
