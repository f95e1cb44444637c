// Objects whose properties stand for state of the host's or a package's, which saving the property does not save.
import { ts } from "ts-morph";
import { originOf, sourceOf } from "./built-ins/origins.js";
import { External, type Value } from "./flow/values.js";
import type { Program } from "./program.js";
import { isAccess, unwrap } from "./syntax.js";

/** Their properties are ordinary ones. */
const PLAIN = /^(Buffer|ProcessEnv|ImportMeta|\w*(Error|Exception|Options|Init))$/;

/** Those among `subjects`, the values of `object`, for an assignment to its property `key`, or without one to any. */
export function withForeignState(
  object: ts.Expression | undefined,
  subjects: readonly Value[],
  key: string | undefined,
  program: Program,
): Value[] {
  const isHosts = (type: ts.Type | undefined): boolean => {
    const declaration = type?.symbol?.declarations?.[0];
    if (!declaration || sourceOf(program, declaration) !== "host" || PLAIN.test(type.symbol.name)) return false;
    return key === undefined ? !program.checker.isArrayLikeType(type) : type.getProperty(key) !== undefined;
  };
  const hasHostClass = (value: Value): boolean =>
    [value, ...value.prototypes.values].some((each) => each instanceof External && isHosts(each.type));
  const isForeign = (source: ts.Expression): boolean =>
    (key === undefined && isHosts(program.checker.getNonNullableType(program.typeOf(unwrap(source))))) ||
    isMadeByPackage(source, program);
  return subjects.filter((value) => (value.kind === "foreign" ? object && isForeign(object) : hasHostClass(value)));
}

/** As a reactive store or an observable is, which is a proxy or has accessors. */
function isMadeByPackage(object: ts.Expression, program: Program): boolean {
  let root = unwrap(object);
  while (isAccess(root)) root = unwrap(root.expression);
  const source = unwrap(program.variableOf(root)?.initializer ?? root);
  if (!ts.isCallExpression(source)) return false;
  const declaration = program.symbolOf(unwrap(source.expression))?.valueDeclaration;
  const isUnknown = declaration && !program.owns(declaration) && !program.libraries.at(declaration);
  return Boolean(isUnknown) && originOf(program, source.expression).source === "package";
}
