import { ts } from "ts-morph";

/** What a file's syntax says about it as a module. */
export interface ModuleSyntax {
  /** Of imports, re-exports, `import()` and `require()`. */
  readonly specifiers: ts.StringLiteralLike[];
  /** Sources named as in `new URL("./worker.ts", import.meta.url)`. */
  readonly sourceUrls: ts.StringLiteralLike[];
  /** It has `import.meta` or a top-level `await`. */
  needsEsm: boolean;
  /** It has `require`, `module`, `exports`, `__dirname`, `__filename`, `import =` or `export =`. */
  needsCommonJs: boolean;
}

const COMMONJS_NAMES = new Set(["require", "module", "exports", "__dirname", "__filename"]);

const scanned = new WeakMap<ts.SourceFile, ModuleSyntax>();

/** `file` must have parent pointers. */
export function scanModule(file: ts.SourceFile): ModuleSyntax {
  if (!scanned.has(file)) scanned.set(file, scan(file));
  return scanned.get(file)!;
}

function scan(file: ts.SourceFile): ModuleSyntax {
  const syntax: ModuleSyntax = { specifiers: [], sourceUrls: [], needsEsm: false, needsCommonJs: false };
  const used = new Set<string>();
  const declared = new Set<string>();
  // A queue, as generated code can nest deeper than the stack allows.
  const nodes: ts.Node[] = [file];
  for (const node of nodes) {
    if (ts.isStringLiteralLike(node)) {
      if (isSpecifier(node)) syntax.specifiers.push(node);
      else if (isSourceUrl(node)) syntax.sourceUrls.push(node);
    } else if (ts.isIdentifier(node) && COMMONJS_NAMES.has(node.text)) {
      if (isBinding(node)) declared.add(node.text);
      else if (isReference(node)) used.add(node.text);
    }
    syntax.needsEsm ||= isImportMeta(node) || (isAwait(node) && !ts.findAncestor(node, ts.isFunctionLike));
    syntax.needsCommonJs ||=
      ts.isExternalModuleReference(node) || (ts.isExportAssignment(node) && !!node.isExportEquals);
    ts.forEachChild(node, (child) => void nodes.push(child));
  }
  syntax.needsCommonJs ||= [...used].some((name) => !declared.has(name));
  return syntax;
}

export function parseModule(path: string, text: string): ts.SourceFile {
  return ts.createSourceFile(
    path,
    text,
    { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
    true,
  );
}

function isSpecifier(literal: ts.StringLiteralLike): boolean {
  const { parent } = literal;
  if (ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent)) return true;
  if (ts.isExternalModuleReference(parent) || ts.isImportTypeNode(parent.parent)) return true;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== literal) return false;
  return parent.expression.kind === ts.SyntaxKind.ImportKeyword || isNamed(parent.expression, "require");
}

function isSourceUrl({ parent, text }: ts.StringLiteralLike): boolean {
  if (!ts.isNewExpression(parent) || !isNamed(parent.expression, "URL")) return false;
  const base = parent.arguments?.[1];
  const fromThisFile = base !== undefined && ts.isPropertyAccessExpression(base) && isImportMeta(base.expression);
  return fromThisFile && /\.(?:[cm]?[jt]s|tsx)$/.test(text);
}

function isNamed(node: ts.Node, name: string): boolean {
  return ts.isIdentifier(node) && node.text === name;
}

function isImportMeta(node: ts.Node): boolean {
  return ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword;
}

function isAwait(node: ts.Node): boolean {
  if (ts.isVariableDeclarationList(node)) return (node.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.AwaitUsing;
  return ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier !== undefined);
}

function isBinding(name: ts.Identifier): boolean {
  const { parent } = name;
  const declares = [
    ts.isVariableDeclaration,
    ts.isParameter,
    ts.isBindingElement,
    ts.isFunctionDeclaration,
    ts.isImportClause,
    ts.isImportSpecifier,
    ts.isNamespaceImport,
  ].some((is) => is(parent));
  return declares && !isReference(name);
}

/** Not a property's or a declaration's name. */
function isReference(name: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node } = name.parent;
  return ts.isShorthandPropertyAssignment(parent) || (parent.name !== name && parent.propertyName !== name);
}
