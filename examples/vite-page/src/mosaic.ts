// The shared state, and the transactions on it. The page and the workers all import this file.
import { atomic, Shared, SharedArray } from "tstm";

export const COLUMNS = 96;
export const ROWS = 60;
export const TILES = COLUMNS * ROWS;

export class Mosaic extends Shared {
  /** For each cell, the tile that lies in it. Tile n belongs in cell n. */
  readonly cells = SharedArray.from({ length: TILES }, (_, cell) => cell);
  isAtomic = true;
}

export class Hand extends Shared {
  swaps = 0;

  constructor(
    readonly mosaic: Mosaic,
    readonly job: "sort" | "stir",
  ) {
    super();
  }
}

/** The square of the distance from a tile's own cell. */
function strain(tile: number, cell: number): number {
  return ((tile % COLUMNS) - (cell % COLUMNS)) ** 2 + (Math.floor(tile / COLUMNS) - Math.floor(cell / COLUMNS)) ** 2;
}

/** Outside a block, each access here is a transaction of its own, and another thread can come between them. */
function swapTiles(hand: Hand, here: number, there: number): void {
  const { cells } = hand.mosaic;
  const first = cells[here];
  const second = cells[there];
  const helps = strain(first, there) + strain(second, here) < strain(first, here) + strain(second, there);
  if (hand.job === "sort" && !helps && first !== there) return;
  cells[here] = second;
  cells[there] = first;
  hand.swaps++;
}

export function swap(hand: Hand, here: number, there: number): void {
  if (hand.mosaic.isAtomic) atomic(() => swapTiles(hand, here, there));
  else swapTiles(hand, here, there);
}

/** A random cell at most `radius` from a point, within the mosaic. */
export function cellNear(x: number, y: number, radius: number): number {
  const [angle, distance] = [2 * Math.PI * Math.random(), radius * Math.sqrt(Math.random())];
  const within = (value: number, limit: number): number => Math.min(limit - 1, Math.max(0, Math.round(value)));
  return within(y + distance * Math.sin(angle), ROWS) * COLUMNS + within(x + distance * Math.cos(angle), COLUMNS);
}

export function stir(hand: Hand, x: number, y: number): void {
  for (let turn = 0; turn < 60; turn++) swap(hand, cellNear(x, y, 9), cellNear(x, y, 9));
}

/** All cells at one moment, whatever the workers do meanwhile. */
export function snapshot(mosaic: Mosaic): number[] {
  return atomic(() => [...mosaic.cells], { mode: "readOnly" });
}

/** Lays a full set of tiles at random, in one transaction. */
export function shuffle(mosaic: Mosaic): void {
  const tiles: number[] = [];
  for (let tile = 0; tile < TILES; tile++) {
    const place = Math.floor(Math.random() * (tile + 1));
    tiles[tile] = tiles[place];
    tiles[place] = tile;
  }
  atomic(() => tiles.forEach((tile, cell) => (mosaic.cells[cell] = tile)));
}
