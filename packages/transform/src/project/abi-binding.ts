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
  const locals = new Set(bindings.elements.map(({ name }) => name.text));
  const numbered = numberFieldNames(tree, locals);
  const numbers = [...new Map(numbered.values())].map(
    ([constant, literal]) => `, ${constant} = ${NAMESPACE}.TM_NAME(${literal})`,
  );
  edited.appendLeft(declaration.end, ` const { ${names.join(", ")} } = ${NAMESPACE}${numbers.join("")};`);
  // A bundler's TypeScript loader may check this text.
  const types = bindings.elements.filter(({ isTypeOnly }) => isTypeOnly).map((type) => type.getText().slice(5));
  const from = declaration.moduleSpecifier.getText();
  if (types.length > 0) edited.appendLeft(declaration.end, ` import type { ${types.join(", ")} } from ${from};`);

  const copied = new Set<ts.Node>();
  walk(tree, (node) => {
    // Once a `catch` in a loop has run, V8 folds a module's constants only ahead of that loop. So they are copied there.
    if (!hasBody(node) || !ts.isBlock(node.body) || !contains(node.body, ts.isTryStatement)) return;
    const calls = ownCalls(node.body, locals);
    const used = new Set(
      calls.flatMap((call) => [call.expression.getText(), ...(numbered.get(call)?.slice(0, 1) ?? [])]),
    );
    const first = node.body.statements.find(
      (statement) => !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
    )!;
    if (used.size > 0)
      edited.appendLeft(
        first.getStart(),
        `const ${[...used].map((name) => `${name}${COPY_SUFFIX} = ${name}`).join(", ")}; `,
      );
    for (const call of calls) edited.appendLeft(call.expression.end, COPY_SUFFIX);
    for (const call of calls) copied.add(call);
  });
  for (const [call, [constant]] of numbered)
    edited.appendLeft(call.arguments[2].end, `, ${constant}${copied.has(call) ? COPY_SUFFIX : ""}`);
}

function isCallOf(node: ts.Node, names: ReadonlySet<string>): node is ts.CallExpression {
  return ts.isCallExpression(node) && ts.isIdentifier(node.expression) && names.has(node.expression.text);
}

/** Not those of nested functions, for which a copy would have to be captured. */
function ownCalls(body: ts.Block, names: ReadonlySet<string>): ts.CallExpression[] {
  const calls: ts.CallExpression[] = [];
  walk(body, (node) => {
    if (isCallOf(node, names)) calls.push(node);
    return !ts.isFunctionLike(node) && !ts.isClassLike(node);
  });
  return calls;
}

/** For each call of TM_REF_FIELD, the constant that is to hold the number of its field's name, and that name. */
function numberFieldNames(
  tree: ts.SourceFile,
  imported: ReadonlySet<string>,
): Map<ts.CallExpression, [constant: string, literal: string]> {
  const calls = new Map<ts.CallExpression, [string, string]>();
  const constants = new Map<string, string>();
  walk(tree, (node) => {
    if (!isCallOf(node, imported) || node.expression.getText() !== "TM_REF_FIELD" || node.arguments.length !== 3)
      return;
    if (!ts.isStringLiteral(node.arguments[1])) return;
    const literal = node.arguments[1].getText();
    if (!constants.has(literal)) constants.set(literal, `${NAMESPACE}${constants.size}`);
    calls.set(node, [constants.get(literal)!, literal]);
  });
  return calls;
}
