// Reduces failures to the parts that cause them.
import type { Judge, Verdict } from "./judge.js";
import { type Combination, DIMENSIONS, nameOf, SIMPLEST, sourceOf } from "./programs.js";

function simplified(combination: Combination, dimension: keyof Combination): Combination {
  // A variable takes no route, and a detour that is left alone is a route.
  if (dimension === "effect" && combination.stateRoute !== SIMPLEST.stateRoute) return combination;
  if (dimension === "route") return { ...combination, route: combination.detour, detour: SIMPLEST.detour };
  return { ...combination, [dimension]: SIMPLEST[dimension] };
}

/** Replaces each part by the simplest, as long as the outcome stays. The shortest program comes first. */
async function shrink(judge: Judge, failures: readonly Verdict[]): Promise<Verdict[]> {
  let smallest = [...failures];
  for (const dimension of [...DIMENSIONS, "route"] as const) {
    const tried = await judge.verdictsOn(smallest.map(({ combination }) => simplified(combination, dimension)));
    smallest = smallest.map((verdict, index) => (tried[index].outcome === verdict.outcome ? tried[index] : verdict));
  }
  const size = ({ combination }: Verdict): number => sourceOf(combination).length;
  return [...new Set(smallest)].sort((a, b) => size(a) - size(b));
}

/** Lists all the failures, then what the first `limit` of them shrink to, and the smallest program of those. */
export async function describeFailures(judge: Judge, failures: readonly Verdict[], limit: number): Promise<string> {
  const smallest = await shrink(judge, failures.slice(0, Math.max(limit, 1)));
  const list = (verdicts: readonly Verdict[]): string[] =>
    verdicts.map(({ combination, details }) => `  ${nameOf(combination)}\n      ${details[0].slice(0, 200)}`);
  return [
    `${failures.length} ${failures[0].outcome}:`,
    ...list(failures),
    "Shrunk:",
    ...list(smallest),
    "The smallest program:",
    sourceOf(smallest[0].combination),
    ...smallest[0].details,
  ].join("\n");
}
