import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { afterCommit } from "tstm";
import { TM_ATOMIC, TM_FRESH, TM_ITERATED, TM_SAVING, TM_SAVING_CALL, TM_SETTLE } from "tstm/abi";
import { describe, test } from "vitest";
import { type Abi, type Call, calls, checkAgainstModel, type Context, invoke, undo } from "./support/model.js";

type Keyed = Map<unknown, unknown>;

interface Opened {
  readonly iterator: Iterator<unknown>;
  readonly context: Context;
}

const key = fc.constantFrom<unknown>(0, -0, 1, 2, 3, "a", NaN, undefined);
const slot = fc.nat(1);
const entries = (): [unknown, unknown][] => [1, "a", 2, NaN].map((each) => [each, `old ${each}`]);

function subclass(tm: Abi): Keyed {
  class Recent extends Map<unknown, unknown> {
    override set(key: unknown, value: unknown): this {
      if (super.has(key)) tm.TM_SAVING_CALL(super.delete).call(this, key);
      return tm.TM_SAVING_CALL(super.set).call(this, key, value) as this;
    }
  }
  return new Recent(entries());
}

const kinds: [string, (tm: Abi) => Keyed, string][] = [
  ["Map", () => new Map(entries()), "set"],
  ["Set", () => new Set(entries().map(([each]) => each)) as never, "add"],
  ["subclass of Map", subclass, "set"],
];

function perform(collection: Keyed, opened: Opened[], [name, ...inputs]: Call, context: Context): unknown {
  const { tm } = context;
  const [first, second] = inputs as [number, "keys"];
  switch (name) {
    case "open":
      // The iterator of a block that is undone is never seen again.
      opened[2 * context.doomed.length + first] = { iterator: tm.TM_ITERATED(collection)[second](), context };
      return undefined;
    case "next": {
      const found = opened[2 * context.doomed.length + first];
      const isUsable = found?.context.doomed.at(-1) === context.doomed.at(-1);
      return isUsable && (found?.context.isInBlock || !context.isInBlock) ? found?.iterator.next() : undefined;
    }
    case "drain": {
      const seen: unknown[] = [];
      tm.TM_ITERATED(collection).forEach((_, each) => seen.push(each, tm.TM_SAVING(collection).delete(first)));
      return seen;
    }
    case "settle":
      return structuredClone(tm.TM_SETTLE([collection]));
    case "tracked":
      return tm.TM_TRACKED(collection).delete(first);
    case "saveAll":
      return tm.TM_SAVE_ALL(collection).delete(first);
    default: {
      const result = invoke(tm.TM_SAVING(collection), [name, ...inputs]);
      return result === collection ? "itself" : result;
    }
  }
}

describe.each(kinds)("a %s", (_, create, put) => {
  function check(...more: fc.Arbitrary<Call>[]): void {
    checkAgainstModel({
      create: (tm) => ({ collection: create(tm), opened: [] as Opened[] }),
      call: fc.oneof(
        { arbitrary: calls(`${put} delete`, key, fc.nat(9)), weight: 10 },
        { arbitrary: calls("clear drain drain", key), weight: 1 },
        ...more.map((arbitrary) => ({ arbitrary, weight: 3 })),
      ),
      perform: ({ collection, opened }, call, context) => perform(collection, opened, call, context),
      view: ({ collection }) => [
        [...collection],
        [...collection.values()],
        collection.size,
        [0, 1, "a", NaN].map((each) => [collection.has(each), collection.get?.(each)]),
      ],
    });
  }

  test("is undone without disturbing an iterator", () =>
    check(calls("open", slot, fc.constantFrom("keys", "values", "entries")), calls("next", slot), calls("next", slot)));

  test("is undone in order after its removals have taken effect", () => check(calls("settle tracked saveAll", key)));
});

test("a plain Map has its own prototype again when the block is over", () => {
  const map = new Map(entries());
  undo(() => TM_SAVING(map).delete(1));
  assert.deepEqual(map, new Map(entries()));
  TM_ATOMIC(() => {
    TM_SAVING(map).clear();
    afterCommit(() => assert.deepEqual(map, new Map()));
  });
});

