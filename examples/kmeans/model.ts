// The state that the workers share: the clusters, and the round that they are in.
import { atomic, retry, Shared, SharedArray } from "tstm";
import type { Point } from "./points.js";

class Cluster extends Shared {
  readonly centre: SharedArray<number>;
  private readonly sums: SharedArray<number>;
  private members: number = 0;

  constructor(centre: Point) {
    super();
    this.centre = SharedArray.from(centre);
    this.sums = SharedArray.from(centre, () => 0);
  }

  /** Nothing but increments, so workers that add to one cluster do not conflict. */
  add(point: Point): void {
    atomic(() => {
      this.members++;
      for (let at = 0; at < point.length; at++) this.sums[at] += point[at];
    });
  }

  /** Moves the centre to the mean of this round's members. Returns whether that changed it. */
  recentre(): boolean {
    if (this.members === 0) return false;
    let moved = false;
    for (let at = 0; at < this.sums.length; at++) {
      const mean = this.sums[at] / this.members;
      moved ||= mean !== this.centre[at];
      this.centre[at] = mean;
    }
    this.sums.fill(0);
    this.members = 0;
    return moved;
  }
}

export class Model extends Shared {
  readonly clusters: SharedArray<Cluster>;
  rounds: number = 0;
  settled: boolean = false;
  /** The first chunk of points that no worker has taken in this round. */
  nextChunk: number = 0;
  private arrived: number = 0;

  constructor(
    start: readonly Point[],
    private readonly workers: number,
    private readonly maxRounds: number,
  ) {
    super();
    this.clusters = SharedArray.from(start, (centre) => new Cluster(centre));
  }

  centres(): Point[] {
    return atomic(() => this.clusters.map((cluster) => cluster.centre.slice()));
  }

  /** A barrier: the last worker to arrive moves the centres, and the others sleep until it has. */
  finishRound(): void {
    const round = this.rounds;
    atomic(() => {
      if (++this.arrived < this.workers) return;
      const moved = this.clusters.map((cluster) => cluster.recentre());
      this.arrived = this.nextChunk = 0;
      this.rounds++;
      this.settled = this.rounds === this.maxRounds || !moved.includes(true);
    });
    atomic(() => {
      if (this.rounds === round) retry();
    });
  }
}
