// V8 loads and checks an imported function at every call, but folds a module's own constants into optimized code.
import type MagicString from "magic-string";
import { ts } from "ts-morph";
import { type ImportGraph, withImports } from "./import-graph.js";

const NAMESPACE = "TM$abi";

/** Rebinds what a module imports from "tstm/abi" as constants. */
export function bindAbiAsConstants(tree: ts.SourceFile, edited: MagicString, graph: ImportGraph, file: string): void {
  // In a cycle, a module's functions can be called before its constants exist.
  const imported = (graph[file] ?? []).map(([, target]) => target);
  if (withImports(graph, imported).includes(file) || tree.text.includes(NAMESPACE)) return;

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
}
