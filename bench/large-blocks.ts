// How the cost of one block grows with its writes: a million against a hundred thousand, in turn within one run.
import assert from "node:assert/strict";
import { atomic, free, Shared, SharedArray, SharedMap } from "tstm";
import { describeMachine } from "./harness.js";

const [SMALL, LARGE] = [100_000, 1_000_000];
const ROUNDS = 9;

class Link extends Shared {
  first = 0;
  second = 0;
  third = 0;
  fourth = 0;
  constructor(readonly next: Link | null) {
    super();
  }
}

/** Sets a number of places up, and returns a block that writes to each, and a check that also frees them. */
type Kind = (size: number) => { block: () => void; conclude: () => void };

const kinds: Record<string, Kind> = {
  "Array elements"(size) {
    const cells = SharedArray.from(new Array<number>(size).fill(0));
    return {
      block: () =>
        atomic(() => {
          for (let index = 0; index < size; index++) cells[index] = index;
        }),
      conclude: () => (assert.equal(cells[size - 1], size - 1), free(cells)),
    };
  },

  "Array elements, each from the one before"(size) {
    const cells = SharedArray.from(new Array<number>(size + 1).fill(0));
    return {
      block: () =>
        atomic(() => {
          for (let index = 0; index < size; index++) cells[index + 1] = cells[index] + 1;
        }),
      conclude: () => (assert.equal(cells[size], size), free(cells)),
    };
  },

  "Fields, four to an object"(size) {
    const head = listOf(size / 4);
    const before = head.fourth;
    return {
      block: () =>
        atomic(() => {
          for (let link: Link | null = head; link !== null; link = link.next) {
            link.first = 1;
            link.second = 2;
            link.third = 3;
            link.fourth += 4;
          }
        }),
      conclude: () => assert.equal(head.fourth, before + 4),
    };
  },

  "Map inserts"(size) {
    const map = new SharedMap<number, number>();
    return {
      block: () =>
        atomic(() => {
          for (let key = 0; key < size; key++) map.set(key, key);
        }),
      conclude: () => (assert.equal(map.size, size), free(map)),
    };
  },

  // What the processor's caches alone make of ten times the keys.
  "For comparison, inserts into a plain Map"(size) {
    const map = new Map<number, number>();
    return {
      block() {
        for (let key = 0; key < size; key++) map.set(key, key);
      },
      conclude: () => assert.equal(map.size, size),
    };
  },
};

/** Objects take longer to make than to write, so each list is made once. */
const lists = new Map<number, Link>();

function listOf(length: number): Link {
  let head = lists.get(length) ?? null;
  for (let made = head === null ? 0 : length; made < length; made++) head = new Link(head);
  lists.set(length, head!);
  return head!;
}

function millisecondsOf(kind: Kind, size: number): number {
  const { block, conclude } = kind(size);
  const start = performance.now();
  block();
  const elapsed = performance.now() - start;
  conclude();
  return elapsed;
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

console.log(`Milliseconds for one block, the median of ${ROUNDS}\n${describeMachine()}\n`);
console.log("| writes | 100,000 | 1,000,000 | ratio |\n| --- | --- | --- | --- |");
for (const [name, kind] of Object.entries(kinds)) {
  if (!name.includes(process.argv[2] ?? "")) continue;
  // A first round only warms up.
  const rounds = Array.from({ length: 1 + ROUNDS }, () => [SMALL, LARGE].map((size) => millisecondsOf(kind, size)));
  const [small, large] = [0, 1].map((column) => median(rounds.slice(1).map((times) => times[column])));
  console.log(`| ${name} | ${small.toPrecision(3)} | ${large.toFixed(0)} | ${(large / small).toFixed(1)} |`);
}
