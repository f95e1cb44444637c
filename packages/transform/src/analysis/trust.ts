// The user's word that a function is safe in a block: a `@transactionSafe` tag, or an entry in the options.
import { ts } from "ts-morph";
import type { Origin } from "./origins.js";
import type { Program } from "./program.js";
import { isAccess, unwrap } from "./syntax.js";

/** `node` is a declaration, or an expression that names one. */
export function isTrusted(program: Program, node: ts.Node, origin?: Origin): boolean {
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

function hasTag(declaration: ts.Node): boolean {
  return ts.getJSDocTags(declaration).some(({ tagName }) => tagName.text === "transactionSafe");
}
