// The user's word that a function is safe in a block: a `@transactionSafe` tag, or an entry in the options.
import { ts } from "ts-morph";
import type { Origin } from "./built-ins/origins.js";
import type { Program } from "./program.js";
import { isAccess, isAssignment, isWrapper, unwrap } from "./syntax.js";

/** `node` is a declaration, or an expression that names one. */
export function isTrusted(program: Program, node: ts.Node, origin?: Origin): boolean {
  if (!trustsAnything(program)) return false;
  const name = ts.isExpression(node) ? unwrap(node) : node;
  if (!ts.isIdentifier(name) && !isAccess(name)) return hasTag(name);

  let root: ts.Expression = name;
  while (isAccess(root)) root = unwrap(root.expression);
  const [local] = program.checker.getSymbolAtLocation(root)?.declarations ?? [];
  const imported = ts.findAncestor(local, ts.isImportDeclaration);
  const declarations = [...(program.symbolOf(name)?.declarations ?? []), ...(imported ? [imported, local] : [])];
  if (declarations.some(hasTag)) return true;

  const modules = [origin?.module, imported && (imported.moduleSpecifier as ts.StringLiteral).text];
  const spellings = [
    name.getText(),
    ...modules.flatMap((module) => (module && origin ? [module, `${module}#${origin.name}`] : [])),
  ];
  return program.options.transactionSafe.some((entry) => spellings.includes(entry));
}

const trusting = new WeakMap<Program, boolean>();

function trustsAnything(program: Program): boolean {
  if (!trusting.has(program))
    trusting.set(program, program.options.transactionSafe.length > 0 || program.files.some(mentionsTag));
  return trusting.get(program)!;
}

const TAG = /\/\*\*(?:(?:(?!\*\/)[^])*?[\s*])?@transactionSafe(?![\w-])/;
const tagged = new WeakMap<ts.SourceFile, boolean>();

function mentionsTag(file: ts.SourceFile): boolean {
  if (!tagged.has(file)) tagged.set(file, file.text.includes("@transactionSafe"));
  return tagged.get(file)!;
}

/** Goes by the text, since tsc does not parse JSDoc. */
function hasTag(declaration: ts.Node): boolean {
  const file = declaration.getSourceFile();
  if (!mentionsTag(file) || declaration === file) return false;
  if (TAG.test(file.text.slice(declaration.pos, declaration.getStart()))) return true;
  return isDocumentedBy(declaration.parent, declaration) && hasTag(declaration.parent);
}

/** Whether a comment before `parent` speaks of `node`. */
function isDocumentedBy(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isVariableDeclarationList(parent)) return parent.declarations[0] === node;
  if (isAssignment(parent)) return parent.right === node;
  const isHolder = [
    ts.isVariableStatement,
    ts.isExportAssignment,
    ts.isExpressionStatement,
    ts.isReturnStatement,
    isWrapper,
  ];
  return isHolder.some((is) => is(parent)) || (parent as ts.HasInitializer).initializer === node;
}
