// Which files can have anything to do with tstm. Most of a large project has not, and is spared the analysis.
import { ts } from "ts-morph";
import { sourceOf } from "./built-ins/origins.js";
import type { Program } from "./program.js";
import { PRIMITIVE, type SharedTypes } from "./shared-types.js";
import { addTo, contains, lazy, memoize } from "./syntax.js";

/** What TypeScript has collected of a file. */
interface Links {
  readonly imports: readonly ts.StringLiteralLike[];
  readonly moduleAugmentations: readonly ts.Node[];
}

/** Of objects and functions inside one another, when looking for tstm's types. */
const MAX_DEPTH = 3;

export class Relevance {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
  ) {}

  readonly #importers = lazy(() => {
    const importers = new Map<ts.SourceFile, { file: ts.SourceFile; specifier: ts.Node }[]>();
    for (const file of this.program.files) {
      for (const specifier of (file as ts.SourceFile & Links).imports) {
        const declarations = this.program.checker.getSymbolAtLocation(specifier)?.declarations ?? [];
        for (const declaration of declarations) addTo(importers, declaration.getSourceFile(), { file, specifier });
      }
    }
    return importers;
  });

  /** The files that can name one of tstm's types. */
  readonly #seeingRuntime = lazy((): ReadonlySet<ts.SourceFile> => {
    const files = new Set(this.program.files.filter((file) => this.program.isRuntime(file)));
    for (const file of files) {
      if (!this.program.isRuntime(file) && reachesBeyondImporters(file)) return new Set(this.program.files);
      for (const importer of this.#importers().get(file) ?? [])
        if (!files.has(importer.file) && !this.#importsPlainThings(importer.specifier)) files.add(importer.file);
    }
    return files;
  });

  /** If not, nothing in the file has one of tstm's types. */
  seesRuntime(node: ts.Node): boolean {
    return this.#seeingRuntime().has(node.getSourceFile());
  }

  #importsPlainThings({ parent }: ts.Node): boolean {
    const { checker } = this.program;
    const clause = ts.isImportDeclaration(parent) ? parent.importClause : undefined;
    if (!clause?.namedBindings || clause.name || !ts.isNamedImports(clause.namedBindings)) return false;
    return clause.namedBindings.elements.every(({ name }) => {
      const symbol = this.program.symbolOf(name);
      if (symbol === undefined || symbol.flags & ts.SymbolFlags.Module) return false;
      const types = [checker.getTypeOfSymbol(symbol), checker.getDeclaredTypeOfSymbol(symbol)];
      return types.every((type) => this.#isPlain(type, MAX_DEPTH));
    });
  }

  /** Whether it is certain that nothing which can be had from a value of this type is tstm's. */
  #isPlain(type: ts.Type, depth: number): boolean {
    const { checker } = this.program;
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | PRIMITIVE)) return true;
    if (type.isUnionOrIntersection()) return type.types.every((part) => this.#isPlain(part, depth));
    if (depth === 0 || !(type.flags & ts.TypeFlags.Object) || this.#isTstm(type)) return false;
    const isPlain = (inner: ts.Type | undefined): boolean => inner === undefined || this.#isPlain(inner, depth - 1);
    const holdsPlain = (symbol: ts.Symbol): boolean => isPlain(checker.getTypeOfSymbol(symbol));
    const declaration = type.symbol?.declarations?.[0];
    const isBuiltIn =
      declaration && ts.isInterfaceDeclaration(declaration) && sourceOf(this.program, declaration) === "language";
    if (isBuiltIn || checker.isTupleType(type)) {
      const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
      return !isReference || checker.getTypeArguments(type as ts.TypeReference).every(isPlain);
    }
    const isPlainSignature = (signature: ts.Signature): boolean =>
      signature.typeParameters === undefined &&
      signature.thisParameter === undefined &&
      signature.parameters.every(holdsPlain) &&
      isPlain(signature.getReturnType()) &&
      isPlain(checker.getTypePredicateOfSignature(signature)?.type);
    return (
      [...type.getCallSignatures(), ...type.getConstructSignatures()].every(isPlainSignature) &&
      checker.getIndexInfosOfType(type).every((index) => isPlain(index.type)) &&
      type.getProperties().every(holdsPlain)
    );
  }

  /** Whether something in a file or a statement may be a shared object, a shared class, or one of tstm's functions. */
  readonly usesTstm = memoize((root: ts.Node): boolean => {
    if (!this.seesRuntime(root)) return false;
    if (ts.isSourceFile(root)) return root.statements.some(this.usesTstm);
    const isTstm = (node: ts.Node): boolean =>
      ts.isClassLike(node)
        ? this.types.isSharedClass(node)
        : mayBeObject(node) && this.#isTstm(this.program.typeOf(node));
    return contains(root, isTstm, () => true);
  });

  readonly #isTstm = memoize(
    (type: ts.Type): boolean =>
      this.types.mayBeShared(type) ||
      this.types.partsOf(type).some(({ symbol }) => this.program.isRuntime(symbol?.valueDeclaration)),
  );
}

function reachesBeyondImporters(file: ts.SourceFile): boolean {
  const { moduleAugmentations } = file as ts.SourceFile & Links;
  return (
    !ts.isExternalModule(file) ||
    moduleAugmentations.length > 0 ||
    file.statements.some(ts.isNamespaceExportDeclaration)
  );
}

/** Leaves out what is no value, what is certainly none of tstm's, and what has the type of one of its parts. */
function mayBeObject(node: ts.Node): boolean {
  if (ts.isIdentifier(node)) {
    const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node } = node.parent;
    if (ts.isShorthandPropertyAssignment(parent)) return true;
    return parent.name !== node && parent.propertyName !== node && !ts.isTypeReferenceNode(parent);
  }
  if (!ts.isExpression(node) || ts.isLiteralExpression(node)) return false;
  return !PLAIN_KINDS.has(node.kind);
}

const { SyntaxKind } = ts;
const PLAIN_KINDS = new Set([
  SyntaxKind.ArrowFunction,
  SyntaxKind.FunctionExpression,
  SyntaxKind.ArrayLiteralExpression,
  SyntaxKind.ObjectLiteralExpression,
  SyntaxKind.TemplateExpression,
  SyntaxKind.BinaryExpression,
  SyntaxKind.ConditionalExpression,
  SyntaxKind.PrefixUnaryExpression,
  SyntaxKind.PostfixUnaryExpression,
  SyntaxKind.ParenthesizedExpression,
  SyntaxKind.SpreadElement,
]);
