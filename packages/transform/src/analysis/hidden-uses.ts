// The members that a pattern or a built-in uses on objects which no expression names, such as an array's items.
import { ts } from "ts-morph";
import { originOf } from "./origins.js";
import type { Program } from "./program.js";
import type { SharedTypes } from "./shared-types.js";
import { callTaking, isAccess, isCompoundAssignment, isOperator, keyOf, unwrap, wrapped, writerOf } from "./syntax.js";

export const CONVERSIONS = ["toString", "valueOf", "@toPrimitive"];
const ITERATION = ["@iterator", "next", "return"];
/** The methods that JavaScript calls by itself. Of any other name, it can only run an accessor. */
export const PROTOCOLS: ReadonlySet<string> = new Set([...CONVERSIONS, ...ITERATION, "toJSON", "@hasInstance"]);

/** How far into an object's properties and items a built-in is followed. */
const DEPTH = 4;

export interface Use {
  readonly type: ts.Type;
  readonly names: readonly string[];
}

export function hiddenUsesAt(node: ts.Node, program: Program, types: SharedTypes): Use[] {
  const { checker } = program;
  const ofAccessors = (type: ts.Type): Use[] =>
    types.presentPartsOf(type).map((part) => ({ type: part, names: accessorsOf(part) }));
  const ofIteration = (type: ts.Type): Use[] => (checker.isArrayLikeType(type) ? [] : [{ type, names: ITERATION }]);

  if (ts.isArrayBindingPattern(node)) return ofIteration(program.typeOf(node));
  if (ts.isBindingElement(node)) {
    const isUnnamed = node.dotDotDotToken ?? (node.propertyName && ts.isComputedPropertyName(node.propertyName));
    return isUnnamed && ts.isObjectBindingPattern(node.parent) ? ofAccessors(program.typeOf(node.parent)) : [];
  }
  if ((ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) && writerOf(node)) {
    const type = sourceOfPattern(node, program);
    return ts.isArrayLiteralExpression(node) ? ofIteration(type) : ofAccessors(type);
  }
  if (!ts.isExpression(node) || ts.isLiteralExpression(node) || wrapped(node) !== node) return [];
  // A sum is a primitive, and typing each part of a long one takes quadratic time.
  if (isOperator(node, ts.SyntaxKind.PlusToken)) return [];

  const need = needOf(node, program);
  if (need === undefined) return [];
  const type = program.typeOf(unwrap(ts.isSpreadElement(node) ? node.expression : node));
  if (types.isPrimitive(type)) return [];
  if (need === "hasInstance") return [{ type, names: ["@hasInstance"] }];
  if (need === "properties") return ofAccessors(type);
  return objectsWithin(type, need === "everything", program, types).map((part) => ({
    type: part,
    names: need === "everything" ? ["toJSON", ...accessorsOf(part)] : CONVERSIONS,
  }));
}

/** What the surroundings of an expression want of its value. */
function needOf(
  node: ts.Expression,
  program: Program,
): "primitive" | "properties" | "everything" | "hasInstance" | undefined {
  const { parent } = node;
  if (isOperator(parent, ts.SyntaxKind.InstanceOfKeyword)) return parent.right === node ? "hasInstance" : undefined;
  if (ts.isTemplateSpan(parent) || ts.isComputedPropertyName(parent) || isOperator(parent, ts.SyntaxKind.PlusToken))
    return "primitive";
  if (isCompoundAssignment(parent)) return /^[&|?]{2}/.test(parent.operatorToken.getText()) ? undefined : "primitive";
  if (ts.isElementAccessExpression(parent) && parent.argumentExpression === node) return "primitive";
  if (isAccess(parent) && parent.expression === node)
    return /^(join|sort|toSorted|toString)$/.test(keyOf(parent) ?? "") ? "primitive" : undefined;

  const call = callTaking(node);
  if (call === undefined) return undefined;
  const { source, owner, name } = originOf(program, call.expression);
  if (name === "structuredClone" || (source === "language" && name === "stringify")) return "everything";
  if (source !== "language") return undefined;
  if (/^(assign|values|entries|get|set)$/.test(name) && /^(ObjectConstructor|Reflect)$/.test(owner ?? ""))
    return "properties";
  return owner === "Math" || /^(String|Number|BigInt)$/.test(name) ? "primitive" : undefined;
}

function accessorsOf(type: ts.Type): string[] {
  return type.getProperties().flatMap(({ flags, name }) => (flags & ts.SymbolFlags.Accessor ? [name] : []));
}

/** The type of what an assignment's pattern takes apart. */
function sourceOfPattern(pattern: ts.AssignmentPattern, { checker }: Program): ts.Type {
  try {
    return checker.getTypeOfAssignmentPattern(pattern);
  } catch {
    // TypeScript has no answer for a pattern after `...`, or in a `for`-`in`.
    return checker.getAnyType();
  }
}

/** The type, those of its items, and with `hasProperties` those of its properties too. */
function objectsWithin(root: ts.Type, hasProperties: boolean, program: Program, types: SharedTypes): ts.Type[] {
  const depths = new Map(types.presentPartsOf(root).map((part) => [part, 0]));
  for (const [type, depth] of depths) {
    if (depth === DEPTH || types.isPrimitive(type)) continue;
    const fields = hasProperties ? type.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Method)) : [];
    const inner = [
      type.getNumberIndexType(),
      hasProperties ? type.getStringIndexType() : undefined,
      ...fields.map((field) => program.checker.getTypeOfSymbol(field)),
    ];
    for (const part of inner.flatMap((each) => (each ? types.presentPartsOf(each) : [])))
      if (!depths.has(part)) depths.set(part, depth + 1);
  }
  return [...depths.keys()];
}
