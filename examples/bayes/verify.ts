// Checks a learned network with none of the learner's code.
import assert from "node:assert/strict";
import { sum } from "../support/numbers.js";
import { type Parents, type Records, valueIn } from "./records.js";

/** A greedy search on a sample may miss a few. */
const LEAST_SHARE_FOUND = 0.9;

export interface Findings {
  readonly emptyScore: number;
  readonly plantedEdges: number;
  readonly foundEdges: number;
}

export function verifyNetwork(records: Records, planted: Parents, learned: Parents, score: number): Findings {
  assert.ok(isAcyclic(learned), "the network has a cycle");
  const recomputed = scoreNetwork(records, learned);
  assert.ok(Math.abs(recomputed - score) < 1e-9 * Math.abs(score), "the score is not that of the network");
  const emptyScore = scoreNetwork(
    records,
    Array.from(learned, () => []),
  );
  assert.ok(recomputed > emptyScore, "the score has not improved");

  // Records often cannot tell an edge's direction, so either counts.
  const edges = planted.flatMap((parents, child) => parents.map((parent) => [parent, child]));
  const found = edges.filter(([a, b]) => learned[a].includes(b) || learned[b].includes(a));
  assert.ok(found.length >= Math.floor(LEAST_SHARE_FOUND * edges.length), "too few planted dependencies were found");
  return { emptyScore, plantedEdges: edges.length, foundEdges: found.length };
}

function isAcyclic(network: Parents): boolean {
  const ordered = new Set<number>();
  for (let before = -1; ordered.size > before;) {
    before = ordered.size;
    for (const [variable, parents] of network.entries()) {
      if (parents.every((parent) => ordered.has(parent))) ordered.add(variable);
    }
  }
  return ordered.size === network.length;
}

/** Tallies the records one by one. */
export function scoreNetwork({ count, columns }: Records, network: Parents): number {
  const scores = network.map((parents, variable) => {
    const tallies = Array.from({ length: 2 ** parents.length }, () => [0, 0]);
    for (let record = 0; record < count; record++) {
      const setting = parents.reduce((bits, parent) => 2 * bits + valueIn(columns[parent], record), 0);
      tallies[setting][valueIn(columns[variable], record)]++;
    }
    const terms = tallies.flatMap((tally) => tally.map((seen) => seen && seen * Math.log(seen / sum(tally))));
    return sum(terms) - (tallies.length / 2) * Math.log(count);
  });
  return sum(scores);
}
