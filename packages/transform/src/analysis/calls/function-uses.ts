// Where a function or a class is named.
import { ts } from "ts-morph";
import type { Members } from "./members.js";
import type { Program } from "../program.js";
import { constructorOf, extendedBy } from "../shared-types.js";
import {
  callOf,
  expressionNamedBy,
  type FunctionWithBody,
  isAccess,
  isAssignment,
  isFunctionValue,
  memoize,
  walk,
  wrapped,
} from "../syntax.js";

interface Uses {
  /** The expressions that stand for the function. */
  readonly all: readonly ts.Node[];
  readonly calls: readonly (ts.CallExpression | ts.NewExpression)[];
  /** Whether it is also used in a way that hides its callers. */
  readonly escapes: boolean;
}

export class FunctionUses {
  constructor(
    private readonly program: Program,
    private readonly members: Members,
  ) {}

  readonly of = memoize((owner: FunctionWithBody): Uses => {
    const all = ts.isConstructorDeclaration(owner)
      ? this.#constructionsOf(owner.parent, new Set())
      : this.#mentionsOf(owner);
    return { all, calls: all.flatMap((use) => callOf(use) ?? []), escapes: all.some((use) => !callOf(use)) };
  });

  #mentionsOf(owner: FunctionWithBody): ts.Node[] {
    const holder = holderOf(owner);
    const { name } = holder as ts.NamedDeclaration;
    if (name === undefined || !ts.isMemberName(name) || isAccess(holder) || ts.isParameter(holder)) return [owner];
    const isMember = ts.isClassElement(holder) || ts.isObjectLiteralElement(holder);
    const names = isMember
      ? (this.members.accessesNamed(name.text).get(holder) ?? [])
      : this.program.referencesTo(name);
    return names.filter(isValueUse).map(expressionNamedBy);
  }

  #constructionsOf(owner: ts.ClassLikeDeclaration, seen: Set<ts.Node>): ts.Node[] {
    if (seen.has(owner)) return [];
    seen.add(owner);
    if (owner.name === undefined) return [owner];
    return this.program.referencesTo(owner.name).flatMap((reference) => {
      const use = expressionNamedBy(reference);
      const subclass = ts.findAncestor(use, ts.isClassLike);
      if (subclass === undefined || extendedBy(subclass) !== use) {
        const isHarmless =
          !isValueUse(reference) ||
          isAccess(use.parent) ||
          (ts.isBinaryExpression(use.parent) && !isAssignment(use.parent));
        return isHarmless ? [] : [use];
      }
      const constructor = constructorOf(subclass);
      if (constructor === undefined) return this.#constructionsOf(subclass, seen);
      const supers: ts.Node[] = [];
      walk(constructor, (node) => void (node.kind === ts.SyntaxKind.SuperKeyword && callOf(node) && supers.push(node)));
      return supers;
    });
  }
}

/** The declaration that gives a function its name. */
export function holderOf(owner: FunctionWithBody): ts.Node {
  return ts.isConstructorDeclaration(owner) ? owner.parent : isFunctionValue(owner) ? wrapped(owner).parent : owner;
}

/** Not an import, an export, a type or the name of an overload. */
export function isValueUse(name: ts.Node): boolean {
  const { parent } = name;
  if (
    ts.isImportSpecifier(parent) ||
    ts.isImportClause(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isExportAssignment(parent)
  )
    return false;
  if (ts.isFunctionLike(parent) && parent.name === name) return false;
  return !ts.findAncestor(name, (outer) => ts.isTypeNode(outer) && !ts.isExpressionWithTypeArguments(outer));
}
