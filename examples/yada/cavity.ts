// Inserts a point as Bowyer and Watson do: the triangles whose circumcircles hold it give way to a fan around it.
import { free } from "tstm";
import { encroaches, isLeftOf, type Point } from "./geometry.js";
import { Triangle, Vertex } from "./triangle.js";

export interface Edge {
  readonly triangle: Triangle;
  readonly side: number;
}

export interface Cavity {
  readonly point: Point;
  readonly triangles: readonly Triangle[];
  readonly border: readonly Edge[];
  /** The segment that the point halves, if it does. */
  readonly split?: Edge;
}

/** Grows from `first`, and crosses no segment but `split`. */
export function findCavity(first: Triangle, point: Point, split?: Edge): Cavity {
  const triangles = [first];
  const border: Edge[] = [];
  const across = split === undefined ? null : first.neighbour(split.side);
  if (across !== null) triangles.push(across);
  for (const triangle of triangles) {
    for (let side = 0; side < 3; side++) {
      const neighbour = triangle.neighbour(side);
      if (triangle.isSegment(side)) {
        const isSplit = triangle === first ? side === split?.side : triangle === across && neighbour === first;
        if (!isSplit) border.push({ triangle, side });
      } else if (neighbour !== null && !triangles.includes(neighbour)) {
        if (neighbour.circumcircleHolds(point)) triangles.push(neighbour);
        else border.push({ triangle, side });
      }
    }
  }
  return { point, triangles, border, split };
}

/** The cavity of a segment's midpoint. */
export function findCavityOnSegment(segment: Edge): Cavity {
  const from = segment.triangle.start(segment.side);
  const to = segment.triangle.end(segment.side);
  return findCavity(segment.triangle, { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, segment);
}

/** A segment that the point lies too close to, or behind. */
export function findSegmentInTheWay({ point, border }: Cavity): Edge | undefined {
  return border.find(({ triangle, side }) => {
    if (!triangle.isSegment(side)) return false;
    const from = triangle.start(side);
    const to = triangle.end(side);
    return encroaches(from, to, point) || !isLeftOf(from, to, point);
  });
}

/** Returns the new triangles. Old ones that are skinny are left for the worker that takes them from the queue to free. */
export function fillCavity({ point, triangles, border, split }: Cavity, leastSine: number): Triangle[] {
  const centre = new Vertex(point.x, point.y);
  const fan = border.map(({ triangle: old, side }) => {
    const from = old.start(side);
    const to = old.end(side);
    if (!isLeftOf(from, to, point)) throw new RangeError(`The mesh is too fine to refine at ${point.x}, ${point.y}`);
    const triangle = new Triangle(from, to, centre, leastSine);
    const outside = old.neighbour(side);
    if (outside !== null) triangle.join(0, outside);
    if (old.isSegment(side)) triangle.markSegment(0);
    return triangle;
  });
  for (const triangle of fan) {
    const next = fan.find((other) => other.a === triangle.b);
    if (next !== undefined) triangle.join(1, next);
  }
  if (split !== undefined) {
    const ends = [split.triangle.start(split.side), split.triangle.end(split.side)];
    for (const triangle of fan) {
      if (ends.includes(triangle.b)) triangle.markSegment(1);
      if (ends.includes(triangle.a)) triangle.markSegment(2);
    }
  }
  centre.triangle = fan[0];
  for (const old of triangles) {
    if (old.isSkinny) old.isRemoved = true;
    else free(old);
  }
  return fan;
}
