// The parts of the shared mesh.
import { Shared } from "tstm";
import { isInCircumcircle, type Point, smallestSine } from "./geometry.js";

export class Vertex extends Shared {
  /** One of the triangles that meet here: the way into the mesh. */
  triangle: Triangle | null = null;

  constructor(
    readonly x: number,
    readonly y: number,
  ) {
    super();
  }
}

/** Its corners are counterclockwise. Side 0 leads from a to b, side 1 from b to c, and side 2 from c to a. */
export class Triangle extends Shared {
  readonly isSkinny: boolean;
  isRemoved: boolean = false;
  private beyondAB: Triangle | null = null;
  private beyondBC: Triangle | null = null;
  private beyondCA: Triangle | null = null;
  private segmentBits: number = 0;

  constructor(
    readonly a: Vertex,
    readonly b: Vertex,
    readonly c: Vertex,
    leastSine: number,
  ) {
    super();
    this.isSkinny = smallestSine(a, b, c) < leastSine;
    a.triangle = this;
    b.triangle = this;
  }

  start(side: number): Vertex {
    return side === 0 ? this.a : side === 1 ? this.b : this.c;
  }

  end(side: number): Vertex {
    return this.start((side + 1) % 3);
  }

  sideFrom(start: Vertex): number {
    return start === this.a ? 0 : start === this.b ? 1 : 2;
  }

  neighbour(side: number): Triangle | null {
    return side === 0 ? this.beyondAB : side === 1 ? this.beyondBC : this.beyondCA;
  }

  /** Makes the two triangles each other's neighbours. */
  join(side: number, other: Triangle): void {
    this.setNeighbour(side, other);
    other.setNeighbour(other.sideFrom(this.end(side)), this);
  }

  isSegment(side: number): boolean {
    return (this.segmentBits & (1 << side)) !== 0;
  }

  markSegment(side: number): void {
    this.segmentBits |= 1 << side;
  }

  circumcircleHolds(point: Point): boolean {
    return isInCircumcircle(this.a, this.b, this.c, point);
  }

  private setNeighbour(side: number, other: Triangle): void {
    if (side === 0) this.beyondAB = other;
    else if (side === 1) this.beyondBC = other;
    else this.beyondCA = other;
  }
}
