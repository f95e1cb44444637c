// Refuses what shared memory cannot hold or do.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { originOf } from "../analysis/built-ins/origins.js";
import { constructorOf, type Field } from "../analysis/shared-types.js";
import {
  callTaking,
  excerpt,
  expressionNamedBy,
  hasModifier,
  isAccess,
  isInside,
  isStatic,
  unwrap,
  walk,
} from "../analysis/syntax.js";
import { catalogue, diagnose, spanOf } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";

const { SyntaxKind } = ts;

export function checkSharedData(node: ts.Node, analysis: Analysis): Diagnostic[] {
  const { program, types } = analysis;
  if (types.isSharedClass(node)) return program.owns(node) ? checkClass(node, analysis) : [];
  if (ts.isDeleteExpression(node)) {
    const target = unwrap(node.expression);
    return isAccess(target) && types.isShared(program.typeOf(target.expression))
      ? [diagnose(catalogue.deleted, spanOf(node), [excerpt(target)])]
      : [];
  }
  if (!ts.isExpression(node) || ts.isLiteralExpression(node)) return [];
  if (isSentByClone(node, analysis)) return [diagnose(catalogue.cloned, spanOf(node), [excerpt(node)])];
  const enumerator = enumeratorOf(node, analysis);
  if (enumerator && types.isSharedArray(program.typeOf(node)))
    return [diagnose(catalogue.arrayKeys, spanOf(node), [enumerator])];
  const isMade =
    ts.isNewExpression(node) ||
    (ts.isCallExpression(node) && originOf(program, node.expression).owner?.startsWith("Shared"));
  const isInField =
    ts.isPropertyDeclaration(node.parent) && types.isSharedClass(node.parent.parent) && !isStatic(node.parent);
  const held = isMade && !isInField ? unshareableContentOf(program.typeOf(node), analysis, new Set()) : undefined;
  return held
    ? [
        diagnose(
          catalogue.typeArgument,
          spanOf(node),
          [program.typeOf(node), held].map((type) => program.checker.typeToString(type)),
        ),
      ]
    : [];
}

/** Whether the expression is a shared object in a message or in a worker's data. */
function isSentByClone(node: ts.Expression, { program, types }: Analysis): boolean {
  let message: ts.Node = node;
  while (isPartOfLiteral(message))
    message = ts.isArrayLiteralExpression(message.parent) ? message.parent : message.parent.parent;
  const call = message.parent === callTaking(message) ? callTaking(message) : undefined;
  if (call === undefined || !types.isShared(program.typeOf(node))) return false;
  const { source, name } = originOf(program, call.expression);
  return source === "host" && (name === "postMessage" || name === "Worker");
}

function isPartOfLiteral(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isArrayLiteralExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === node)
  );
}

function enumeratorOf(node: ts.Expression, { program }: Analysis): string | undefined {
  if (ts.isForInStatement(node.parent)) return node.parent.expression === node ? "for...in" : undefined;
  if (ts.isSpreadAssignment(node.parent)) return "an object spread";
  const call = callTaking(node) === node.parent ? callTaking(node) : undefined;
  const origin = call && originOf(program, call.expression);
  return origin?.owner === "ObjectConstructor" && /^(keys|values|entries)$/.test(origin.name)
    ? `Object.${origin.name}()`
    : undefined;
}

/** What a generic shared class has been given, as a type argument, that it would have to store and cannot. */
function unshareableContentOf(type: ts.Type, analysis: Analysis, seen: Set<ts.Type>): ts.Type | undefined {
  const { program, types } = analysis;
  const { checker } = program;
  for (const part of types.presentPartsOf(type)) {
    const generic = (part as ts.TypeReference).target;
    if (seen.has(part) || seen.size > 64 || !generic?.typeParameters?.length || !types.isShared(part)) continue;
    seen.add(part);
    const isGenericField = (field: ts.Symbol): boolean =>
      (field.flags & ts.SymbolFlags.Property) !== 0 &&
      !program.isRuntime(field.valueDeclaration) &&
      !types.unshareablePartOf(program.typeOf(field.valueDeclaration!));
    const contents = program.isRuntime(part.symbol.valueDeclaration)
      ? checker.getTypeArguments(part as ts.TypeReference).slice(0, generic.typeParameters.length)
      : part
          .getProperties()
          .filter(isGenericField)
          .map((field) => checker.getTypeOfSymbol(field));
    for (const content of contents) {
      const found = types.unshareablePartOf(content) ?? unshareableContentOf(content, analysis, seen);
      if (found) return found;
    }
  }
  return undefined;
}

function checkClass(owner: ts.ClassLikeDeclaration, analysis: Analysis): Diagnostic[] {
  const fields = analysis.types.fieldsOf(owner);
  const signatures = owner.members.filter((member) => ts.isIndexSignatureDeclaration(member) && !isStatic(member));
  return [
    ...signatures.map((member) => diagnose(catalogue.member, spanOf(member), ["an index signature"])),
    ...fields.flatMap((field) => checkField(field, analysis)),
    ...checkConstructor(constructorOf(owner), fields, analysis),
  ];
}

function checkField(field: Field, analysis: Analysis): Diagnostic[] {
  const { program, types } = analysis;
  const name = types.storedNameOf(field);
  const refuse = (what: string): Diagnostic[] => [diagnose(catalogue.member, spanOf(field), [what])];
  if (name === undefined || (ts.isComputedPropertyName(field.name) && name.startsWith("@")))
    return refuse("a field with a computed name");
  if (name.startsWith("#") || name === "__proto__") return refuse(`a field named "${name}"`);
  if (hasModifier(field, SyntaxKind.AccessorKeyword)) return refuse("an auto-accessor");
  if (ts.isPropertyDeclaration(field) && ts.getDecorators(field)) return refuse("a decorated field");
  const type = program.typeOf(field.name);
  const held = types.unshareablePartOf(type) ?? unshareableContentOf(type, analysis, new Set());
  return held
    ? [diagnose(catalogue.fieldType, spanOf(field), [field.name.getText(), program.checker.typeToString(held)])]
    : [];
}

function checkConstructor(
  constructor: ts.ConstructorDeclaration | undefined,
  fields: Field[],
  { program }: Analysis,
): Diagnostic[] {
  if (constructor === undefined || !fields.some((field) => ts.isParameter(field) || field.initializer)) return [];
  const diagnostics: Diagnostic[] = [];
  const superCalls: ts.Node[] = [];
  walk(constructor.body!, (node) => {
    if (ts.isCallExpression(node) && node.expression.kind === SyntaxKind.SuperKeyword) superCalls.push(node);
    return !ts.isClassLike(node);
  });
  for (const call of superCalls)
    if (!ts.isExpressionStatement(call.parent)) diagnostics.push(diagnose(catalogue.superCall, spanOf(call)));

  const isShadowed = ({ text }: ts.Identifier): boolean =>
    superCalls.some((call) => {
      const found = program.checker.resolveName(text, call, ts.SymbolFlags.Value, false)?.valueDeclaration;
      return found !== undefined && isInside(found, constructor);
    });
  for (const { initializer } of fields.filter(ts.isPropertyDeclaration)) {
    if (initializer === undefined) continue;
    walk(initializer, (node) => {
      if (!ts.isIdentifier(node) || expressionNamedBy(node) !== node) return;
      const declaration = program.symbolOf(node)?.declarations?.[0];
      const isOwn = declaration !== undefined && isInside(declaration, initializer);
      if (!isOwn && isShadowed(node))
        diagnostics.push(diagnose(catalogue.shadowedInitializer, spanOf(node), [node.text]));
    });
  }
  return diagnostics;
}
