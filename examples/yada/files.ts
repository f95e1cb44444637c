// Reads a mesh from the three files that STAMP takes: NAME.node, NAME.ele and NAME.poly.
import { type Line, readLines } from "../support/lines.js";
import { type Drawing, findTwins, indexEdges, nextEdge, NO_TWIN, previousEdge } from "./drawing.js";
import { angleAt, isInCircumcircle, isLeftOf, type Point } from "./geometry.js";

/** Keeps the fourth powers in the predicates finite. */
const LARGEST_COORDINATE = 1e50;
/** Where two segments meet more sharply, splitting one can force a split of the other without end. */
const SHARPEST_CORNER = 60;

/** `name` is that of any of the three files, with or without its ending. */
export function readDrawing(name: string): Drawing {
  const stem = name.replace(/\.(?:node|ele|poly)$/, "");
  const pointLines = readTable(`${stem}.node`, 2);
  const firstId = pointLines[0].whole(0, 0, 1);
  const points = pointLines.map((line, index) => readPoint(line, firstId + index));
  const pointAt = (line: Line, at: number): number => line.whole(at, firstId, firstId + points.length - 1) - firstId;

  const triangleLines = readTable(`${stem}.ele`, 3);
  const corners = triangleLines.flatMap((line) => {
    const [a, b, c] = [1, 2, 3].map((at) => pointAt(line, at));
    if (isLeftOf(points[a], points[b], points[c])) return [a, b, c];
    return isLeftOf(points[a], points[c], points[b]) ? [a, c, b] : line.fail("the triangle has no area");
  });

  const findEdge = indexEdges(corners);
  const isSegment = findTwins(corners).map((twin) => twin === NO_TWIN);
  for (const line of readSegmentLines(`${stem}.poly`)) {
    const [from, to] = [pointAt(line, 1), pointAt(line, 2)];
    const edges = [findEdge(from, to), findEdge(to, from)].filter((edge) => edge !== NO_TWIN);
    if (edges.length === 0) line.fail("the segment is no edge of a triangle");
    for (const edge of edges) isSegment[edge] = true;
  }

  const drawing = { points, corners, isSegment };
  checkRefinable(drawing, triangleLines);
  return drawing;
}

/** A heading, `count width ...`, and that many rows. */
function readTable(file: string, width: number): Line[] {
  const [heading, ...rows] = readLines(file);
  if (rows.length === 0) throw new Error(`${file} holds no rows.`);
  heading.whole(1, width, width);
  if (heading.decimal(0) !== rows.length) heading.fail(`expected ${heading.decimal(0)} rows, found ${rows.length}`);
  return rows;
}

function readPoint(line: Line, id: number): Point {
  line.whole(0, id, id);
  const [x, y] = [line.decimal(1), line.decimal(2)];
  if (Math.max(Math.abs(x), Math.abs(y)) > LARGEST_COORDINATE) line.fail("the point is too far out");
  return { x, y };
}

/** The list of holes that follows the segments is not needed: a hole is where no triangle is. */
function readSegmentLines(file: string): Line[] {
  const [pointHeading, heading, ...rows] = readLines(file);
  if (heading === undefined) throw new Error(`${file} holds no list of segments.`);
  if (pointHeading.decimal(0) !== 0) pointHeading.fail("expected no points here, since the .node file has them");
  const count = heading.whole(0, 0, Number.MAX_SAFE_INTEGER);
  if (count > rows.length) heading.fail(`expected ${count} rows, found ${rows.length}`);
  return rows.slice(0, count);
}

function checkRefinable({ points, corners, isSegment }: Drawing, triangleLines: readonly Line[]): void {
  const fail = (edge: number, fault: string): never => triangleLines[Math.floor(edge / 3)].fail(fault);
  const around = (edge: number): [Point, Point, Point] => [
    points[corners[edge]],
    points[corners[nextEdge(edge)]],
    points[corners[previousEdge(edge)]],
  ];
  const findEdge = indexEdges(corners);
  for (const [edge, from] of corners.entries()) {
    if (findEdge(from, corners[nextEdge(edge)]) !== edge) fail(edge, "the triangle overlaps a later one");
  }
  const twins = findTwins(corners);
  for (const [edge, twin] of twins.entries()) {
    if (isSegment[edge]) {
      // Turns about the segment's start, as far as the next segment.
      let angle = angleAt(...around(edge));
      for (let side = previousEdge(edge); !isSegment[side]; side = previousEdge(twins[side])) {
        angle += angleAt(...around(twins[side]));
      }
      if (angle < SHARPEST_CORNER - 1e-6) fail(edge, `two segments meet here at less than ${SHARPEST_CORNER} degrees`);
    } else if (isInCircumcircle(...around(edge), points[corners[previousEdge(twin)]])) {
      fail(edge, "the triangle is not Delaunay");
    }
  }
}
