import { receive, type Token } from "tstm";
import { cellNear, COLUMNS, type Hand, ROWS, stir, swap } from "./mosaic.js";

/** The workers pause between rounds, so that the eye can follow. */
const ROUND_MILLISECONDS = 16;
const TRIES_PER_ROUND = 2500;

function sort(hand: Hand): void {
  for (let turn = 0; turn < TRIES_PER_ROUND; turn++) {
    const [x, y] = [Math.random() * COLUMNS - 0.5, Math.random() * ROWS - 0.5];
    swap(hand, cellNear(x, y, 0), cellNear(x, y, 3));
  }
}

function wander(hand: Hand): void {
  const seconds = performance.now() / 1000;
  stir(hand, COLUMNS * (0.5 + 0.42 * Math.sin(seconds * 0.9)), ROWS * (0.5 + 0.36 * Math.sin(seconds * 1.3)));
}

onmessage = ({ data }: MessageEvent<Token<Hand>>) => {
  const hand = receive(data);
  const work = hand.job === "sort" ? sort : wander;
  setInterval(() => work(hand), ROUND_MILLISECONDS);
};
