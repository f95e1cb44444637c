// Where to look for calls that reach a block: a search backwards from the blocks, by names alone.
// It only saves following every call of the project. What it missed would run unmerged, and no less correctly.
import { ts } from "ts-morph";
import type { Callees } from "./callees.js";
import type { Program } from "./program.js";
import type { SharedTypes } from "./shared-types.js";
import { callTaking, isAccess, isAssignment, keyOf, unwrap } from "./syntax.js";
import type { Block } from "./units.js";

/** JavaScript calls these without naming them. */
const UNSPOKEN = /^(@|toString$|valueOf$|toJSON$|next$|return$)/;

/** Returns a test that passes each node which has a block in it, or a name that may lead to one. */
export function findLeads(
  blocks: readonly Block[],
  program: Program,
  types: SharedTypes,
  callees: Callees,
): (node: ts.Node) => boolean {
  const leads = new Set<ts.Node>(blocks.map(({ call }) => call));
  const names = new Set<string>();
  let isEverywhere = false;
  const addName = (name: string | undefined): void => {
    if (name === undefined || names.has(name)) return;
    names.add(name);
    isEverywhere ||= UNSPOKEN.test(name);
    for (const use of name === "default" ? defaultImportsOf(program) : []) leads.add(use);
    for (const use of program.identifiersNamed(name)) leads.add(use);
  };
  for (const [name, found] of program.libraries.byName)
    if (found.some(({ entry }) => entry.effects?.block)) addName(name);

  const holdsFunctions = (value: ts.Node): boolean =>
    ts.isArrayLiteralExpression(value) ||
    ts.isObjectLiteralExpression(value) ||
    types.mayBeCallable(program.typeOf(value));
  for (const node of leads) {
    if (ts.isSourceFile(node)) continue;
    const { parent } = node;
    leads.add(parent);
    if (ts.isFunctionLike(node) || ts.isImportSpecifier(node) || ts.isExportSpecifier(node) || ts.isImportClause(node))
      addName(keyOf(node));
    if (ts.isConstructorDeclaration(node) || ts.isPropertyDeclaration(node)) addName(keyOf(node.parent));
    if (ts.isExportAssignment(node) || ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Default)
      addName("default");
    if (ts.isHeritageClause(node)) addName(keyOf(node.parent));
    if (ts.isBindingElement(node)) addName(keyOf(node));
    if (!ts.isExpression(node)) continue;

    const call = callTaking(node);
    const isLooped = ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer);
    if (isLooped) addName(keyOf(parent.initializer.declarations[0]));
    const target = isAssignment(parent) && parent.right === node ? unwrap(parent.left) : undefined;
    const isStored = target !== undefined || (parent as ts.HasExpressionInitializer).initializer === node;
    if (!(call || isStored) || !holdsFunctions(unwrap(node))) continue;
    if (target) addName(ts.isIdentifier(target) ? target.text : isAccess(target) ? keyOf(target) : undefined);
    else if (isStored) addName(keyOf(parent as ts.NamedDeclaration));
    for (const callee of call ? callees.of(call.expression) : []) {
      const parameter = callee.kind === "unit" && callees.parametersOf(callee.unit)[call!.arguments!.indexOf(node)];
      if (parameter) addName(keyOf(parameter));
    }
  }
  return (node) => isEverywhere || leads.has(node);
}

function defaultImportsOf({ sources }: Program): ts.Node[] {
  return sources.flatMap(({ statements }) =>
    statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => importClause?.name ?? []),
  );
}
