// The code that finds a field or an element.
import { ts } from "ts-morph";
import type { SharedAccess } from "../analysis/shared-types.js";
import { type Access, unwrap, writerOf } from "../analysis/syntax.js";
import { code, type Code, quoted } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";

/** Slots past the runtime's table of names are found by name. */
const HINTED_SLOTS = 64;

/** A read that becomes a barrier. Any other still joins the transaction, through the handle's accessors. */
export function compiledRead(expression: ts.Node, emitter: Emitter): SharedAccess | undefined {
  const node = ts.isExpression(expression) ? unwrap(expression) : expression;
  const access = emitter.analysis.types.accessAt(node);
  return access && emitter.isInstrumented(node) && !writerOf(node) && !discriminates(access, emitter)
    ? access
    : undefined;
}

/** TypeScript narrows a union by such a field only if the access stays as written. */
function discriminates({ node, kind }: SharedAccess, { analysis: { program, types } }: Emitter): boolean {
  if (kind !== "field") return false;
  const receiver = unwrap(node.expression);
  const variable = program.variableOf(receiver);
  if (types.accessAt(receiver) || (variable === undefined && !ts.isPropertyAccessExpression(receiver))) return false;
  const isUnion = types.presentPartsOf(program.typeOf(variable?.name ?? receiver)).length > 1;
  return isUnion && types.partsOf(program.typeOf(node)).some(({ flags }) => flags & ts.TypeFlags.Unit);
}

export function placeOf(access: SharedAccess, emitter: Emitter): Code {
  const kept = emitter.keptPlaces.get(access.node);
  if (kept === undefined) return findPlace(access, emitter);
  return kept.isFirst ? code`(${kept.name} = ${findPlace(access, emitter)})` : kept.name;
}

export function findPlace(access: SharedAccess, emitter: Emitter): Code {
  const isScanning = emitter.loopCopy === "scanning";
  const view = (isScanning ? emitter.scan : emitter).views.get(access.node);
  if (view && access.kind === "element")
    return emitter.call(isScanning ? "TM_SCAN_AT" : "TM_AT", view, emitter.argument(access.index));
  const receiver = access.node.expression;
  const isAddress = emitter.analysis.addresses.yieldsAddress(receiver);
  const object = isAddress ? emitter.address(receiver) : emitter.argument(receiver);
  if (access.kind === "length") return emitter.call("TM_LENGTH", object);
  if (access.kind === "element")
    return emitter.call(isAddress ? "TM_REF_ELEMENT" : "TM_ELEMENT", object, emitter.argument(access.index));
  if (access.privateMember) {
    const key = emitter.privateKeys.of(access.privateMember);
    return emitter.call(isAddress ? "TM_REF_PRIVATE_FIELD" : "TM_PRIVATE_FIELD", object, key, hintOf(access.slot));
  }
  return fieldPlace(isAddress ? "TM_REF_FIELD" : "TM_FIELD", object, access.name, access.slot, emitter);
}

export function fieldPlace(barrier: string, object: Code, name: string, slot: number, emitter: Emitter): Code {
  return emitter.call(barrier, object, quoted(name), hintOf(slot));
}

function hintOf(slot: number): string {
  return String(slot < HINTED_SLOTS ? slot : 0);
}

/** A place that is looked up when it is used, and that may be any property. */
export function latePlaceOf(node: Access, emitter: Emitter): Code {
  const member = ts.isPropertyAccessExpression(node) && emitter.analysis.types.privateMemberNamed(node.name);
  if (member) return emitter.call("TM_PLACE", branded(node, member, emitter), emitter.privateKeys.of(member));
  const key = ts.isElementAccessExpression(node) ? emitter.argument(node.argumentExpression) : quoted(node.name.text);
  return emitter.call("TM_PLACE", emitter.argument(node.expression), key);
}

/** The object of an access if it has the brand, and otherwise undefined. */
export function branded(access: ts.PropertyAccessExpression, member: ts.ClassElement, emitter: Emitter): Code {
  const brand = emitter.privateKeys.brandOf(member.parent as ts.ClassLikeDeclaration);
  const object = emitter.emit(access.expression);
  // An assignment evaluates its right side even if its object is missing.
  const mayBeMissing = writerOf(access) !== undefined && access.expression.kind !== ts.SyntaxKind.ThisKeyword;
  return mayBeMissing ? code`(${object}?.[${brand}])` : code`${object}[${brand}]`;
}
