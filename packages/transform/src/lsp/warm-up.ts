// Work that the analysis remembers, done ahead in small steps. It would otherwise be done in one, while an edit waits.
import { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import type { Program } from "../analysis/program.js";
import { unitsCalledBy } from "../analysis/reach.js";
import { walk } from "../analysis/syntax.js";

/** Most of the type checker's work in a file is on its calls. */
export function* checkCalls(file: ts.SourceFile, program: Program): Generator<void, void> {
  const calls: ts.CallExpression[] = [];
  walk(file, (node) => void (ts.isCallExpression(node) && calls.push(node)));
  for (const call of calls) {
    program.typeOf(call.expression);
    program.typeOf(call);
    yield;
  }
}

export function* followTransactions({ program, reach, sites }: Analysis): Generator<void, void> {
  const reached = new Set<ts.Node>();
  for (const file of program.sources) {
    for (const unit of reach.entriesIn(file)) reached.add(unit);
    yield;
  }
  for (const unit of reached) {
    for (const callee of unitsCalledBy(sites.ofUnit(unit))) reached.add(callee);
    yield;
  }
}
