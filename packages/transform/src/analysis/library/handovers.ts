// The project's functions that a library runs in transactions of its own, with no block of the project's around them.
import { ts } from "ts-morph";
import type { Callees } from "../callees.js";
import type { Invocations } from "../invocations.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import type { Site } from "../site.js";
import { addTo, walk } from "../syntax.js";
import type { LibraryFunction } from "./libraries.js";

export interface Handover {
  readonly entries: Site[];
  /** What has it run in a block that can run again, if anything does. */
  readonly repeater: LibraryFunction | undefined;
}

/** By the argument that is handed over, or the function that stands behind a library's member. */
export function findHandovers(
  files: readonly ts.SourceFile[],
  program: Program,
  types: SharedTypes,
  callees: Callees,
  invocations: Invocations,
): Map<ts.Node, Handover[]> {
  const { libraries } = program;
  const handovers = new Map<ts.Node, Handover[]>();
  const addArguments = (node: ts.Node): void => {
    if (!ts.isCallOrNewExpression(node)) return;
    node.arguments?.forEach((argument, position) => {
      if (ts.isLiteralExpression(argument) || !types.mayBeCallable(program.typeOf(argument))) return;
      for (const callee of callees.of(node.expression)) {
        const target = callee.kind === "unit" ? callees.libraryBehind(callee.unit) : undefined;
        if (target === undefined) continue;
        const isRepeated = target.entry.transacts?.includes(position);
        // What the library does not simply call, it may keep for later.
        const isKept = !target.entry.calls?.includes(position) && types.isCallable(program.typeOf(argument));
        if (isRepeated || isKept)
          addTo(handovers, argument, {
            entries: invocations.ofCallback(argument),
            repeater: isRepeated ? target : undefined,
          });
      }
    });
  };
  for (const file of files) walk(file, addArguments);

  for (const { transacted } of libraries.summaries.values()) {
    for (const [key, isRepeated] of Object.entries(transacted)) {
      for (const member of libraries.withKey(key)) {
        for (const site of invocations.ofOverrides(member)) {
          if (site.kind === "call" && !libraries.behind(site.unit))
            addTo(handovers, site.unit, {
              entries: [site],
              repeater: isRepeated && site.isLikely ? member : undefined,
            });
        }
      }
    }
  }
  return handovers;
}
