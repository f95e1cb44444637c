import type { ts } from "ts-morph";
import type { Analysis } from "../analysis/analysis.js";
import { lazy, memoize } from "../analysis/syntax.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Barrier } from "../emit/emitter.js";
import { checkFile, type Output, outputOf, type PassName, type Plan, syntaxErrorsOf } from "../pipeline.js";

/** What one analysis makes of one file. Unlike a build, it goes on past syntax errors, with the tree that the parser recovers. */
export class SourceView {
  constructor(
    readonly tree: ts.SourceFile,
    readonly analysis: Analysis,
    readonly isDraft: boolean,
    private readonly makePlan: (last: PassName | undefined) => Plan,
  ) {}

  readonly syntaxErrors = lazy((): Diagnostic[] => syntaxErrorsOf(this.tree, this.analysis));
  readonly findings = lazy((): Diagnostic[] => checkFile(this.tree, this.analysis));
  readonly plan = memoize((last: PassName | undefined): Plan => this.makePlan(last));
  readonly output = memoize((last: PassName | undefined): Output => outputOf(this.plan(last)));
  readonly barriers = lazy(
    (): ReadonlyMap<ts.Node, Barrier> =>
      new Map(this.plan(undefined).emitter.barriers.map((barrier) => [barrier.node, barrier])),
  );
}
