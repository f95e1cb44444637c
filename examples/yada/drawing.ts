// A mesh as plain data: what goes into the refinement, and what comes out.
import Delaunator from "delaunator";
import { range, seededRandom } from "../support/numbers.js";
import type { Point } from "./geometry.js";

export interface Drawing {
  readonly points: readonly Point[];
  /** Three indices into `points` for each triangle, counterclockwise. Edge e leads from corner e to the next. */
  readonly corners: readonly number[];
  /** For each edge, whether it is a segment: one that may be split but never removed, as on the boundary. */
  readonly isSegment: readonly boolean[];
}

export const NO_TWIN = -1;

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

export function previousEdge(edge: number): number {
  return nextEdge(nextEdge(edge));
}

/** Finds edges by their ends. Of two with the same ends and direction, it finds the later. */
export function indexEdges(corners: readonly number[]): (from: number, to: number) => number {
  const leaving: number[][] = [];
  for (const [edge, from] of corners.entries()) (leaving[from] ??= []).push(edge);
  return (from, to) => leaving[from]?.findLast((edge) => corners[nextEdge(edge)] === to) ?? NO_TWIN;
}

/** For each edge, the same edge in the triangle on its other side. */
export function findTwins(corners: readonly number[]): number[] {
  const findEdge = indexEdges(corners);
  return corners.map((from, edge) => findEdge(corners[nextEdge(edge)], from));
}

/** The Delaunay triangulation of a square with random points in it. */
export function generateDrawing(pointCount: number, seed: number): Drawing {
  const side = 2 ** 24;
  const random = seededRandom(seed);
  const square = range(4).map((corner) => ({ x: (corner % 2) * side, y: (corner >> 1) * side }));
  const inside = range(pointCount).map(() => ({ x: 1 + random(side - 1), y: 1 + random(side - 1) }));
  const points = [...square, ...inside];
  // Delaunator's triangles are clockwise.
  const corners = [...new Delaunator(points.flatMap(({ x, y }) => [x, y])).triangles].reverse();
  return { points, corners, isSegment: findTwins(corners).map((twin) => twin === NO_TWIN) };
}
