// The project's sources, and what their names refer to.
import { posix } from "node:path";
import { ts } from "ts-morph";
import type { CompilerOptions } from "../options.js";
import { indexOf, type Member } from "./file-index.js";
import { Libraries } from "./library/libraries.js";
import { addTo, hasModifier, lazy, memoize, writerOf } from "./syntax.js";

/** The part of ts-morph's Project that the compiler uses, which a plain program of TypeScript's can supply too. */
export interface Project {
  getTypeChecker(): { readonly compilerObject: ts.TypeChecker };
  getSourceFileOrThrow(path: string): { readonly compilerNode: ts.SourceFile };
  getProgram(): { readonly compilerObject: ts.Program };
  getCompilerOptions(): ts.CompilerOptions;
  getFileSystem(): { fileExistsSync(path: string): boolean; readFileSync(path: string): string };
  /** By default, all TypeScript outside node_modules. */
  compiles?(file: ts.SourceFile): boolean;
}

interface Package {
  readonly name: string;
  readonly folder: string;
}

export type { Member };

export class Program {
  readonly checker: ts.TypeChecker;
  /** Declaration files too. */
  readonly files: readonly ts.SourceFile[];
  readonly libraries: Libraries;
  /** Whether other programs may call its exports in their blocks, and hand it functions to run in its own. */
  readonly isLibrary: boolean;
  /** The files that tstm compiles. */
  readonly sources: readonly ts.SourceFile[];
  readonly #sourceSet: ReadonlySet<ts.SourceFile>;

  constructor(
    readonly project: Project,
    readonly options: CompilerOptions,
  ) {
    const { compilerObject } = project.getProgram();
    this.checker = project.getTypeChecker().compilerObject;
    const isOwn = ({ isDeclarationFile, fileName }: ts.SourceFile): boolean =>
      !isDeclarationFile && !/\/node_modules\/|\.json$/.test(fileName);
    this.files = compilerObject.getSourceFiles();
    this.sources = this.files.filter(project.compiles ?? isOwn);
    this.libraries = new Libraries(this.files);
    // Code that has never heard of tstm must not come to depend on it.
    this.isLibrary = options.library === "auto" ? this.sources.some(importsTstm) : options.library;
    this.#sourceSet = new Set(this.sources);
  }

  /** Whether the node is code of the project, and not a declaration of someone else's. */
  owns(node: ts.Node): boolean {
    if (!this.#sourceSet.has(node.getSourceFile())) return false;
    const isAmbient = (outer: ts.Node): boolean =>
      !ts.isPropertyDeclaration(outer) && hasModifier(outer, ts.SyntaxKind.DeclareKeyword);
    return ts.findAncestor(node, isAmbient) === undefined;
  }

  readonly packageOf: (folder: string) => Package | undefined = memoize((folder: string) => {
    const files = this.project.getFileSystem();
    const manifest = posix.join(folder, "package.json");
    if (!files.fileExistsSync(manifest)) {
      return posix.dirname(folder) === folder ? undefined : this.packageOf(posix.dirname(folder));
    }
    const name: unknown = ts.parseConfigFileTextToJson(manifest, files.readFileSync(manifest)).config?.name;
    return { name: typeof name === "string" ? name : "", folder };
  });

  readonly #isRuntimeFile = memoize(
    ({ fileName }: ts.SourceFile) =>
      fileName.includes("/packages/runtime/") && this.packageOf(posix.dirname(fileName))?.name === "tstm",
  );

  /** Whether tstm's own runtime declares this. */
  isRuntime(declaration: ts.Node | undefined): boolean {
    return declaration !== undefined && this.#isRuntimeFile(declaration.getSourceFile());
  }

  readonly typeOf = memoize((node: ts.Node): ts.Type => this.checker.getTypeAtLocation(node));

