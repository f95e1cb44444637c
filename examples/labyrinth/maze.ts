// The task, and where it comes from: a file in STAMP's format, or a seed.
import { type Line, readLines } from "../support/lines.js";
import { range, seededRandom } from "../support/numbers.js";

export interface Size {
  readonly width: number;
  readonly height: number;
  readonly layers: number;
}

/** Two cells to connect. The cell at (x, y, z) has the number x + width * (y + height * z). */
export type Pair = readonly [from: number, to: number];

export interface Maze extends Size {
  readonly walls: readonly number[];
  readonly pairs: readonly Pair[];
}

const MOST_CELLS = 2 ** 22;

export function countCells({ width, height, layers }: Size): number {
  return width * height * layers;
}

/** Reads a line `d x y z` with the size, then `p x y z x y z` for each pair and `w x y z` for each wall. */
export function readMaze(file: string): Maze {
  const [first, ...rest] = readLines(file);
  if (first === undefined) throw new Error(`${file} holds no maze.`);
  expectForm(first, "d x y z");
  const [width, height, layers] = [1, 2, 3].map((at) => first.whole(at, 1, MOST_CELLS));
  if (width * height * layers > MOST_CELLS) first.fail(`the maze has more than ${MOST_CELLS} cells`);
  const cellAt = (line: Line, at: number): number =>
    line.whole(at, 0, width - 1) +
    width * (line.whole(at + 1, 0, height - 1) + height * line.whole(at + 2, 0, layers - 1));

  const walls: number[] = [];
  const pairs: Pair[] = [];
  for (const line of rest) {
    const isWall = line.words[0] === "w";
    expectForm(line, isWall ? "w x y z" : "p x y z x y z");
    if (isWall) walls.push(cellAt(line, 1));
    else if (cellAt(line, 1) === cellAt(line, 4)) line.fail("both ends are the same cell");
    else pairs.push([cellAt(line, 1), cellAt(line, 4)]);
  }
  return { width, height, layers, walls, pairs };
}

function expectForm(line: Line, form: string): void {
  if (line.words[0] !== form[0] || line.words.length !== form.split(" ").length) line.fail(`expected "${form}"`);
}

/** Random pairs, no two of which share a cell. */
export function generateMaze(size: Size, pairCount: number, seed: number): Maze {
  const cells = countCells(size);
  if (cells > MOST_CELLS) throw new Error(`the maze has more than ${MOST_CELLS} cells.`);
  if (2 * pairCount > cells) throw new Error(`${cells} cells cannot hold ${pairCount} pairs; see --pairs.`);
  const random = seededRandom(seed);
  const chosen = new Set<number>();
  while (chosen.size < 2 * pairCount) chosen.add(random(cells));
  const ends = [...chosen];
  const pairs = range(pairCount).map((index): Pair => [ends[2 * index], ends[2 * index + 1]]);
  return { width: size.width, height: size.height, layers: size.layers, walls: [], pairs };
}
