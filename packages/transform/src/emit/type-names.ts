// Spells types out, so that compiled code keeps the types, narrowing included, that the original had.
import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import type { SharedAccess } from "../analysis/shared-types.js";
import { unwrap } from "../analysis/syntax.js";
import { quoted } from "./code.js";
import type { PrivateKeys } from "./private-keys.js";

const { TypeFlags, SymbolFlags } = ts;
const SPELLED_OUT =
  TypeFlags.Any |
  TypeFlags.Unknown |
  TypeFlags.Never |
  TypeFlags.VoidLike |
  TypeFlags.Null |
  TypeFlags.NumberLike |
  TypeFlags.BigIntLike |
  TypeFlags.StringLike;
const MAX_DEPTH = 8;

export class TypeNames {
  constructor(
    private readonly analysis: Analysis,
    private readonly privateKeys: PrivateKeys,
  ) {}

  /** The type that the expression has where it stands. */
  ofExpression(expression: ts.Expression): string {
    return this.#ofExpression(expression) ?? "any";
  }

  ofType(type: ts.Type, at: ts.Node): string {
    return this.#spell(type, at, 0) ?? "any";
  }

  /** A class that its module does not export is reached through the thing that holds it. */
  #ofExpression(expression: ts.Expression): string | undefined {
    const { program, types, addresses } = this.analysis;
    const type = program.typeOf(expression);
    const spelled = this.#spell(type, expression, 0);
    const node = unwrap(expression);
    if (spelled !== undefined) return spelled;

    const access = types.accessAt(node);
    const holder = access && this.#ofExpression(access.node.expression);
    const source = program.variableOf(node)?.initializer;
    let declared: string | undefined;
    if (access && holder) declared = `NonNullable<${holder}>[${this.#keyTypeOf(access)}]`;
    else if (ts.isIdentifier(node) && !addresses.yieldsAddress(node)) declared = `typeof ${node.text}`;
    else if (source && source.end <= node.pos) declared = this.#ofExpression(source);
    const isNullable = types.presentPartsOf(type).length < types.partsOf(type).length;
    return declared && !isNullable ? `NonNullable<${declared}>` : declared;
  }

  #keyTypeOf(access: SharedAccess): string {
    if (access.kind !== "field") return "number";
    return access.privateMember ? `typeof ${this.privateKeys.of(access.privateMember)}` : quoted(access.name);
  }

  #spell(type: ts.Type, at: ts.Node, depth: number): string | undefined {
    const { checker } = this.analysis.program;
    if (depth > MAX_DEPTH) return undefined;
    const all = (parts: readonly ts.Type[], separator: string): string | undefined => {
      const spelled = parts.map((part) => this.#spell(part, at, depth + 1));
      const distinct = separator === ", " ? spelled : [...new Set(spelled)];
      return spelled.includes(undefined) ? undefined : distinct.join(separator);
    };
    const applied = (symbol: ts.Symbol, parameters: readonly ts.Type[] = []): string | undefined => {
      const [name, list] = [this.#nameOf(symbol, at), all(parameters, ", ")];
      return name === undefined || list === undefined ? undefined : list === "" ? name : `${name}<${list}>`;
    };

    // A boolean that an assignment has narrowed would have widened again.
    if (type.flags & TypeFlags.BooleanLike) return "boolean";
    const alias = type.aliasSymbol && applied(type.aliasSymbol, type.aliasTypeArguments);
    if (alias) return alias;
    if (type.flags & TypeFlags.EnumLike) return this.#spellEnum(type, at);
    if (type.isUnion())
      return all([...type.types.filter((part) => !isNullish(part)), ...type.types.filter(isNullish)], " | ");
    if (type.isIntersection()) return all(type.types, " & ");
    if (type.flags & SPELLED_OUT) return checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
    if (type.flags & TypeFlags.TypeParameter)
      return type.symbol.flags & SymbolFlags.Class ? "this" : this.#nameOf(type.symbol, at);
    if (!(type.symbol?.flags & (SymbolFlags.Class | SymbolFlags.Interface)) || type.getConstructSignatures().length > 0)
      return undefined;
    const { target } = type as ts.TypeReference;
    const first = target?.outerTypeParameters?.length ?? 0;
    const count = target?.localTypeParameters?.length ?? 0;
    return applied(
      type.symbol,
      count === 0 ? [] : checker.getTypeArguments(type as ts.TypeReference).slice(first, first + count),
    );
  }

  #spellEnum(type: ts.Type, at: ts.Node): string | undefined {
    const whole = this.analysis.program.checker.getBaseTypeOfLiteralType(type);
    const name = this.#nameOf(whole.symbol, at);
    if (name === undefined || whole === type) return name;
    return /^[\w$]+$/.test(type.symbol.name) ? `${name}.${type.symbol.name}` : name;
  }

  #nameOf(symbol: ts.Symbol, at: ts.Node): string | undefined {
    const { program } = this.analysis;
    const { checker } = program;
    const declaration = symbol.declarations?.[0];
    const means = (candidate: ts.Symbol | undefined): boolean =>
      (candidate && candidate.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(candidate) : candidate)
        ?.declarations?.[0] === declaration;
    const own = declaration && ts.getNameOfDeclaration(declaration)?.getText();
    if (declaration === undefined || own === undefined) return undefined;
    if (means(checker.resolveName(own, at, SymbolFlags.Type, false))) return own;
    if (program.isRuntime(declaration)) return `import("tstm").${own}`;

    const home = declaration.getSourceFile();
    const module = program.owns(declaration) ? checker.getSymbolAtLocation(home) : undefined;
    const exported = module && checker.getExportsOfModule(module).find(means);
    if (exported === undefined) return undefined;
    const path = posix
      .relative(posix.dirname(at.getSourceFile().fileName), home.fileName)
      .replace(/\.([cm]?)tsx?$/, ".$1js");
    return `import(${quoted(path.startsWith("../") ? path : `./${path}`)}).${exported.name}`;
  }
}

function isNullish({ flags }: ts.Type): boolean {
  return (flags & (TypeFlags.Null | TypeFlags.Undefined)) !== 0;
}
