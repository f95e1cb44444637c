// Real workers race. Where each block also draws a ticket, replaying the blocks in ticket order on a model must agree.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  free,
  type Shared,
  SharedArray,
  SharedMap,
  SharedPriorityQueue,
  SharedQueue,
  SharedSet,
  SharedSortedMap,
} from "tstm";
import { test } from "vitest";
import { kinds, repeat } from "./support/kinds.js";
import { assertSame, type Call, calls, heapBytes } from "./support/model.js";
import { PlainPriorityQueue, PlainQueue, PlainSortedMap } from "./support/plain.js";
import { Peer, type Task } from "./support/threads.js";

const peers = [new Peer(), new Peer(), new Peer()];
for (const { create } of kinds) free(create());

/** Starts the task on every peer, with the peer's number last, and waits for all. */
function race<A extends unknown[], R>(task: Task<[...A, number], R>, ...inputs: A): R[] {
  return peers.map((peer, index) => peer.start<[...A, number], R>(task, ...inputs, index)).map((finish) => finish());
}

type Methods = Record<string, (...inputs: unknown[]) => unknown>;

const runBlocks: Task<[Shared, SharedArray<number>, Call[][][], number], [ticket: number, results: unknown[]][]> = (
  { atomic },
  collection,
  tickets,
  programs,
  index,
) => {
  const record: [number, unknown[]][] = [];
  const apply = ([method, ...inputs]: Call): unknown => {
    const result = (collection as unknown as Methods)[method](...inputs);
    return result === collection ? undefined : result;
  };
  for (let turn = 0; turn < 4000; turn++) {
    const block = programs[index][turn % programs[index].length];
    // The ticket is drawn last, so that it is seldom the cause of a rerun, which would hide a missed conflict.
    const [results, ticket] = atomic((): [unknown[], number] => [block.map(apply), tickets[0]++]);
    record.push([ticket, results]);
  }
  return record;
};

const key = fc.oneof(
  fc.nat(150),
  fc.nat(150).map((number) => `key ${number}`),
);
const value = fc.oneof(fc.integer(), fc.string({ maxLength: 30 }));
const mapCalls = [calls("set", key, value), calls("get has delete delete", key)];

test.each<[string, () => Shared & Iterable<unknown>, () => object, fc.Arbitrary<Call>[]]>([
  ["SharedMap", () => new SharedMap(), () => new Map(), mapCalls],
  ["SharedSet", () => new SharedSet(), () => new Set(), [calls("add has delete", key)]],
  [
    "SharedSortedMap",
    () => new SharedSortedMap(),
    () => new PlainSortedMap(),
    [...mapCalls, calls("floor higher first", key)],
  ],
  ["SharedQueue", () => new SharedQueue(40), () => new PlainQueue(40), [calls("offer poll peek", value)]],
  [
    "SharedPriorityQueue",
    () => new SharedPriorityQueue(),
    () => new PlainPriorityQueue(),
    [calls("put put poll poll poll peek", value, fc.nat(5))],
  ],
  [
    "SharedArray",
    () => new SharedArray(),
    () => [],
    [calls("push unshift pop pop shift includes", value), calls("at", fc.nat(9))],
  ],
])("blocks on a %s are serializable", (_, create, createModel, choices) => {
  const program = fc.array(fc.array(fc.oneof(...choices), { minLength: 1, maxLength: 4 }), {
    minLength: 150,
    maxLength: 200,
  });
  const holds = (programs: Call[][][]): void => {
    const before = heapBytes();
    const [collection, tickets] = [create(), SharedArray.of(0)];
    const history = race(runBlocks, collection, tickets, programs).flatMap((record, index) =>
      record.map(([ticket, results], turn) => ({
        ticket,
        results,
        block: programs[index][turn % programs[index].length],
      })),
    );
    const model = createModel() as Methods;
    for (const { block, results } of history.sort((a, b) => a.ticket - b.ticket)) {
      const expected = block.map(([method, ...inputs]) => model[method](...inputs));
      assertSame(
        results,
        expected.map((result) => (result === model ? undefined : result)),
      );
    }
    free(collection);
    free(tickets);
    assert.equal(heapBytes(), before);
  };
  fc.assert(fc.property(fc.tuple(program, program, program), holds), { seed: 20, numRuns: 2, endOnFailure: true });
});

