import { receive, type Token } from "tstm";
import { runInTeam } from "../support/team.js";
import type { Board } from "./board.js";
// `receive` needs the class itself, and an import of types is dropped.
import "./board.js";
import type { Maze } from "./maze.js";

export interface Job {
  readonly board: Token<Board>;
  readonly maze: Maze;
}

runInTeam((_, { board, maze }: Job) => receive(board).work(maze));
