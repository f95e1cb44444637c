// Where to look for calls that reach a block: a search backwards from the blocks.
// It only saves following every call of the project. What it missed would run unmerged, and no less correctly.
import { ts } from "ts-morph";
import { unitOfValue } from "./calls/targets.js";
import type { Flows } from "./flow/flows.js";
import type { Program } from "./program.js";
import { addTo } from "./syntax.js";
import type { Block } from "./units.js";

/** Returns a test that passes each node which has a block in it, or a call that may lead to one. */
export function findLeads(blocks: readonly Block[], program: Program, flows: Flows): (node: ts.Node) => boolean {
  const leads = new Set<ts.Node>(blocks.map(({ call }) => call));
  for (const [name, found] of program.libraries.byName) {
    if (!found.some(({ entry }) => entry.effects?.block)) continue;
    for (const use of name === "default" ? defaultImportsOf(program) : program.identifiersNamed(name)) {
      leads.add(use);
      if (ts.isImportSpecifier(use.parent) || ts.isImportClause(use.parent))
        for (const alias of program.identifiersNamed(use.parent.name!.text)) leads.add(alias);
    }
  }
  const callers = new Map<ts.Node | undefined, ts.Node[]>();
  const calls = leads.size > 0 ? flows.allEvents().filter((event) => event.kind === "call") : [];
  for (const { targets, place } of calls)
    for (const target of targets.keys()) addTo(callers, unitOfValue(target), place.node);
  for (const node of leads) {
    if (node.parent) leads.add(node.parent);
    for (const caller of callers.get(node) ?? []) leads.add(caller);
  }
  return (node) => leads.has(node);
}

function defaultImportsOf({ sources }: Program): ts.Node[] {
  return sources.flatMap(({ statements }) =>
    statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => importClause?.name ?? []),
  );
}