test("built-ins that iterate see a removal that is held back", () => {
  const [set, map] = [new Set([1, 2]), new Map(entries())];
  undo(() => {
    TM_SAVING(set).delete(1);
    TM_SAVING(map).clear();
    assert.deepEqual([[...new Set(set)], Array.from(set), [...new Map(map)]], [[2], [2], []]);
  });
});

test("a built-in iterator sees the removals of the loop that advances it", () => {
  const set = new Set([1, 2, 3]);
  const seen: number[] = [];
  undo(() => {
    for (const each of TM_ITERATED(set.values())) if (seen.push(each)) TM_SAVING(set).delete(2);
  });
  assert.deepEqual([seen, [...set]].join("|"), "1,3|1,2,3");
});

test("so does unseen code that has been handed the collection", () => {
  const set = new Set([1, 2, 3]);
  undo(() =>
    assert.deepEqual(
      Array.from(TM_SETTLE(set), (each) => (TM_SAVING(set).delete(2), each)),
      [1, 3],
    ),
  );
  assert.deepEqual([...set], [1, 2, 3]);
});

test("settling plain data leaves the removals of other collections held back", () => {
  const [pending, inner] = [new Set([1, 2]), new Set([1, 2])];
  const iterator = pending.values();
  iterator.next();
  undo(() => {
    for (const set of [pending, inner]) TM_SAVING(set).delete(1);
    assert.deepEqual(structuredClone(TM_SETTLE({ list: [new Map([[0, inner]])] })).list[0].get(0), new Set([2]));
  });
  assert.deepEqual([...iterator, ...inner], [2, 1, 2]);
});

test("settling what has a getter reaches whatever that may return", () => {
  const set = new Set([1, 2]);
  const holder = Object.defineProperty({}, "set", { get: () => set, enumerable: true });
  undo(() => {
    TM_SAVING(set).delete(1);
    assert.deepEqual(structuredClone(TM_SETTLE(holder)), { set: new Set([2]) });
  });
});

test("a Set that the block made keeps its removals", () => {
  let made = new Set<number>();
  undo(() => TM_SAVING((made = TM_FRESH(new Set([1, 2])))).delete(1));
  assert.deepEqual(made, new Set([2]));
});

test.each([
  ["a frozen Map", (): Keyed => Object.freeze(new Map(entries()))],
  ["a Map of another realm", (): Keyed => runInNewContext("new Map(entries)", { entries: entries() })],
])("%s is undone in order", (_, create) => {
  const map = create();
  undo(() => assert.ok(TM_SAVING(map).delete(1) && !TM_SAVING(map).set(7, 7).has(1)));
  assert.equal(String([...map]), String(entries()));
});

test("weak collections", () => {
  const [kept, added] = [{}, {}];
  const [map, set] = [new WeakMap([[kept, 1]]), new WeakSet([kept])];
  undo(() => {
    for (const each of [kept, added]) TM_SAVING_CALL(map.set).call(map, each, 2);
    TM_SAVING(map).delete(kept);
    TM_SAVING(set).add(added);
    TM_SAVING(set).delete(kept);
  });
  assert.deepEqual([map.get(kept), map.has(added), set.has(kept), set.has(added)], [1, false, true, false]);
});

test("a cache that evicts its oldest entry again and again in one block", () => {
  const filled = (start: number): Map<number, number> =>
    new Map(Array.from({ length: 1000 }, (_, index) => [start + index, 0]));
  const cache = filled(0);
  const churn = (): void => {
    for (let next = 1000; next < 201_000; next++) {
      TM_SAVING(cache).delete(TM_ITERATED(cache).keys().next().value!);
      TM_SAVING(cache).set(next, 0);
    }
  };
  undo(churn);
  assert.deepEqual([...cache], [...filled(0)]);
  TM_ATOMIC(churn);
  assert.deepEqual([...cache], [...filled(200_000)]);
});
