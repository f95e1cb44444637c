// Checks a refined mesh against the given one, from its coordinates and corners alone.
import assert from "node:assert/strict";
import { type Drawing, findTwins, nextEdge, NO_TWIN, previousEdge } from "./drawing.js";
import { angleAt, area, isInCircumcircle, isLeftOf, type Point, squaredDistance } from "./geometry.js";

/** Midpoints, areas and angles are rounded. */
const TOLERANCE = 1e-9;

export function verifyMesh(given: Drawing, refined: Drawing, leastAngle: number): void {
  const { points, corners, isSegment } = refined;
  const used = new Set(corners);
  const isKept = (point: number): boolean =>
    used.has(point) && squaredDistance(given.points[point], points[point]) === 0;
  assert.ok(given.corners.every(isKept), "a given point is lost");

  const twins = findTwins(corners);
  for (const [edge, twin] of twins.entries()) {
    const [a, b, c] = [edge, nextEdge(edge), previousEdge(edge)].map((at) => points[corners[at]]);
    assert.ok(isLeftOf(a, b, c), "a triangle is flat or folded over");
    assert.ok(twin === NO_TWIN ? isSegment[edge] : twins[twin] === edge, "the triangles do not meet edge to edge");
    // If each edge is Delaunay between its own two triangles, so is the whole mesh.
    const isDelaunay = isSegment[edge] || !isInCircumcircle(a, b, c, points[corners[previousEdge(twin)]]);
    assert.ok(isDelaunay, "a triangle is not Delaunay");
    assert.ok(angleAt(a, b, c) > leastAngle - TOLERANCE, "an angle is too small");
  }
  assert.ok(Math.abs(totalArea(refined) / totalArea(given) - 1) < TOLERANCE, "the area has changed");
  verifySegments(given, refined);
}

function totalArea({ points, corners }: Drawing): number {
  let total = 0;
  for (let edge = 0; edge < corners.length; edge += 3) {
    total += area(points[corners[edge]], points[corners[edge + 1]], points[corners[edge + 2]]);
  }
  return total;
}

function listSegments({ corners, isSegment }: Drawing): [from: number, to: number][] {
  return corners.flatMap((from, edge) => (isSegment[edge] ? [[from, corners[nextEdge(edge)]]] : []));
}

/** Each given segment must have become a straight chain of segments, and there may be no others. */
function verifySegments(given: Drawing, refined: Drawing): void {
  const { points } = refined;
  const unclaimed = points.map(() => new Set<number>());
  for (const [from, to] of listSegments(refined)) unclaimed[from].add(to);
  for (const [from, to] of listSegments(given)) {
    for (let at = from; at !== to;) {
      const next = [...unclaimed[at]].find((point) => liesBetween(points[at], points[point], points[to]));
      assert.ok(next !== undefined, "a given segment is lost");
      unclaimed[at].delete(next);
      at = next;
    }
  }
  assert.ok(!unclaimed.some((ends) => ends.size > 0), "a segment is not part of a given one");
}

function liesBetween(from: Point, point: Point, to: Point): boolean {
  const distance = (a: Point, b: Point): number => Math.sqrt(squaredDistance(a, b));
  const detour = distance(from, point) + distance(point, to) - distance(from, to);
  return detour < TOLERANCE * distance(from, point) + 8 * Number.EPSILON * distance(from, to);
}
