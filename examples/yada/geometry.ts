// Points and triangles in the plane. The two predicates are exact, since one wrong sign would tear the mesh.
/** @transactionSafe */
import { incircle, orient2d } from "robust-predicates";

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Whether `point` lies strictly to the left of the line from `from` to `to`. */
export function isLeftOf(from: Point, to: Point, point: Point): boolean {
  // The library's y axis points down.
  return orient2d(from.x, from.y, to.x, to.y, point.x, point.y) < 0;
}

/** Whether `point` lies strictly inside the circle through a counterclockwise triangle. */
export function isInCircumcircle(a: Point, b: Point, c: Point, point: Point): boolean {
  return incircle(a.x, a.y, b.x, b.y, c.x, c.y, point.x, point.y) > 0;
}

/** Whether `point` lies strictly inside the circle that has this diameter. */
export function encroaches(from: Point, to: Point, point: Point): boolean {
  return (from.x - point.x) * (to.x - point.x) + (from.y - point.y) * (to.y - point.y) < 0;
}

export function squaredDistance(a: Point, b: Point): number {
  return (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
}

/** Of a counterclockwise triangle. */
export function area(a: Point, b: Point, c: Point): number {
  return ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
}

/** The angle in degrees at `corner`, counterclockwise from `first` to `second`. */
export function angleAt(corner: Point, first: Point, second: Point): number {
  const along = (first.x - corner.x) * (second.x - corner.x) + (first.y - corner.y) * (second.y - corner.y);
  return (Math.atan2(2 * area(corner, first, second), along) * 180) / Math.PI;
}

/** The sine of a triangle's smallest angle, which lies between its two longer sides. */
export function smallestSine(a: Point, b: Point, c: Point): number {
  const ab = squaredDistance(a, b);
  const bc = squaredDistance(b, c);
  const ca = squaredDistance(c, a);
  return (2 * area(a, b, c)) / Math.sqrt(Math.max(ab * bc, bc * ca, ca * ab));
}

export function circumcentre(a: Point, b: Point, c: Point): Point {
  const ab = squaredDistance(a, b);
  const ac = squaredDistance(a, c);
  const divisor = 4 * area(a, b, c);
  return {
    x: a.x + ((c.y - a.y) * ab - (b.y - a.y) * ac) / divisor,
    y: a.y + ((b.x - a.x) * ac - (c.x - a.x) * ab) / divisor,
  };
}