  /** What an identifier or an access refers to, through imports and re-exports. */
  readonly symbolOf = memoize((node: ts.Node): ts.Symbol | undefined => {
    const { checker } = this;
    const symbol =
      ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
        ? checker.getShorthandAssignmentValueSymbol(node.parent)
        : checker.getSymbolAtLocation(ts.isElementAccessExpression(node) ? node.argumentExpression : node);
    if (ts.isElementAccessExpression(node) && !ts.isStringLiteralLike(node.argumentExpression)) return undefined;
    return (
      symbol &&
      checker.getExportSymbolOfSymbol(symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
    );
  });

  /** The variable or parameter that an identifier names. */
  variableOf(node: ts.Node): ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement | undefined {
    const declaration = ts.isIdentifier(node) ? this.symbolOf(node)?.valueDeclaration : undefined;
    if (declaration === undefined || (ts.isPropertyAccessExpression(node.parent) && node.parent.name === node))
      return undefined;
    const isVariable =
      ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isBindingElement(declaration);
    return isVariable ? declaration : undefined;
  }

  identifiersIn(file: ts.SourceFile): ReadonlyMap<string, readonly ts.MemberName[]> {
    return indexOf(file).identifiers;
  }

  readonly #identifiers = lazy(() => {
    const byText = new Map<string, (readonly ts.MemberName[])[]>();
    for (const file of this.sources) for (const [text, names] of this.identifiersIn(file)) addTo(byText, text, names);
    return byText;
  });

  /** In all sources. */
  readonly identifiersNamed = memoize((text: string): ts.MemberName[] => this.#identifiers().get(text)?.flat() ?? []);

  /** For each declaration, the names that imports and exports give it. */
  readonly #aliases = lazy(() => {
    const names = new Map<ts.Node | undefined, string[]>();
    for (const file of this.sources)
      for (const name of indexOf(file).aliases) addTo(names, this.symbolOf(name)?.valueDeclaration, name.text);
    return names;
  });

  /** Every other identifier that refers to what `name` declares. */
  readonly referencesTo = memoize((name: ts.MemberName): ts.MemberName[] => {
    const declaration = name.parent;
    const target = ts.isParameter(declaration) ? declaration : this.symbolOf(name)?.valueDeclaration;
    const isMember = ts.isClassElement(declaration) || ts.isObjectLiteralElement(declaration);
    const scope = isMember ? undefined : ts.findAncestor(declaration.parent, ts.isFunctionLike);
    const refers = (node: ts.MemberName): boolean => node !== name && this.symbolOf(node)?.valueDeclaration === target;
    const namesakes = this.identifiersIn(name.getSourceFile()).get(name.text) ?? [];
    if (scope !== undefined)
      return namesakes.slice(firstFrom(scope.pos, namesakes), firstFrom(scope.end, namesakes)).filter(refers);
    const aliases = this.#aliases().get(target) ?? [];
    const travels =
      isMember || aliases.length > 0 || this.isExported(declaration) || !ts.isExternalModule(name.getSourceFile());
    const texts = [...new Set([name.text, ...aliases])];
    if (!travels) return namesakes.filter(refers);
    return texts.flatMap((text) => this.#byDeclaration(text).get(target) ?? []).filter((node) => node !== name);
  });

  /** The references that assign to what `name` declares. */
  readonly writesTo = memoize((name: ts.MemberName): ts.MemberName[] => this.referencesTo(name).filter(writerOf));

  readonly #byDeclaration = memoize((text: string) => {
    const names = new Map<ts.Node | undefined, ts.MemberName[]>();
    for (const name of this.identifiersNamed(text)) addTo(names, this.symbolOf(name)?.valueDeclaration, name);
    return names;
  });

  isExported(declaration: ts.Node): boolean {
    return (ts.getCombinedModifierFlags(declaration as ts.Declaration) & ts.ModifierFlags.Export) !== 0;
  }

  readonly #members = lazy(() => {
    const byName = new Map<string | undefined, Member[]>();
    for (const file of this.sources) for (const [name, member] of indexOf(file).members) addTo(byName, name, member);
    return byName;
  });

  /** Everything in the project that gives a property of this name a value. */
  membersNamed(name: string): readonly Member[] {
    return this.#members().get(name) ?? [];
  }

  readonly hasAccessorNamed = memoize((name: string): boolean => this.membersNamed(name).some(ts.isAccessor));
}

/** The index of the first of `nodes`, which are in source order, that starts at `position` or later. */
function firstFrom(position: number, nodes: readonly ts.Node[]): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodes[middle].pos < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

function importsTstm({ statements }: ts.SourceFile): boolean {
  return statements.some(
    (statement) =>
      (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) &&
      (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text === "tstm",
  );
}