test.each([SharedMap, SharedSortedMap])("threads that own different keys of a %o each see their own model", (Class) => {
  const map = new (Class as typeof SharedMap)<string, string>();
  const empty = heapBytes();
  const churn: Task<[typeof map, number], number> = ({ atomic }, map, thread) => {
    const model = new Map<string, string>();
    let [random, mistakes] = [thread + 1, 0];
    const draw = (bound: number): number => ((random = (Math.imul(random, 1103515245) + 12345) | 0) >>> 8) % bound;
    for (let turn = 0; turn < 60_000; turn++) {
      const [key, value] = [`${draw(400)} of ${thread}`, draw(2) === 0 ? `value ${turn}` : undefined];
      const exchange = (): unknown => [map.get(key), value === undefined ? map.delete(key) : map.set(key, value)][0];
      if ((turn % 2 === 0 ? exchange() : atomic(exchange)) !== model.get(key)) mistakes++;
      if (value === undefined) model.delete(key);
      else model.set(key, value);
    }
    for (const key of model.keys()) if (!map.delete(key)) mistakes++;
    return mistakes;
  };
  assert.deepEqual(race(churn, map), [0, 0, 0]);
  assert.deepEqual([map.size, [...map], heapBytes()], [0, [], empty]);
});

test.each([SharedMap, SharedSortedMap])("a %o keeps its sum under transfers between keys that come and go", (Class) => {
  const map = new (Class as typeof SharedMap)<number, number>([[0, 300]]);
  const transfer: Task<[typeof map, number], number[]> = ({ atomic }, map, thread) => {
    const sums = new Set<number>();
    for (let turn = 0; turn < 30_000; turn++) {
      const [from, to] = [(turn * (3 + 4 * thread)) % 101, (turn * 11 + thread) % 101];
      atomic(() => {
        const held = map.get(from);
        if (held === undefined) return;
        const moved = Math.ceil(held / (1 + (turn % 2)));
        if (moved === held) map.delete(from);
        else map.set(from, held - moved);
        map.set(to, (map.get(to) ?? 0) + moved);
      });
      if (turn % 100 === 0) sums.add(map.toJSON().reduce((sum, [, held]) => sum + held, 0));
    }
    return [...sums];
  };
  assert.deepEqual(race(transfer, map), [[300], [300], [300]]);
});

test.each([SharedMap, SharedSortedMap])(
  "iteration over a %o meets each lasting key once while others churn",
  (Class) => {
    const map = new (Class as typeof SharedMap)<number, number>();
    repeat(300, (key) => map.set(key, 0));
    const iterateOrChurn: Task<[typeof map, number], boolean> = (_, map, thread) => {
      for (let round = 0; round < 30; round++) {
        if (thread === 0) {
          const lasting = [...map.keys()].filter(Number.isInteger);
          if (lasting.length !== 300 || new Set(lasting).size !== 300) return false;
        } else {
          for (let key = 0; key < 300; key++) map.set(key + thread / 4, 0);
          for (let key = 0; key < 300; key++) map.delete(key + thread / 4);
        }
      }
      return true;
    };
    assert.deepEqual(race(iterateOrChurn, map), [true, true, true]);
  },
);

test.each([1, 50, Infinity])("a queue of capacity %d hands each item over once, in order", (capacity) => {
  const queue = new SharedQueue<string>(capacity);
  const empty = heapBytes();
  const produceOrConsume: Task<[typeof queue, number], string[]> = (_, queue, thread) => {
    if (thread > 0) return Array.from({ length: 5000 }, () => queue.take());
    for (let item = 0; item < 10_000; item++) queue.put(`${item}`);
    return [];
  };
  const taken = race(produceOrConsume, queue).map((items) => items.map(Number));
  for (const items of taken)
    assert.deepEqual(
      items,
      items.toSorted((a, b) => a - b),
    );
  assert.deepEqual([new Set(taken.flat()).size, queue.size, heapBytes()], [10_000, 0, empty]);
});

test("readers of collections that are freed and replaced see whole ones or FREED", () => {
  const shelf = new SharedMap<number, Shared & Iterable<unknown>>();
  const empty = heapBytes();
  const replaceOrRead: Task<[typeof shelf, number], number> = (tstm, shelf, thread) => {
    const items = Array.from({ length: 20 }, (_, index) => `item ${index}`);
    const pairs = items.map((item) => [item, item] as const);
    const makers = [
      () => tstm.SharedArray.from(items),
      () => new tstm.SharedMap(pairs),
      () => new tstm.SharedSortedMap(pairs),
    ];
    let mistakes = 0;
    for (let turn = 0; turn < 6000; turn++) {
      const old = shelf.get(turn % 2) as SharedArray<string> | SharedMap<string, string> | undefined;
      try {
        if (thread === 0) {
          shelf.set(turn % 2, makers[turn % 3]());
          if (old) tstm.free(old);
        } else if (old) {
          if (old instanceof tstm.SharedArray) old.splice(20, 1, "extra");
          else old.set("extra", "extra");
          if (old.toJSON().length !== 21) mistakes++;
        }
      } catch (error) {
        if ((error as { code: string }).code !== "FREED") throw error;
      }
    }
    return mistakes;
  };
  assert.deepEqual(race(replaceOrRead, shelf), [0, 0, 0]);
  for (const collection of shelf.values()) free(collection);
  shelf.clear();
  assert.equal(heapBytes(), empty);
});
