// Checks the routes with none of the router's code.
import assert from "node:assert/strict";
import { range, sum } from "../support/numbers.js";
import type { Route } from "./board.js";
import { countCells, type Maze } from "./maze.js";

/** `cells` is the board at the end: positive where a path lies. */
export function verifyRoutes(maze: Maze, routes: readonly Route[], cells: readonly number[]): void {
  const tried = routes.map(({ pair }) => pair).sort((a, b) => a - b);
  assert.deepEqual(tried, range(maze.pairs.length), "a pair was left out, or routed twice");

  const taken = new Set([...maze.walls, ...maze.pairs.flat()]);
  for (const { pair, path } of routes) {
    if (path === null) continue;
    const [from, to] = maze.pairs[pair];
    const whole = [from, ...path, to];
    const isConnected = whole.slice(1).every((cell, at) => neighbours(maze, whole[at]).includes(cell));
    assert.ok(isConnected, `path ${pair} has a gap`);
    for (const cell of path) {
      assert.ok(!taken.has(cell), `path ${pair} runs into a wall, an end or a path`);
      assert.equal(cells[cell], pair + 1, `the board does not show path ${pair}`);
      taken.add(cell);
    }
  }
  const length = sum(routes.map(({ path }) => path?.length ?? 0));
  assert.equal(cells.filter((owner) => owner > 0).length, length, "the board has cells that belong to no path");

  const regions = labelRegions(maze, taken);
  for (const { pair } of routes.filter(({ path }) => path === null)) {
    const [from, to] = maze.pairs[pair];
    const around = new Set(neighbours(maze, from).map((cell) => regions[cell]));
    const isOpen = neighbours(maze, to).some(
      (cell) => cell === from || (regions[cell] > 0 && around.has(regions[cell])),
    );
    assert.ok(!isOpen, `pair ${pair} was given up, though there is a way`);
  }
}

function neighbours({ width, height, layers }: Maze, cell: number): number[] {
  const [x, y, z] = [cell % width, Math.floor(cell / width) % height, Math.floor(cell / width / height)];
  const found: number[] = [];
  if (x > 0) found.push(cell - 1);
  if (x < width - 1) found.push(cell + 1);
  if (y > 0) found.push(cell - width);
  if (y < height - 1) found.push(cell + width);
  if (z > 0) found.push(cell - width * height);
  if (z < layers - 1) found.push(cell + width * height);
  return found;
}

/** Gives free cells that are connected the same positive number. */
function labelRegions(maze: Maze, taken: ReadonlySet<number>): Int32Array {
  const regions = new Int32Array(countCells(maze));
  for (let start = 0; start < regions.length; start++) {
    const pending = [start];
    for (const cell of pending) {
      if (taken.has(cell) || regions[cell] > 0) continue;
      regions[cell] = start + 1;
      pending.push(...neighbours(maze, cell));
    }
  }
  return regions;
}
