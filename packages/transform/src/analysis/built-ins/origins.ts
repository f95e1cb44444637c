// Where a function that the project does not define comes from.
import { builtinModules } from "node:module";
import { ts } from "ts-morph";
import type { Program } from "../program.js";
import { isAccess, keyOf, unwrap } from "../syntax.js";

export interface Origin {
  /** "language" is ECMAScript's own library; "host" is Node's or the browser's. */
  readonly source: "tstm" | "language" | "host" | "package";
  /** A module of Node's without its prefix, or a package. */
  readonly module: string | undefined;
  /** The class, interface or global object of which it is a member. */
  readonly owner: string | undefined;
  readonly name: string;
}

type Home = Omit<Origin, "name">;

const homes = new WeakMap<ts.Symbol, Home>();

const NODE_MODULES = new Set(builtinModules);

export function originOf(program: Program, callee: ts.Expression): Origin {
  const node = unwrap(callee);
  const symbol = program.symbolOf(node);
  if (!symbol?.declarations?.length) return originBySpelling(program, node);
  return originOfSymbol(program, symbol, (isAccess(node) ? keyOf(node) : undefined) ?? symbol.name);
}

/** The symbol must have a declaration. */
export function originOfSymbol(program: Program, symbol: ts.Symbol, name: string): Origin {
  if (!homes.has(symbol)) homes.set(symbol, homeOf(program, symbol.declarations!));
  const { source, module, owner } = homes.get(symbol)!;
  return { source, module, owner, name };
}

function homeOf(program: Program, declarations: readonly ts.Declaration[]): Home {
  const declaration = declarations.find((candidate) => sourceOf(program, candidate) === "language") ?? declarations[0];
  const source = sourceOf(program, declaration);
  const container = ts.findAncestor(
    declaration.parent,
    (outer) =>
      ts.isInterfaceDeclaration(outer) ||
      ts.isClassLike(outer) ||
      ts.isVariableDeclaration(outer) ||
      isNamespace(outer),
  );
  const ambientModule = ts.findAncestor(
    declaration,
    (outer) => ts.isModuleDeclaration(outer) && ts.isStringLiteral(outer.name),
  );
  const file = declaration.getSourceFile().fileName;
  return {
    source,
    module:
      (ambientModule as ts.ModuleDeclaration | undefined)?.name.text.replace(/^node:/, "") ??
      /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)/.exec(source === "package" ? file : "")?.[1],
    owner: container && keyOf(container as ts.NamedDeclaration),
  };
}

function isNamespace(node: ts.Node): boolean {
  return ts.isModuleDeclaration(node) && ts.isIdentifier(node.name) && !/^(global|NodeJS)$/.test(node.name.text);
}

export function sourceOf(program: Program, declaration: ts.Node): Origin["source"] {
  const file = declaration.getSourceFile().fileName;
  if (program.isRuntime(declaration)) return "tstm";
  if (/\/lib\.(dom|webworker|scripthost)[^/]*\.d\.ts$|\/(@types\/node|undici-types)\//.test(file)) return "host";
  return /\/lib\.(es|decorators)[^/]*\.d\.ts$/.test(file) ? "language" : "package";
}

/** Without type declarations, as when @types/node is not installed, the import or the global's name has to tell. */
function originBySpelling(program: Program, callee: ts.Expression): Origin {
  const names: string[] = [];
  let root = callee;
  for (; isAccess(root); root = unwrap(root.expression)) names.unshift(keyOf(root) ?? "?");
  const declaration = ts.isIdentifier(root) ? program.checker.getSymbolAtLocation(root)?.declarations?.[0] : undefined;
  const specifier = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
  if (specifier && ts.isStringLiteral(specifier)) {
    if (ts.isImportSpecifier(declaration!)) names.unshift((declaration.propertyName ?? declaration.name).text);
    const module = specifier.text.replace(/^node:/, "");
    const source = module !== specifier.text || NODE_MODULES.has(module) ? "host" : "package";
    return { source, module, owner: undefined, name: names.at(-1) ?? "default" };
  }
  const isGlobal = ts.isIdentifier(root) && declaration === undefined;
  if (isGlobal && root.getText() !== "globalThis") names.unshift(root.getText());
  return {
    source: isGlobal ? "host" : "package",
    module: undefined,
    owner: isGlobal && names.length > 1 ? names[0] : undefined,
    name: names.at(-1) ?? "?",
  };
}
