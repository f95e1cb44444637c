// Sites for a member that JavaScript calls by itself.
import { ts } from "ts-morph";
import type { Role } from "../library/summary.js";
import { callSite, type Site } from "../site.js";
import { excerpt, hasBody, unwrap } from "../syntax.js";
import { isTrusted } from "../trust.js";
import type { Facts } from "./facts.js";
import type { Match } from "./members.js";

export function callOfMember(
  { program }: Facts,
  node: ts.Node,
  unit: ts.Node | undefined,
  isProbable: boolean,
): Site[] {
  if (unit === undefined) return [];
  const standing = isTrusted(program, unit) ? "excused" : isProbable ? "probable" : "possible";
  return [callSite(node, excerpt(node), unit, standing)];
}

export function callsInLibraries(
  facts: Facts,
  node: ts.Node,
  object: ts.Node,
  name: string | undefined,
  role: Role,
): Site[] {
  const { program, members } = facts;
  if (name === undefined || !program.libraries.byName.has(name)) return [];
  return members
    .inLibraries(program.typeOf(object), name, role)
    .flatMap(({ unit }) => callOfMember(facts, node, unit, true));
}

export function unitOfMatch({ member }: Match): ts.Node | undefined {
  const { initializer } = member as ts.PropertyAssignment;
  const value = initializer && !ts.isParameter(member) ? unwrap(initializer) : member;
  return hasBody(value) ? value : undefined;
}
