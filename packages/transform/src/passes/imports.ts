// Adds the import of "tstm/abi", and drops the imports of `atomic` and its kin that are no longer used.
import { ts } from "ts-morph";
import { callOf, expressionNamedBy, memoize } from "../analysis/syntax.js";
import { code, type Code, firstCharacterOf, isOriginal, joined } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";

const LINE_WIDTH = 110;

export const imports: Pass = {
  replace(node, emitter) {
    const bindings = ts.isImportDeclaration(node) ? node.importClause?.namedBindings : undefined;
    if (bindings === undefined || !ts.isImportDeclaration(node)) return undefined;
    const names = ts.isNamedImports(bindings) ? bindings.elements : [bindings];
    const kept = names.filter(({ name }) => !onlyNamesBlocks(name, emitter));
    if (kept.length === names.length) return undefined;

    const from = emitter.splice(node.moduleSpecifier.getStart(), node.end, []);
    const clause = [
      node.importClause!.name?.text,
      kept.length > 0
        ? code`{ ${joined(
            kept.map((name) => emitter.original(name)),
            ", ",
          )} }`
        : undefined,
    ];
    const parts = clause.filter((part) => part !== undefined);
    // The module still has to load, which an import of types alone would not make it do.
    const isLoadedAnyway = (node.moduleSpecifier as ts.StringLiteral).text === "tstm";
    const lines = [
      ...(parts.length > 0 ? [code`import ${joined(parts, ", ")} from ${from}`] : []),
      ...(isLoadedAnyway ? [] : [code`import ${from}`]),
    ];
    return joined(lines, "\n");
  },
};

function onlyNamesBlocks(name: ts.Identifier, { analysis: { addresses, program, units }, file }: Emitter): boolean {
  const alias = program.checker.getSymbolAtLocation(name);
  const uses = program
    .identifiersIn(file)
    .get(name.text)!
    .filter((use) => use !== name && expressionNamedBy(use) === use);
  const isCallee = (use: ts.Node): boolean => {
    const call = callOf(use) ?? (ts.isPropertyAccessExpression(use.parent) ? callOf(use.parent) : undefined);
    return call !== undefined && (units.blockAt(call) !== undefined || addresses.freesAddress(call));
  };
  const isOther = (use: ts.Node): boolean =>
    !ts.isShorthandPropertyAssignment(use.parent) &&
    !ts.isExportSpecifier(use.parent) &&
    program.checker.getSymbolAtLocation(use) !== alias;
  return uses.some(isCallee) && uses.every((use) => isCallee(use) || isOther(use));
}

/** The whole file, or undefined if nothing in it changes. */
export function emitFile(emitter: Emitter): Code | undefined {
  const { file } = emitter;
  const emitted = memoize((statement: ts.Node) => emitter.emit(statement));
  const part = (start: number, end: number): Code =>
    emitter.splice(
      start,
      end,
      file.statements.filter((statement) => statement.getStart() >= start && statement.end <= end),
      emitted,
    );
  if (isOriginal(part(0, file.text.length))) return undefined;
  if (emitter.imports.size === 0) return part(0, file.text.length);

  // Behind a leading import, or else before the first code, so that a file's header and directives stay first.
  const first = file.statements.find(
    (statement) => !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
  )!;
  const comment = ts.isImportDeclaration(first) ? ts.getTrailingCommentRanges(file.text, first.end)?.at(-1) : undefined;
  const at = ts.isImportDeclaration(first) ? (comment?.end ?? first.end) : first.getStart(file, true);
  const isFirstGone = firstCharacterOf(emitted(first), file.text) === "";
  const line = importOf(emitter);
  return [
    part(0, at),
    ts.isImportDeclaration(first) ? [isFirstGone && !comment ? "" : "\n", line] : [line, "\n"],
    part(at, file.text.length),
  ];
}

function importOf({ imports: names, analysis }: Emitter): string {
  const face = analysis.program.options.profiling ? "tstm/profile" : "tstm/abi";
  const specifiers = [...names]
    .sort()
    .map(([name, local]) => `${/[a-z]/.test(name) ? "type " : ""}${name}${local === name ? "" : ` as ${local}`}`);
  const oneLine = `import { ${specifiers.join(", ")} } from "${face}";`;
  if (oneLine.length <= LINE_WIDTH) return oneLine;
  const rows = [""];
  for (const specifier of specifiers) {
    if (rows.at(-1)!.length + specifier.length > LINE_WIDTH) rows.push("");
    rows[rows.length - 1] += ` ${specifier},`;
  }
  return `import {${rows.map((row) => `\n\t${row.trim()}`).join("")}\n} from "${face}";`;
}
