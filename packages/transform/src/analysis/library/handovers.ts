// The project's functions that a library runs in transactions of its own, with no block of the project's around them.
import { ts } from "ts-morph";
import type { Callees } from "../calls/callees.js";
import type { Invocations } from "../calls/invocations.js";
import type { Flows } from "../flow/flows.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import type { Site } from "../site.js";
import { addTo, excerpt, walk } from "../syntax.js";
import type { LibraryFunction } from "./libraries.js";
import type { UnseenCalls } from "./unseen-calls.js";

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
  unseenCalls: UnseenCalls,
  flows: Flows,
): Map<ts.Node, Handover[]> {
  const { libraries } = program;
  const handovers = new Map<ts.Node, Handover[]>();
  const isIterator = (argument: ts.Expression): boolean =>
    flows.valuesOf(argument).some(({ kind }) => kind === "iterator");
  const mayHoldFunction = (argument: ts.Expression): boolean => {
    const type = program.typeOf(argument);
    return types.mayBeCallable(type) || types.mayBeCallable(type.getNumberIndexType() ?? type);
  };
  const addArguments = ({ node, text, unit, args }: Site & { kind: "call" }): void => {
    const target = callees.libraryBehind(unit);
    if (target === undefined) return;
    const { calls = [], transacts = [] } = target.entry;
    if (args === undefined || args.some(ts.isSpreadElement)) {
      const entries = invocations.ofUnknown(node, `the function that ${text} is given`);
      if (transacts.length > 0) addTo(handovers, node, { entries, repeater: target });
      return;
    }
    args.forEach((argument, position) => {
      const type = program.typeOf(argument);
      if (target.entry.effects?.block && target.entry.effects.unrepeatable && isIterator(argument))
        addTo(handovers, argument, {
          entries: [{ kind: "unknown", node: argument, text: `the iterator ${excerpt(argument)}` }],
          repeater: target,
        });
      const isRepeated = transacts.includes(position) && types.mayBeCallable(type);
      // What the library does not simply call, it may keep for later.
      if (isRepeated || (!calls.includes(position) && types.isCallable(type)))
        addTo(handovers, argument, {
          entries: invocations.ofCallback(argument),
          repeater: isRepeated ? target : undefined,
        });
    });
  };
  for (const file of libraries.summaries.size > 0 ? files : []) {
    walk(file, (node) => {
      if (!ts.isCallOrNewExpression(node) || !node.arguments?.some((each) => mayHoldFunction(each) || isIterator(each)))
        return;
      for (const site of invocations.at(node)) if (site.kind === "call") addArguments(site);
    });
  }

  for (const { transacted } of libraries.summaries.values()) {
    for (const [key, isRepeated] of Object.entries(transacted)) {
      for (const member of libraries.withKey(key)) {
        for (const site of unseenCalls.ofOverrides(member)) {
          if (site.kind === "call" && !libraries.behind(site.unit))
            addTo(handovers, site.unit, {
              entries: [site],
              repeater: isRepeated && site.standing === "probable" ? member : undefined,
            });
        }
      }
    }
  }
  return handovers;
}
