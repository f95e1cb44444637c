// Saves a variable that outlives the code which assigns it.
import { ts } from "ts-morph";
import { canPause, type FunctionWithBody, hasBody, isInside } from "../../analysis/syntax.js";
import { code, type Code } from "../../emit/code.js";
import type { Emitter } from "../../emit/emitter.js";

function accessorsOf(name: string, emitter: Emitter): Code[] {
  const old = emitter.unusedName("old");
  return [`() => ${name}`, `(${old}) => (${name} = ${old})`];
}

function isDescribed(name: ts.Identifier, { analysis: { program, localState } }: Emitter): boolean {
  return localState.variables.has(program.variableOf(name));
}

export function keep(name: ts.Identifier, emitter: Emitter): Code {
  return isDescribed(name, emitter)
    ? emitter.call("TM_KEEP_VARIABLE", emitter.unusedName(`${name.text}Variable`))
    : emitter.call("TM_KEEP", ...accessorsOf(name.text, emitter));
}

export function isAtTop(statement: ts.Node): boolean {
  return !ts.isBlock(statement) && (ts.isSourceFile(statement.parent) || ts.isModuleBlock(statement.parent));
}

/** The statements that declare what remembers whether a block has saved each variable. */
export function descriptionsAt(home: ts.Node, emitter: Emitter): Code[] {
  // In a circle of imports, a module's functions can run before its statements.
  const keyword = isAtTop(home) ? "var" : "const";
  return (emitter.analysis.localState.variables.byHome().get(home) ?? []).map(
    ({ text }) =>
      code`${keyword} ${emitter.unusedName(`${text}Variable`)} = ${emitter.call("TM_VARIABLE", ...accessorsOf(text, emitter))};`,
  );
}

export function isKeptAtAssignment(name: ts.Identifier, emitter: Emitter): boolean {
  return outlivesFrame(name, emitter) && !isKeptAtEntry(name, emitter);
}

/** A variable is saved once, as the function or block that assigns it starts, wherever there is such a start. */
function isKeptAtEntry(name: ts.Node, { analysis }: Emitter): boolean {
  const activation = analysis.units.frameOf(name);
  return (
    hasBody(activation) &&
    !canPause(activation) &&
    !ts.isConstructorDeclaration(activation) &&
    isInside(name, activation.body)
  );
}

/** One mention of each variable from outside that the unit's own code assigns. */
export function assignedOuterVariables(
  unit: ts.Node,
  { analysis: { program, sites, units } }: Emitter,
): ts.Identifier[] {
  const mentions = sites.ofUnit(unit).flatMap(function collect(site): ts.Identifier[] {
    if (site.kind !== "call") return site.kind === "mutation" && ts.isIdentifier(site.node) ? [site.node] : [];
    const isPart =
      units.regionAt(site.unit) ?? (units.isEagerCallback(site.unit) && isInside(site.unit, site.node.parent));
    return isPart ? sites.ofUnit(site.unit).flatMap(collect) : [];
  });
  // A region inside the unit also assigns the unit's own variables.
  const outer = mentions.filter(
    (name) =>
      !units.regionAt(unit) ||
      !ts.findAncestor(program.variableOf(name), (node) => units.regionAt(unit)!.parts.includes(node)),
  );
  return [...new Map(outer.map((name) => [program.variableOf(name), name])).values()];
}

/** A region restores its function's own variables by itself. */
function outlivesFrame(name: ts.Identifier, { analysis: { program, units } }: Emitter): boolean {
  return units.frameOf(program.variableOf(name)!) !== units.frameOf(name);
}

export function variablesKeptAtEntry(owner: FunctionWithBody, emitter: Emitter): Code[] {
  const { units } = emitter.analysis;
  const assigned = units.isEagerCallback(owner) ? [] : assignedOuterVariables(owner, emitter);
  const names = assigned.filter((name) => outlivesFrame(name, emitter) && isKeptAtEntry(name, emitter));
  // It spares making the two functions.
  const guard = (name: ts.Identifier): Code =>
    units.blockWithBody(owner) || isDescribed(name, emitter) ? "" : code`if (${emitter.call("TM_ACTIVE")}) `;
  return names.map((name) => code`${guard(name)}${keep(name, emitter)};`);
}
