// The state that the workers share: who holds each cell, and which pair is next.
import { atomic, Shared, SharedArray } from "tstm";
import { release } from "tstm/expert";
import { countCells, type Maze } from "./maze.js";
import { findPath } from "./search.js";

const FREE = 0;
const BLOCKED = -1;
/** Another worker has laid its path across the one that was found. */
const OVERTAKEN = "overtaken";

export interface Route {
  /** An index into the maze's pairs. */
  readonly pair: number;
  /** The cells between its ends, or null if they cannot be connected. */
  readonly path: readonly number[] | null;
}

function mapFreeCells(cells: SharedArray<number>): Uint8Array {
  const isFree = new Uint8Array(cells.length);
  for (let cell = 0; cell < isFree.length; cell++) isFree[cell] = cells[cell] === FREE ? 1 : 0;
  return isFree;
}

export class Board extends Shared {
  /** FREE, BLOCKED for a wall or an end, or one more than the index of the pair whose path lies here. */
  readonly cells: SharedArray<number>;
  private pairsTaken: number = 0;

  constructor(maze: Maze) {
    super();
    const blocked = new Set([...maze.walls, ...maze.pairs.flat()]);
    this.cells = SharedArray.from({ length: countCells(maze) }, (_, cell) => (blocked.has(cell) ? BLOCKED : FREE));
  }

  /** Routes pairs until none is left. */
  work(maze: Maze): Route[] {
    const routes: Route[] = [];
    for (let pair = this.pairsTaken++; pair < maze.pairs.length; pair = this.pairsTaken++) {
      routes.push({ pair, path: this.route(maze, pair) });
    }
    return routes;
  }

  private route(maze: Maze, pair: number): number[] | null {
    for (;;) {
      const path = this.tryRoute(maze, pair);
      if (path !== OVERTAKEN) return path;
    }
  }

  private tryRoute(maze: Maze, pair: number): number[] | null | typeof OVERTAKEN {
    const [from, to] = maze.pairs[pair];
    return atomic(() => {
      const cells = this.cells;
      const isFree = mapFreeCells(cells);
      // Otherwise any two paths would conflict. Only those that overlap must, so the path is read again below.
      release(cells);
      const path = findPath(isFree, maze, from, to);
      // Cells are never given back, so an old copy is enough to show that there is no way.
      if (path === null) return null;
      if (path.some((cell) => cells[cell] !== FREE)) return OVERTAKEN;
      for (const cell of path) cells[cell] = pair + 1;
      return path;
    });
  }
}
