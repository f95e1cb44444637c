import assert from "node:assert/strict";
import fc from "fast-check";
import { SharedMap, SharedPriorityQueue, SharedQueue, SharedSet, SharedSortedMap } from "tstm";
import { test } from "vitest";
import { anyText, anyValue, assertSame, calls, checkAgainstModel } from "./support/model.js";
import { PlainPriorityQueue, PlainQueue, PlainSortedMap } from "./support/plain.js";

const often = <T>(arbitrary: fc.Arbitrary<T>, weight: number): fc.WeightedArbitrary<T> => ({ arbitrary, weight });

test("SharedMap behaves as a Map", () => {
  checkAgainstModel(
    {
      create: () => new SharedMap(),
      createModel: () => new Map(),
      copy: (model) => new Map(model),
      call: fc.oneof(
        often(calls("set", anyValue, anyValue), 40),
        often(calls("get has delete delete", anyValue), 40),
        often(calls("size"), 4),
        calls("clear"),
      ),
      compare(map, model) {
        const entries = [...map];
        assert.deepEqual([map.size, entries.length, new Map(entries).size], [model.size, model.size, model.size]);
        for (const [key, value] of entries) {
          assert.ok(model.has(key) && !Object.is(key, -0));
          assertSame(value, model.get(key));
        }
      },
    },
    150,
  );
});

test("SharedSet behaves as a Set", () => {
  checkAgainstModel(
    {
      create: () => new SharedSet(),
      createModel: () => new Set(),
      copy: (model) => new Set(model),
      call: fc.oneof(often(calls("add add has delete", anyValue), 60), often(calls("size"), 4), calls("clear")),
      compare(set, model) {
        const items = [...set];
        assert.deepEqual([set.size, items.length, new Set(items).size], [model.size, model.size, model.size]);
        assert.ok(items.every((item) => model.has(item)));
      },
    },
    60,
  );
});

test("SharedSortedMap behaves as a sorted list", () => {
  const key = fc.oneof(
    often(fc.integer({ min: -20, max: 20 }), 6),
    fc.constantFrom<unknown>(-0, 0.5, Infinity, -Infinity, NaN, null, 0n, 1n, 5n, 2n ** 70n),
    fc.constantFrom("", "1", "10", "2", "a", "ab", "B", "日本語"),
    often(anyText, 3),
  );
  const options = fc.record({ inclusive: fc.boolean(), reverse: fc.boolean() }, { requiredKeys: [] });
  const bound = fc.option(key, { nil: undefined });
  checkAgainstModel(
    {
      create: () => new SharedSortedMap(),
      createModel: () => new PlainSortedMap(),
      copy: (model) => new PlainSortedMap(model.pairs),
      call: fc.oneof(
        often(calls("set", key, anyValue), 50),
        often(calls("delete", key), 25),
        often(calls("get has floor ceiling lower higher", key), 20),
        often(calls("range", bound, bound, options), 10),
        often(calls("size first last"), 5),
        calls("clear"),
      ),
      compare: (map, model) => assertSame([map.size, [...map]], [model.size, model.pairs]),
    },
    150,
  );
});

test.each([Infinity, 1, 35])("SharedQueue of capacity %d behaves as a list", (capacity) => {
  checkAgainstModel(
    {
      create: () => new SharedQueue(capacity),
      createModel: () => new PlainQueue(capacity),
      copy: (model) => new PlainQueue(capacity, model.items),
      call: fc.oneof(often(calls("offer", anyValue), 100), often(calls("poll poll peek size"), 80), calls("clear")),
      compare: (queue, model) => assertSame([queue.size, [...queue]], [model.size, model.items]),
    },
    50,
  );
});

test("SharedPriorityQueue behaves as a stably sorted list", () => {
  const priority = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.constantFrom(-0, 0.5, Infinity, -Infinity));
  checkAgainstModel(
    {
      create: () => new SharedPriorityQueue(),
      createModel: () => new PlainPriorityQueue(),
      copy: (model) => new PlainPriorityQueue(model.pairs),
      call: fc.oneof(
        often(calls("put", anyValue, priority), 60),
        often(calls("poll poll peek peekPriority size"), 60),
        calls("clear"),
      ),
      compare: (queue, model) => assertSame([queue.size, [...queue]], [model.size, model.pairs.map(([item]) => item)]),
    },
    80,
  );
});
