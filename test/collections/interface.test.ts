import assert from "node:assert/strict";
import { inspect } from "node:util";
import { free, SharedArray, SharedMap, SharedPriorityQueue, SharedQueue, SharedSet, SharedSortedMap } from "tstm";
import { TM_ATOMIC, TM_CLASS } from "tstm/abi";
import { describe, test } from "vitest";
import { repeat } from "./support/kinds.js";
import { Item } from "./support/model.js";

const numbers = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const sorted = (items: Iterable<number>): number[] => [...items].sort((a, b) => a - b);

test("collections nest, and print by their contents", () => {
  const queue = new SharedQueue<SharedSet<string>>();
  queue.put(new SharedSet(["x"]));
  const urgent = new SharedPriorityQueue<string>();
  urgent.put("later", 2);
  urgent.put("now", 1);
  const outer = new SharedSortedMap<string, unknown>()
    .set("b", new SharedMap([[1, SharedArray.of(2)]]))
    .set("a", queue)
    .set("c", urgent);
  assert.equal(JSON.stringify(outer), '[["a",[["x"]]],["b",[[1,[2]]]],["c",["now","later"]]]');
  assert.equal(
    inspect(outer, { depth: 5, breakLength: Infinity, compact: true }),
    "SharedSortedMap(3) { 'a' => SharedQueue(1) [ SharedSet(1) { 'x' } ], " +
      "'b' => SharedMap(1) { 1 => SharedArray(1) [ 2 ] }, 'c' => SharedPriorityQueue(2) [ 'now', 'later' ] }",
  );
  const cyclic = new SharedMap<string, unknown>();
  assert.equal(inspect(cyclic.set("self", cyclic)), "SharedMap(1) { 'self' => [Circular SharedMap] }");
  free(cyclic);
  assert.equal(inspect(cyclic), "[freed]");
});

test("a subclass has fields of its own, and its set sees the constructor's entries", () => {
  class Lowercase extends SharedMap<string, number> {
    declare label: string;
    override set(key: string, value: number): this {
      return super.set(key.toLowerCase(), value);
    }
  }
  TM_CLASS(Lowercase, "test#Lowercase", ["label"]);
  const map = new Lowercase([["A", 1]]);
  map.label = "letters";
  assert.deepEqual([map.get("a"), map.label, inspect(map)], [1, "letters", "Lowercase(1) { 'a' => 1 }"]);
});

test("a key that cannot be shared is absent, and one that was freed can still be deleted", () => {
  const map = new SharedMap<unknown, number>();
  assert.deepEqual([map.get({}), map.has(Symbol()), map.delete(() => {})], [undefined, false, false]);
  assert.throws(() => map.set({}, 1), { code: "NOT_SHAREABLE" });
  const key = new Item();
  map.set(key, 1);
  free(key);
  assert.deepEqual([map.has(new Item()), map.delete(key), map.size], [false, true, 0]);
  assert.throws(() => map.set(key, 1), { code: "FREED" });
});

test("bad capacities and priorities are refused", () => {
  for (const capacity of [0, -1, 1.5, NaN, "2"]) assert.throws(() => new SharedQueue(capacity as number), RangeError);
  assert.deepEqual([new SharedQueue(3).capacity, new SharedQueue().capacity], [3, Infinity]);
  assert.throws(() => new SharedPriorityQueue().put(1, NaN), RangeError);
  assert.throws(() => new SharedPriorityQueue().put(1, undefined as never), TypeError);
});

