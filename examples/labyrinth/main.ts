// Connects pairs of cells in a three-dimensional maze by paths that do not cross. Each search is one long transaction.
import { share } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { startTeam } from "../support/team.js";
import { Board, type Route } from "./board.js";
import { generateMaze, type Maze, readMaze } from "./maze.js";
import { verifyRoutes } from "./verify.js";
import type { Job } from "./worker.js";

const { file, ...size } = readArguments(
  { workers: 2, width: 128, height: 128, layers: 5, pairs: 384, seed: 1 },
  { takesFile: true },
);

function loadMaze(): Maze {
  try {
    return file === undefined ? generateMaze(size, size.pairs, size.seed) : readMaze(file);
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const maze = loadMaze();
const board = new Board(maze);
const job: Job = { board: share(board), maze };
const routes = (await startTeam<Route[]>(new URL("./worker.ts", import.meta.url), size.workers, job)).flat();

verifyRoutes(maze, routes, board.cells.slice());
const routed = routes.filter(({ path }) => path !== null).length;
console.log(
  `Routed ${routed} of ${routes.length} pairs. The paths are connected and disjoint, and no other pair has a way.`,
);
