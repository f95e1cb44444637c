// Lee's algorithm: a wave spreads from one end through the free cells, until it meets the other.
import type { Size } from "./maze.js";

/** The cells between the ends on a shortest way, or null if there is none. */
export function findPath(isFree: Uint8Array, { width, height }: Size, from: number, to: number): number[] | null {
  const moves = [1, -1, width, -width, width * height, -width * height];
  const arrivals = spreadWave(isFree, moves, to, from);
  if (arrivals[from] === 0) return null;
  const stepBack = (cell: number): number => cell - moves[arrivals[cell] - 1];
  const path: number[] = [];
  for (let cell = stepBack(from); cell !== to; cell = stepBack(cell)) path.push(cell);
  return path;
}

/** For each cell that the wave reaches, one more than the index of the move that led there. */
function spreadWave(isFree: Uint8Array, moves: readonly number[], start: number, goal: number): Uint8Array {
  const arrivals = new Uint8Array(isFree.length);
  const [, , row, , layer] = moves;
  for (let front = [start]; front.length > 0 && arrivals[goal] === 0;) {
    const reached: number[] = [];
    for (const cell of front) {
      const inRow = cell % row;
      const inLayer = cell % layer;
      for (let move = 0; move < 6; move++) {
        // A move must stay within its row, its layer or the maze.
        const within = (move < 2 ? inRow : move < 4 ? inLayer : cell) + moves[move];
        if (within < 0 || within >= (move < 2 ? row : move < 4 ? layer : isFree.length)) continue;
        const next = cell + moves[move];
        if (arrivals[next] !== 0 || (next !== goal && !isFree[next])) continue;
        arrivals[next] = move + 1;
        reached.push(next);
      }
    }
    front = reached;
  }
  return arrivals;
}