test("sets combine with shared sets, plain sets and maps", () => {
  const set = new SharedSet([1, 2, 3]);
  for (const other of [
    new SharedSet([3, 4]),
    new Set([3, 4]),
    new SharedSortedMap([
      [3, 0],
      [4, 0],
    ]),
  ]) {
    const results = [set.union(other), set.intersection(other), set.difference(other), set.symmetricDifference(other)];
    assert.deepEqual(results.map(sorted), [[1, 2, 3, 4], [3], [1, 2], [1, 2, 4]]);
    assert.deepEqual(
      [set.isSubsetOf(other), set.isSupersetOf(other), set.isDisjointFrom(other)],
      [false, false, false],
    );
  }
  assert.ok(
    set.isSubsetOf(new Set([0, 1, 2, 3])) && set.isSupersetOf(new Set([2])) && set.isDisjointFrom(new Set([9])),
  );
  assert.throws(() => set.union([1] as never), TypeError);
});

test("keys whose whole hashes collide are kept apart", () => {
  // Among this many, some forty pairs share all 30 bits.
  const count = 300_000;
  const set = new SharedSet<number>();
  repeat(count, (key) => set.add(key));
  assert.deepEqual(sorted(set), numbers(count));
  let visits = 0;
  for (const key of set) visits += Number(key % 2 === 0 ? set.delete(key) : set.has(key));
  assert.deepEqual([visits, set.size], [count, count / 2]);
  assert.ok(numbers(count).every((key) => set.has(key) === (key % 2 === 1)));
});

test("each map hashes with a seed of its own", () => {
  assert.notDeepEqual([...new SharedSet(numbers(100))], [...new SharedSet(numbers(100))]);
});

describe.each([SharedMap, SharedSortedMap])("%o", (Class) => {
  const create = (count: number): SharedMap<number, number> =>
    new (Class as typeof SharedMap)(numbers(count).map((key) => [key, -key]));

  test("has the rest of Map's interface", () => {
    const map = create(3);
    const visits: unknown[] = [];
    map.forEach(function (this: unknown, value, key, itself) {
      visits[key] = [value, itself === map, this];
    }, "this");
    assert.deepEqual(
      visits,
      [-0, -1, -2].map((value) => [value, true, "this"]),
    );
    assert.deepEqual(
      [sorted(map.keys()), sorted(map.values())],
      [
        [0, 1, 2],
        [-2, -1, -0],
      ],
    );
    assert.deepEqual(new Map(map.entries()), new Map(map));
    assert.deepEqual([map.getOrInsert(1, 7), map.getOrInsert(5, 7), map.get(5)], [-1, 7, 7]);
    assert.deepEqual(
      [map.getOrInsertComputed(1, () => assert.fail()), map.getOrInsertComputed(6, (key) => key * 2)],
      [-1, 12],
    );
    assert.equal(Object.prototype.toString.call(map), `[object ${Class.name}]`);
  });

  test("iteration meets each lasting key once while the map grows and shrinks, and no deleted key", () => {
    const map = create(200);
    const seen: number[] = [];
    let steps = 0;
    for (const [key] of map) {
      assert.ok(map.has(key));
      if (!Number.isInteger(key)) continue;
      seen.push(key);
      map.delete(key ^ 1);
      if (key % 3 === 0) map.delete(key);
      repeat(50, (index) => map.set(steps * 50 + index + 0.5, 0));
      if (++steps % 40 === 0) for (const extra of map.keys()) if (!Number.isInteger(extra)) map.delete(extra);
    }
    assert.deepEqual(sorted(seen.map((key) => key >> 1)), numbers(100));
  });

  test("an undone block puts an iterator back", () => {
    const map = create(5);
    const keys = map.keys();
    const first = keys.next().value;
    assert.throws(() => TM_ATOMIC(() => assert.equal([...keys].length, -1)));
    assert.deepEqual(sorted([first, ...keys]), numbers(5));
  });
});

test("a queue's iterator skips what is taken meanwhile, and meets what is put", () => {
  const queue = new SharedQueue<number>();
  repeat(100, (item) => queue.put(item));
  const items = queue[Symbol.iterator]();
  assert.equal(items.next().value, 0);
  repeat(95, () => queue.take());
  repeat(100, (item) => queue.put(100 + item));
  assert.deepEqual([...items], numbers(200).slice(95));
});
