// What an application can get hold of when this project is a library: its exports, and all that their types lead to.
import { ts } from "ts-morph";
import type { Program } from "../program.js";
import { addTo, isStatic, keyOf, lazy } from "../syntax.js";
import { keyOfDeclaration, memberKey, parameterKey, type Role } from "./summary.js";

/** Where a slot is declared, and its key there. No key leads to what lies in a type argument. */
interface Place {
  readonly file: ts.SourceFile;
  readonly key: string | undefined;
  readonly depth: number;
}

/** Something that an application can call. */
export type Slot = Place &
  (
    | { readonly kind: "declared"; readonly declaration: ts.Node }
    | { readonly kind: "member"; readonly owner: ts.Type; readonly name: string; readonly role: Role }
    | { readonly kind: "result"; readonly of: Slot }
  );

/** Of types without a name inside one another. Generic ones can go on for ever. */
const MAX_DEPTH = 6;

export class Surface {
  readonly slots: Slot[] = [];
  /** The keys of the members that an application can override, implement or assign. */
  readonly members = new Map<ts.Node, string[]>();
  readonly #declarations = new Set<ts.Node>();
  readonly #memberNames = new Set<string>();
  readonly #keyless = new Set<ts.Type>();

  constructor(private readonly program: Program) {
    for (const file of program.isLibrary ? program.sources : []) {
      const module = program.checker.getSymbolAtLocation(file);
      if (module) this.#addExportsOf(module);
    }
  }

