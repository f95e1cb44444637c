import { ts } from "ts-morph";
import type { LoadedProject } from "./load.js";

/** The names that an ES module may import from `file`. */
export function exportNames({ project }: LoadedProject, file: string): string[] {
  const checker = project.getTypeChecker().compilerObject;
  const module = checker.getSymbolAtLocation(project.getSourceFileOrThrow(file).compilerNode);
  if (!module) return [];
  const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
  const symbols = assigned ? checker.getTypeOfSymbol(assigned).getProperties() : checker.getExportsOfModule(module);
  return symbols.map(({ name }) => name);
}

/** The names in `export { ... }` lists that are types but do not say so. swc, which sees one file, would keep them. */
export function unmarkedTypeExports({ project }: LoadedProject, file: string): Set<string> {
  const checker = project.getTypeChecker().compilerObject;
  const types = exportSpecifiers(project.getSourceFileOrThrow(file).compilerNode).filter((specifier) => {
    const alias = checker.getSymbolAtLocation(specifier.name);
    const target = alias && alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    return target !== undefined && !checker.isUnknownSymbol(target) && !(target.flags & ts.SymbolFlags.Value);
  });
  return new Set(types.map(({ name }) => name.text));
}

/** Those not marked `type`. */
export function exportSpecifiers(file: ts.SourceFile): ts.ExportSpecifier[] {
  return file.statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ isTypeOnly, exportClause }) =>
      !isTypeOnly && exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : [],
    )
    .filter((specifier) => !specifier.isTypeOnly);
}
