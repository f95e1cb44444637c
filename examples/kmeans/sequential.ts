// K-means on one thread and in plain arrays: the result that the parallel run must match.
import { isDeepStrictEqual } from "node:util";
import { sum } from "../support/numbers.js";
import type { Point } from "./points.js";

export interface Clustering {
  readonly centres: readonly Point[];
  /** For each point, the index of its cluster. */
  readonly membership: readonly number[];
  readonly rounds: number;
}

export function nearest(point: Point, centres: readonly Point[]): number {
  let best = 0;
  let bestDistance = Infinity;
  for (let index = 0; index < centres.length; index++) {
    let distance = 0;
    for (let at = 0; at < point.length; at++) distance += (point[at] - centres[index][at]) ** 2;
    if (distance < bestDistance) [best, bestDistance] = [index, distance];
  }
  return best;
}

export function clusterSequentially(points: readonly Point[], start: readonly Point[], maxRounds: number): Clustering {
  for (let rounds = 1, before = start; ; rounds++) {
    const membership = points.map((point) => nearest(point, before));
    const centres = before.map((centre, cluster) => {
      const members = points.filter((_, index) => membership[index] === cluster);
      if (members.length === 0) return centre;
      return centre.map((_, at) => sum(members.map((member) => member[at])) / members.length);
    });
    if (rounds === maxRounds || isDeepStrictEqual(centres, before)) return { centres, membership, rounds };
    before = centres;
  }
}
