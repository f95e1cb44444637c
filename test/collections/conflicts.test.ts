// Each test holds a block open while another thread commits, and counts the block's attempts.
import assert from "node:assert/strict";
import { retry, type Shared, SharedArray, SharedMap, SharedPriorityQueue, SharedQueue, SharedSortedMap } from "tstm";
import { TM_ATOMIC_ASYNC } from "tstm/abi";
import { describe, test } from "vitest";
import { repeat } from "./support/kinds.js";
import { PATIENCE_MS, Peer, type Task } from "./support/threads.js";

const peer = new Peer();

describe.each([SharedMap, SharedSortedMap])("%o", (Class) => {
  type Map = SharedMap<string, number>;
  const create = (): Map => new (Class as typeof SharedMap)(["a", "b", "c", "d"].map((key) => [key, 0]));

  test("lookups and updates survive growth, rotations and shrinking", () => {
    const map = create();
    const body = (): unknown => [map.get("a"), map.has("b"), map.get("absent"), map.delete("absent"), map.set("c", 1)];
    const grow: Task<[Map], void> = (_, map) => {
      for (let key = 0; key < 5000; key++) map.set(`${key}`, key);
      map.set("b", 5).set("c", 5).delete("d");
    };
    const shrink: Task<[Map], void> = (_, map) => {
      for (let key = 0; key < 5000; key++) map.delete(`${key}`);
    };
    assert.equal(peer.attemptsAround(body, grow, map), 1);
    assert.equal(peer.attemptsAround(body, shrink, map), 1);
    assert.deepEqual([map.size, map.get("b"), map.get("c")], [3, 5, 1]);
  });

  test("a change to the same key is a conflict", () => {
    const map = create();
    assert.equal(
      peer.attemptsAround(
        () => map.get("a"),
        (_, map) => void map.set("a", 1),
        map,
      ),
      2,
    );
    assert.equal(
      peer.attemptsAround(
        () => map.has("a"),
        (_, map) => map.delete("a"),
        map,
      ),
      2,
    );
    assert.equal(
      peer.attemptsAround(
        () => map.has("a"),
        (_, map) => void map.set("a", 1),
        map,
      ),
      2,
    );
    assert.equal(
      peer.attemptsAround(
        () => map.set("a", 2),
        (_, map) => map.delete("a"),
        map,
      ),
      2,
    );
    assert.equal(
      peer.attemptsAround(
        () => map.set("z", 2),
        (_, map) => void map.set("z", 1),
        map,
      ),
      2,
    );
    assert.equal(
      peer.attemptsAround(
        () => map.delete("z"),
        (_, map) => map.delete("z"),
        map,
      ),
      2,
    );
    assert.equal(
      peer.attemptsAround(
        () => map.get("a"),
        (_, map) => map.clear(),
        map,
      ),
      2,
    );
    assert.deepEqual([map.size, [...map]], [0, []]);
  });

  test("insertions and deletions of different keys rarely meet", () => {
    const map = create();
    const keyOf = (index: number): string => `${(index * 7919) % 10_007}`;
    repeat(4000, (index) => map.set(keyOf(index), 0));
    const replace: Task<[Map, string, string], unknown> = (_, map, old, key) => map.delete(old) && map.set(key, 0).size;
    let reruns = 0;
    repeat(200, (index) => {
      const body = (): unknown => (map.delete(keyOf(index)), map.set(keyOf(5000 + index), 0));
      reruns += peer.attemptsAround(body, replace, map, keyOf(2000 + 7 * index), keyOf(6000 + 7 * index)) - 1;
    });
    // A counter that all of them read would make it 200.
    assert.ok(reruns < 20, `${reruns} reruns`);
    assert.deepEqual([map.size, [...map].length], [4004, 4004]);
  });
});

test("a range, a floor and a first entry conflict only with what changes them", () => {
  const map = new SharedSortedMap([10, 20, 30, 40].map((key) => [key, 0]));
  const body = (): unknown => [[...map.range(15, 35)], map.floor(12), map.first()];
  const insert: Task<[typeof map, number, number], void> = (_, map, from, count) => {
    for (let key = from; key < from + count; key++) map.set(key, 0);
  };
  const attempts = [
    [35, 3],
    [41, 500],
    [13, 2],
    [25, 1],
    [11, 1],
    [0, 1],
  ].map(([from, count]) => peer.attemptsAround(body, insert, map, from, count));
  assert.deepEqual(attempts, [1, 1, 1, 2, 2, 2]);
});

