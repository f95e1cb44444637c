// A draft looks for transactions in one file only. What other files' transactions reach in it, it takes from the last
// analysis of the whole project, so its cost does not grow with their number.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { type Scope, unitsCalledBy } from "../analysis/reach.js";
import { hasBody, walk } from "../analysis/syntax.js";
import { nameOfUnit, type Unit } from "../analysis/units.js";

/** By file name, the units that a transaction enters from another file. */
export type Entrances = ReadonlyMap<string, ReadonlySet<Unit>>;

/** On its way it computes, in small steps, nearly all that the passes will ask of other files. */
export function* findEntrances({ program, reach, sites, units }: Analysis): Generator<void, Entrances> {
  const entrances = new Map<string, Set<Unit>>();
  const reached = new Set<Unit>();
  const enter = (from: ts.SourceFile, callees: readonly Unit[]): void => {
    for (const callee of callees) {
      const file = callee.getSourceFile();
      if (file !== from) entrances.set(file.fileName, (entrances.get(file.fileName) ?? new Set()).add(callee));
      reached.add(callee);
    }
  };
  for (const file of program.sources) {
    enter(file, reach.entriesIn(file));
    walk(file, (node) => void (reach.isMerged(units.regionAt(node)) && reached.add(node)));
    yield;
  }
  for (const unit of reached) {
    enter(unit.getSourceFile(), unitsCalledBy(sites.ofUnit(unit)));
    yield;
  }
  return entrances;
}

export function scopeOfDraft(file: ts.SourceFile, entrances: Entrances | undefined): Scope {
  const earlier = [...(entrances?.get(file.fileName) ?? [])];
  if (earlier.length === 0) return { files: [file], entered: [] };
  const earlierNames = namesOfUnits(earlier[0].getSourceFile());
  const wanted = new Set(earlier.map((unit) => earlierNames.get(unit)));
  return {
    files: [file],
    entered: [...namesOfUnits(file)].flatMap(([unit, name]) => (wanted.has(name) ? [unit] : [])),
  };
}

/** Names that survive most edits: the enclosing unit's, the unit's own, and a count of its namesakes. */
function namesOfUnits(file: ts.SourceFile): Map<Unit, string> {
  const names = new Map<Unit, string>();
  const uses = new Map<string, number>();
  walk(file, (node) => {
    if (!hasBody(node) && !ts.isClassLike(node)) return;
    const owner = ts.findAncestor(node.parent, (outer) => names.has(outer));
    const stem = `${owner ? names.get(owner) : ""}/${nameOfUnit(node)}`;
    uses.set(stem, (uses.get(stem) ?? 0) + 1);
    names.set(node, `${stem}#${uses.get(stem)}`);
  });
  return names;
}
