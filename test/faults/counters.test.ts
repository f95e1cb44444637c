// Each counter is set near its end, and led to where a wrap would do harm. test/support/wrapping.js does so among real threads.
import { describe, expect, test } from "vitest";
import { newHeap } from "./support/threads.js";

const freed = expect.objectContaining({ code: "FREED" });

/** Two threads with their handles of one array. */
function pairOn(env: object, items: unknown[]) {
  const join = newHeap(env);
  const [mine, theirs] = [join(), join()];
  const cells = mine.SharedArray.from(items);
  const get = (index: number) => mine.readPlace(mine.element(cells, index));
  return { mine, theirs, cells, get, theirCells: theirs.receive(mine.share(cells)) };
}

describe.each(["norec", "rtc-fc"])("the clock of %s", (TSTM_ENGINE) => {
  test.each([0, 2 ** 30 - 1])("is not taken for unmoved when it has gone round from era %i", (era) => {
    const { mine, cells, get, theirCells } = pairOn({ TSTM_ENGINE }, [0, 0]);
    const { heap, CLOCK_INDEX, CLOCK_MASK, ERA_INDEX } = mine;
    heap.i32[ERA_INDEX] = era;
    let attempts = 0;
    cells.at(0);
    mine.runBlock(() => {
      const seen = get(0);
      if (attempts++ === 0) {
        const time = heap.i32[CLOCK_INDEX];
        heap.i32[CLOCK_INDEX] = CLOCK_MASK - 1;
        while (heap.i32[CLOCK_INDEX] !== time) theirCells.fill(7, 0, 1);
      }
      mine.writePlace(mine.element(cells, 1), seen);
    });
    expect([attempts, [...cells], heap.i32[ERA_INDEX]]).toEqual([2, [7, 7], (era + 1) & CLOCK_MASK]);
  });
});

describe.each(["tl2", "lsa", "patient"])("the versions of %s", (TSTM_ENGINE) => {
  function expectEachConflictSeen({ mine, get, theirCells }): void {
    for (let round = 1; round <= 8; round++) {
      let attempts = 0;
      const view = mine.runBlock(() => {
        const first = get(0);
        if (attempts++ === 0) theirCells.fill(round);
        return [first, get(1)];
      });
      expect([attempts, view]).toEqual([2, [round, round]]);
    }
  }

  test.each([2 ** 53 - 4, 2 ** 54 - 8, 2 ** 900])("stay in order from %d on", (count) => {
    const pair = pairOn({ TSTM_ENGINE }, [0, 0]);
    pair.mine.heap.f64[pair.mine.COUNTER_ADDRESS] = count;
    expectEachConflictSeen(pair);
  });
});

test("a handle's cached epoch does not come back", () => {
  const { mine, theirs, cells, get, theirCells } = pairOn({}, [1]);
  mine.tx.epoch = 50;
  expect(mine.runBlock(() => get(0))).toBe(1);
  theirs.free(theirCells);
  // Not the last but one: a stack overflow can raise it to the last.
  mine.tx.epoch = mine.LAST_EPOCH;
  for (let turn = 0; turn < 100 && mine.tx.epoch !== 50; turn++) mine.runBlock(() => {});
  expect(mine.tx.epoch).toBe(50);
  expect(() => mine.runBlock(() => mine.readPlace(mine.element(cells, 0)))).toThrow(freed);
});

test("a block finds its own writes, and no others, while the marks start over", () => {
  const { mine, cells, get } = pairOn({}, [0, 0]);
  mine.counts[mine.MARK] = 2 ** 30 - 3;
  for (let round = 1; round <= 6; round++) {
    const view = mine.runBlock(() => (mine.writePlace(mine.element(cells, round % 2), round), [get(0), get(1)]));
    expect(view).toEqual(round % 2 ? [round - 1, round] : [round, round - 1]);
  }
  expect(mine.counts[mine.MARK]).toBeLessThan(10);
});

test("a cell whose generations are used up holds no further object, also once its page has run empty", () => {
  const runtime = newHeap()();
  const { SharedArray, share, receive, free } = runtime;
  const first = new SharedArray();
  const tokens = [share(first)];
  const [{ address }] = tokens;
  free(first);
  runtime.heap.i32[2 * address + 1] = runtime.GENERATION_MASK - 2;
  for (let round = 0; round < 5; round++) {
    const array = new SharedArray();
    for (const token of tokens) expect(() => receive(token)).toThrow(freed);
    tokens.push(share(array));
    free(array);
    if (round > 0) runtime.disownPages();
  }
  expect(tokens.filter((token) => token.address === address)).toHaveLength(3);
});

test("a thread that draws the ticket of one that died long ago is not taken for dead", () => {
  const join = newHeap();
  const survivor = join();
  const { heap, TICKETS_INDEX } = survivor;
  heap.i32[TICKETS_INDEX] = 2 ** 31 - 1;
  const { number, record } = join().thread;
  survivor.patrol((candidate) => candidate === record);
  heap.i32[TICKETS_INDEX] = -1;
  const successor = join().thread;
  survivor.patrol();
  expect([successor.number, survivor.ticketOf(number)]).toEqual([number, successor.ticket]);
});

test.each([0, 2 ** 32 - 1, 2 ** 46, 2 ** 52])("two threads' strings at one address differ, after %d others", (made) => {
  const { mine, theirs, cells, theirCells } = pairOn({}, [0]);
  const addresses = new Set();
  for (const [runtime, array, text] of [
    [mine, cells, "the first"],
    [theirs, theirCells, "the second"],
  ]) {
    runtime.heap.f64[runtime.thread.record + runtime.BLOBS_MADE] = made;
    array.fill(text);
    addresses.add(mine.runBlock(() => mine.heap.i32[2 * mine.element(cells, 0)]));
    expect(cells.at(0)).toBe(text);
    array.fill(0);
    runtime.disownPages();
  }
  expect(addresses.size).toBe(1);
});

test("a queue's counts pass 32 bits", () => {
  const runtime = newHeap()();
  const queue = new runtime.SharedQueue(3);
  const { address } = runtime.share(queue);
  // Its counts of items taken and put, at the start of a chunk.
  for (const slot of [2, 4]) runtime.heap.f64[address + slot] = 30 * Math.floor(2 ** 32 / 30);
  for (let item = 0; item < 100; item++) {
    queue.put(item);
    if (item >= 2) expect([queue.size, queue.take()]).toEqual([3, item - 2]);
  }
});
