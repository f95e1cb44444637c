// A directed, weighted multigraph as a list of edges: cliques, with a few edges between them.
import { range, seededRandom, shuffle } from "../support/numbers.js";

/** Edge number i leads from `from[i]` to `to[i]`. */
export interface Edges {
  readonly from: Int32Array<ArrayBuffer>;
  readonly to: Int32Array<ArrayBuffer>;
  readonly weight: Int32Array<ArrayBuffer>;
}

const MOST_PARALLEL_EDGES = 3;
export const WEIGHTS = 1 << 16;

export function generateEdges(vertices: number, largestClique: number, seed: number): Edges {
  const random = seededRandom(seed);
  // Shuffled, so that the members of a clique are not neighbours in memory.
  const names = shuffle(range(vertices), random);
  const from: number[] = [];
  const to: number[] = [];
  const connect = (source: number, target: number): void => {
    for (let copies = 1 + random(MOST_PARALLEL_EDGES); copies > 0; copies--) {
      from.push(names[source]);
      to.push(names[target]);
    }
  };
  for (let start = 0, end; start < vertices; start = end) {
    end = Math.min(start + 1 + random(largestClique), vertices);
    for (let source = start; source < end; source++) {
      for (let target = start; target < end; target++) if (target !== source) connect(source, target);
      connect(source, random(vertices));
    }
  }
  const order = Int32Array.from(shuffle(range(from.length), random));
  return {
    from: order.map((edge) => from[edge]),
    to: order.map((edge) => to[edge]),
    weight: order.map(() => random(WEIGHTS)),
  };
}
