import { ts } from "ts-morph";
import type { Emitter } from "../../emit/emitter.js";
import { type Edit, insertion, literalIn } from "./edits.js";

const NAME = "afterCommit";

/** What `afterCommit` is called at a place, and the edits that make it so. */
export function importAfterCommit(place: ts.Node, emitter: Emitter): { name: string; edits: Edit[] } {
  const { file, layout } = emitter;
  const known = importedName(place, emitter);
  if (known) return { name: known, edits: [] };
  const name = emitter.unusedName(NAME);
  const specifier = name === NAME ? NAME : `${NAME} as ${name}`;
  const imports = file.statements.filter(ts.isImportDeclaration);

  for (const { moduleSpecifier, importClause } of imports) {
    const bindings = importClause?.namedBindings;
    const first = bindings && ts.isNamedImports(bindings) ? bindings.elements.at(0) : undefined;
    if (
      !first ||
      (moduleSpecifier as ts.StringLiteral).text !== "tstm" ||
      ts.isTypeOnlyImportDeclaration(importClause!)
    )
      continue;
    const start = first.getStart();
    const gap = layout.startsLine(start) ? layout.newline + layout.indentAt(start) : " ";
    return { name, edits: [insertion(start, `${specifier},${gap}`)] };
  }

  const line = `import { ${specifier} } from ${literalIn(file, "tstm")};`;
  const last = imports.findLast(({ end }) => end <= place.pos);
  if (last) {
    const end = ts.getTrailingCommentRanges(file.text, last.end)?.at(-1)?.end ?? last.end;
    return { name, edits: [insertion(end, layout.newline + line)] };
  }
  const isDirective = (node: ts.Node): boolean => ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
  const start = file.statements.find((statement) => !isDirective(statement))!.getStart(file, true);
  return { name, edits: [insertion(start, line + layout.newline + layout.newline)] };
}

/** By name or through a namespace, from tstm or from a module that passes it on. */
function importedName(place: ts.Node, { analysis: { program } }: Emitter): string | undefined {
  const { checker } = program;
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isWanted = (symbol: ts.Symbol | undefined): boolean =>
    symbol !== undefined && resolved(symbol).name === NAME && program.isRuntime(resolved(symbol).valueDeclaration);

  for (const alias of checker.getSymbolsInScope(place, ts.SymbolFlags.Alias)) {
    const isHidden = checker.resolveName(alias.name, place, ts.SymbolFlags.Value, false) !== alias;
    if (isHidden || alias.declarations?.some(ts.isTypeOnlyImportDeclaration)) continue;
    if (isWanted(alias)) return alias.name;
    const target = resolved(alias);
    if (target.flags & ts.SymbolFlags.ValueModule && isWanted(checker.tryGetMemberInModuleExports(NAME, target)))
      return `${alias.name}.${NAME}`;
  }
  return undefined;
}
