// Adjacency arrays, which all workers build at once from a list of edges. The transactions are as small as can be.
import { atomic, Shared, SharedArray } from "tstm";
import { Barrier } from "../support/barrier.js";
import { shareOf } from "../support/numbers.js";
import type { Edges } from "./edges.js";

const zeros = (length: number): SharedArray<number> => SharedArray.from({ length }, () => 0);

export class Graph extends Shared {
  /** The edges that leave vertex v are the `degrees[v]` from `starts[v]` on, in `targets` and `weights`. */
  readonly starts: SharedArray<number>;
  readonly degrees: SharedArray<number>;
  readonly targets: SharedArray<number>;
  readonly weights: SharedArray<number>;
  /** How many of each vertex's edges are in place. */
  private readonly placed: SharedArray<number>;
  /** Room in `targets` below this has been given out. */
  private claimed: number = 0;
  private readonly barrier: Barrier;

  constructor(
    vertices: number,
    edges: number,
    private readonly workers: number,
  ) {
    super();
    this.starts = zeros(vertices);
    this.degrees = zeros(vertices);
    this.placed = zeros(vertices);
    this.targets = zeros(edges);
    this.weights = zeros(edges);
    this.barrier = new Barrier(workers);
  }

  /** Every worker calls this, with the same edges. */
  build({ from, to, weight }: Edges, worker: number): void {
    const { starts, degrees, targets, weights, placed, barrier, workers } = this;
    const [firstEdge, endEdge] = shareOf(from.length, worker, workers);
    for (let edge = firstEdge; edge < endEdge; edge++) atomic(() => void degrees[from[edge]]++);
    barrier.pass();

    const [firstVertex, endVertex] = shareOf(starts.length, worker, workers);
    for (let vertex = firstVertex; vertex < endVertex; vertex++) {
      atomic(() => {
        starts[vertex] = this.claimed;
        this.claimed += degrees[vertex];
      });
    }
    barrier.pass();

    for (let edge = firstEdge; edge < endEdge; edge++) {
      atomic(() => {
        const position = starts[from[edge]] + placed[from[edge]]++;
        targets[position] = to[edge];
        weights[position] = weight[edge];
      });
    }
  }
}