test.each([Infinity, 3])("the ends of a queue of capacity %d do not conflict, even over one item", (capacity) => {
  const queue = new SharedQueue<string>(capacity);
  queue.put("first");
  // Enough rounds to cross the ends of chunks.
  repeat(70, () => {
    assert.equal(
      peer.attemptsAround(
        () => queue.take(),
        (_, queue) => queue.put("theirs"),
        queue,
      ),
      1,
    );
    assert.equal(
      peer.attemptsAround(
        () => queue.put("ours"),
        (_, queue) => queue.take(),
        queue,
      ),
      1,
    );
    assert.equal(
      peer.attemptsAround(
        () => (queue.put("a"), queue.put("b")),
        (_, queue) => queue.take(),
        queue,
      ),
      1,
    );
    assert.equal(
      peer.attemptsAround(
        () => (queue.take(), queue.take()),
        (_, queue) => queue.put("last"),
        queue,
      ),
      1,
    );
    assert.deepEqual([...queue], ["last"]);
  });
  assert.equal(
    peer.attemptsAround(
      () => queue.poll(),
      (_, queue) => queue.take(),
      queue,
    ),
    2,
  );
});

test("a priority queue's take does not conflict with a put far behind it", () => {
  const queue = new SharedPriorityQueue<number>();
  repeat(100, (item) => queue.put(item, item));
  assert.equal(
    peer.attemptsAround(
      () => queue.take(),
      (_, queue) => queue.put(-1, 70),
      queue,
    ),
    1,
  );
  assert.equal(
    peer.attemptsAround(
      () => queue.take(),
      (_, queue) => queue.put(-1, -1),
      queue,
    ),
    2,
  );
  assert.equal(queue.peek(), 1);
});

test("an array's elements conflict neither with each other nor with a push that fits", () => {
  const array = SharedArray.of(1, 2);
  assert.equal(
    peer.attemptsAround(
      () => array[0]++,
      (_, array) => array[1]++,
      array,
    ),
    1,
  );
  assert.equal(
    peer.attemptsAround(
      () => array[0]++,
      (_, array) => array.push(9),
      array,
    ),
    1,
  );
  assert.deepEqual([...array], [3, 3, 9]);
});

describe("a waiter runs again only when it can proceed", () => {
  /** The waiter sleeps in the event loop, which lets it look after each `disturb`, and never in the middle of one. */
  async function attemptsOf<C extends Shared>(
    collection: C,
    body: () => unknown,
    disturb: Task<[C], unknown>,
    release: Task<[C], unknown>,
  ): Promise<number> {
    let attempts = 0;
    const waiter = TM_ATOMIC_ASYNC(() => (attempts++, body()), { timeout: PATIENCE_MS });
    for (let round = 0; round < 40; round++) {
      peer.run(disturb, collection);
      await new Promise(setImmediate);
    }
    peer.run(release, collection);
    await waiter;
    return attempts;
  }

  test("in take", async () => {
    for (const queue of [new SharedQueue<number>(), new SharedPriorityQueue<number>()]) {
      const attempts = attemptsOf(
        queue,
        () => queue.take(),
        (_, queue) => (queue.put(1, 1), queue.take()),
        (_, queue) => queue.put(1, 1),
      );
      assert.equal(await attempts, 2);
    }
  });

  test("in put", async () => {
    const queue = new SharedQueue<number>(1);
    queue.put(0);
    const attempts = attemptsOf(
      queue,
      () => queue.put(1),
      (_, queue) => queue.put(queue.take()),
      (_, queue) => queue.take(),
    );
    assert.equal(await attempts, 2);
  });

  test.each([SharedMap, SharedSortedMap])("for a key of a %o", async (Class) => {
    const map = new (Class as typeof SharedMap)<number, number>();
    const grow: Task<[typeof map], void> = (_, map) => {
      for (let count = 0; count < 50; count++) map.set(map.size, 0);
    };
    assert.equal(
      await attemptsOf(
        map,
        () => map.get(-1) ?? retry(),
        grow,
        (_, map) => void map.set(-1, 1),
      ),
      2,
    );
  });
});
