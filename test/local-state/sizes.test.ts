// Another thread commits between a block's two reads, which then give a size that no state ever had.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { root, Shared, SharedArray } from "tstm";
import * as tm from "tstm/abi";
import { afterAll, expect, test } from "vitest";

class Span extends Shared {
  declare start: number;
  declare end: number;
}
tm.TM_CLASS(Span, "sizes#Span", ["start", "end"]);

const WIDTH = 4;
const STEP = 5000;
const span = root("span", () => Object.assign(new Span(), { start: 0, end: WIDTH }));

/** At each 1 in `turn` it moves the span, and answers with 0. */
const MOVER = `
const { parentPort, workerData: turn } = require("node:worker_threads");
const { root, Shared } = require("tstm");
const tm = require("tstm/abi");
class Span extends Shared {}
tm.TM_CLASS(Span, "sizes#Span", ["start", "end"]);
const span = root("span", () => new Span());
parentPort.postMessage("ready");
for (;;) {
  while (Atomics.load(turn, 0) === 0) Atomics.wait(turn, 0, 0);
  tm.TM_ATOMIC(() => [(span.start += ${STEP}), (span.end += ${STEP})]);
  Atomics.store(turn, 0, 0);
  Atomics.notify(turn, 0);
}`;
const turn = new Int32Array(new SharedArrayBuffer(4));
const mover = new Worker(MOVER, { eval: true, workerData: turn });
await once(mover, "message");
afterAll(() => mover.terminate());

/** The widths for which `guard` returned. */
function widthsPast(guard: (width: number) => unknown): number[] {
  const widths: number[] = [];
  let isFirst = true;
  tm.TM_ATOMIC(() => {
    const start = tm.TM_READ(tm.TM_FIELD(span, "start"));
    if (isFirst) {
      isFirst = false;
      Atomics.store(turn, 0, 1);
      Atomics.notify(turn, 0);
      while (Atomics.load(turn, 0) === 1) Atomics.wait(turn, 0, 1);
    }
    const width = tm.TM_READ(tm.TM_FIELD(span, "end")) - start;
    guard(width);
    widths.push(width);
  });
  return widths;
}

test("a small value is let through unchecked", () => {
  const small = [8, "text", [1], new Uint8Array(8), 8n, null, undefined, true];
  expect(widthsPast(() => small.map(tm.TM_SIZED))).toEqual([WIDTH + STEP, WIDTH]);
});

test.each<[string, (width: number) => unknown]>([
  ["TM_VALID", () => tm.TM_VALID(0)],
  ["a number", (width) => tm.TM_SIZED(-width)],
  ["a string", (width) => tm.TM_SIZED(" ".repeat(width))],
  ["a bigint", (width) => tm.TM_SIZED(BigInt(width))],
  ["an array", (width) => tm.TM_SIZED(new Array(width))],
  ["an array-like", (length) => tm.TM_SIZED({ length })],
  ["an exponent", (width) => tm.TM_APPLY(tm.TM_PLACE({ base: 2n }, "base"), "**", BigInt(width))],
])("%s stops a torn view", (_, guard) => {
  expect(widthsPast(guard)).toEqual([WIDTH]);
});

test("SharedArray.from does not act on a torn length", () => {
  let calls = 0;
  widthsPast((length) => SharedArray.from({ length }, () => calls++));
  expect(calls).toBe(WIDTH);
});
