// V8 loads and checks an imported function at every call, but folds a module's own constants into optimized code.
import type MagicString from "magic-string";
import { ts } from "ts-morph";
import { contains, hasBody, walk } from "../analysis/syntax.js";
import { type ImportGraph, withImports } from "./import-graph.js";

const COPY_SUFFIX = "$abi";
const NAMESPACE = `TM${COPY_SUFFIX}`;

/** Rebinds what a module imports from "tstm/abi" as constants. */
export function bindAbiAsConstants(tree: ts.SourceFile, edited: MagicString, graph: ImportGraph, file: string): void {
  // In a cycle, a module's functions can be called before its constants exist.
  const imported = (graph[file] ?? []).map(([, target]) => target);
  if (withImports(graph, imported).includes(file) || tree.text.includes(COPY_SUFFIX)) return;

  const index = tree.statements.findIndex(
    (statement) =>
      ts.isImportDeclaration(statement) &&
      /^tstm\/(abi|profile)$/.test((statement.moduleSpecifier as ts.StringLiteral).text),
  );
  if (index < 0 || !tree.statements.slice(0, index).every(ts.isImportDeclaration)) return;
  const declaration = tree.statements[index] as ts.ImportDeclaration;
  const bindings = declaration.importClause?.namedBindings;
  if (
    !declaration.getText().endsWith(";") ||
    bindings === undefined ||
    !ts.isNamedImports(bindings) ||
    ts.isTypeOnlyImportDeclaration(declaration.importClause!)
  )
    return;

  const names = bindings.elements
    .filter(({ isTypeOnly }) => !isTypeOnly)
    .map(({ propertyName, name }) => (propertyName ? `${propertyName.getText()}: ${name.text}` : name.text));
  edited.update(bindings.getStart(), bindings.end, `* as ${NAMESPACE}`);
  edited.appendLeft(declaration.end, ` const { ${names.join(", ")} } = ${NAMESPACE};`);

  const locals = new Set(bindings.elements.map(({ name }) => name.text));
  walk(tree, (node) => void (hasBody(node) && ts.isBlock(node.body) && copyIntoFunction(node.body, locals, edited)));
}

/** Once a `catch` in a loop has run, V8 folds a module's constants only ahead of that loop. So they are copied there. */
function copyIntoFunction(body: ts.Block, names: ReadonlySet<string>, edited: MagicString): void {
  if (!contains(body, ts.isTryStatement)) return;
  const used = new Set<string>();
  walk(body, (node) => {
    if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && names.has(node.expression.text)) {
      used.add(node.expression.text);
      edited.appendLeft(node.expression.end, COPY_SUFFIX);
    }
    return !ts.isFunctionLike(node) && !ts.isClassLike(node);
  });
  const copies = [...used].map((name) => `${name}${COPY_SUFFIX} = ${name}`);
  const first = body.statements.find(
    (statement) => !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
  );
  if (copies.length > 0) edited.appendLeft(first!.getStart(), `const ${copies.join(", ")}; `);
}