  readonly #byFile = lazy(() => {
    const slots = new Map<ts.SourceFile, Slot[]>();
    for (const slot of this.slots) addTo(slots, slot.file, slot);
    return slots;
  });

  slotsIn(file: ts.SourceFile): readonly Slot[] {
    return this.#byFile().get(file) ?? [];
  }

  /** Whether an application can call what this declares, itself or as an override. */
  has(holder: ts.Node): boolean {
    if (this.#declarations.has(holder)) return true;
    const isMember = ts.isClassElement(holder) || ts.isObjectLiteralElement(holder);
    return isMember && !isPrivate(holder) && this.#memberNames.has(keyOf(holder) ?? "");
  }

  #addExportsOf(module: ts.Symbol): void {
    const { checker } = this.program;
    const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
    for (const symbol of assigned ? [assigned] : checker.getExportsOfModule(module))
      this.#addSymbol(symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  }

  #addSymbol(symbol: ts.Symbol): void {
    const { checker } = this.program;
    for (const declaration of symbol.declarations ?? []) {
      if (this.#declarations.has(declaration) || ts.isSourceFile(declaration) || !this.program.owns(declaration))
        continue;
      this.#declarations.add(declaration);
      const place = { file: declaration.getSourceFile(), key: keyOfDeclaration(declaration), depth: 0 };
      if (ts.isModuleDeclaration(declaration)) this.#addExportsOf(symbol);
      if (ts.isClassLike(declaration) || ts.isInterfaceDeclaration(declaration)) {
        this.#addContents(checker.getDeclaredTypeOfSymbol(symbol), place);
        const bases = (declaration.heritageClauses ?? []).flatMap(({ types }) => types);
        for (const base of bases) this.#addType(this.program.typeOf(base), { ...place, key: undefined });
      }
      if (ts.isTypeAliasDeclaration(declaration)) this.#addStructure(checker.getDeclaredTypeOfSymbol(symbol), place);
      if (declaration !== symbol.valueDeclaration || ts.isModuleDeclaration(declaration)) continue;
      const slot: Slot = { ...place, kind: "declared", declaration };
      const type = checker.getTypeOfSymbol(symbol);
      if (isCallable(type)) this.slots.push(slot);
      if (ts.isClassLike(declaration) || ts.isFunctionDeclaration(declaration)) this.#addContents(type, place, slot);
      else this.#addType(type, place, slot);
    }
  }

  /** `holder` is the slot that has a value of this type. */
  #addType(type: ts.Type, place: Place, holder?: Slot): void {
    if (type.aliasSymbol) this.#addSymbol(type.aliasSymbol);
    for (const argument of type.aliasTypeArguments ?? []) this.#addArgument(argument, place);
    this.#addStructure(type, type.aliasSymbol ? { ...place, key: undefined } : place, holder);
  }

  #addArgument(type: ts.Type, place: Place): void {
    this.#addType(type, { ...place, key: undefined, depth: place.depth + 1 });
  }

  #addStructure(type: ts.Type, place: Place, holder?: Slot): void {
    if (place.depth > MAX_DEPTH || (place.key === undefined && holder === undefined && this.#keyless.has(type))) return;
    if (place.key === undefined) this.#keyless.add(type);
    if (type.isUnionOrIntersection()) return type.types.forEach((part) => this.#addType(part, place, holder));
    if (type.isTypeParameter() && type.getConstraint()) return this.#addArgument(type.getConstraint()!, place);
    if (!(type.flags & ts.TypeFlags.Object)) return;
    if ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference)
      for (const argument of this.program.checker.getTypeArguments(type as ts.TypeReference))
        this.#addArgument(argument, place);

    const declaration = type.symbol?.declarations?.[0];
    if (declaration === undefined) return;
    const isNamed = ts.isClassLike(declaration) || ts.isInterfaceDeclaration(declaration);
    if (isNamed) this.#addSymbol(type.symbol);
    // A class inside a function is spelled out wherever it is used.
    const isSpelledOut = !isNamed || (keyOfDeclaration(declaration) === undefined && place.key !== undefined);
    if (isSpelledOut && this.program.owns(declaration))
      this.#addContents(type, { ...place, depth: place.depth + 1 }, holder);
  }

  #addContents(type: ts.Type, place: Place, holder?: Slot): void {
    const { checker } = this.program;
    const within = (extend: (key: string) => string): Place => ({ ...place, key: place.key && extend(place.key) });
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      signature.parameters.forEach((parameter, position) =>
        this.#addType(
          checker.getTypeOfSymbol(parameter),
          within((key) => parameterKey(key, position)),
        ),
      );
      const result = within((key) => `${key}()`);
      const slot: Slot | undefined =
        holder && isCallable(signature.getReturnType()) ? { ...result, kind: "result", of: holder } : undefined;
      if (slot) this.slots.push(slot);
      this.#addType(signature.getReturnType(), result, slot);
    }
    const named = type.symbol?.declarations?.find(
      (declaration) => ts.isClassDeclaration(declaration) || ts.isInterfaceDeclaration(declaration),
    );
    const isWhole = named === undefined || keyOfDeclaration(named) === undefined;
    for (const property of type.getProperties()) {
      // A named type's inherited members have the key of its base.
      const own = (property.declarations ?? []).filter(
        (member) => this.program.owns(member) && (isWhole || type.symbol.declarations!.includes(ownerOf(member))),
      );
      const name = own.length > 0 && !isPrivate(own[0]) ? keyOf(own[0]) : undefined;
      if (name !== undefined)
        this.#addMember(
          type,
          property,
          own,
          name,
          within((key) => memberKey(key, name, !isWhole && isStatic(own[0]))),
        );
    }
  }

  #addMember(owner: ts.Type, property: ts.Symbol, declarations: ts.Node[], name: string, place: Place): void {
    const type = this.program.checker.getTypeOfSymbol(property);
    const slotFor = (role: Role): Slot => ({
      ...place,
      key: place.key && place.key + role,
      kind: "member",
      owner,
      name,
      role,
    });
    const called = isCallable(type) ? slotFor("") : undefined;
    const hasAccessor = property.flags & ts.SymbolFlags.Accessor || this.program.hasAccessorNamed(name);
    this.slots.push(...(called ? [called] : []), ...(hasAccessor ? [slotFor(":get"), slotFor(":set")] : []));
    if (called) this.#memberNames.add(name);
    if (place.key !== undefined && (called || property.flags & ts.SymbolFlags.Accessor))
      for (const member of declarations) addTo(this.members, member, place.key);
    this.#addType(type, place, called);
  }
}

function isCallable(type: ts.Type): boolean {
  if (type.isUnion()) return type.types.some(isCallable);
  return type.getCallSignatures().length + type.getConstructSignatures().length > 0;
}

function ownerOf(member: ts.Node): ts.Declaration {
  return (ts.isParameter(member) ? member.parent.parent : member.parent) as ts.Declaration;
}

function isPrivate(member: ts.NamedDeclaration): boolean {
  const isHidden = member.name !== undefined && ts.isPrivateIdentifier(member.name);
  return isHidden || (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0;
}
