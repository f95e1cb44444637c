import assert from "node:assert/strict";
import { configure, free, SharedArray, SharedMap, SharedSet, SharedSortedMap } from "tstm";
import { TM_ATOMIC } from "tstm/abi";
import { describe, test } from "vitest";
import { type Collection, kinds, repeat, sizeOf } from "./support/kinds.js";

configure({ heapBytes: 4 << 20 });
const { heapBytes } = await import("./support/model.js");
for (const { create } of kinds) free(create());

/** Runs `action` in a block that catches its error and goes on to commit. */
function failsInBlock(action: () => unknown, expected: object): void {
  TM_ATOMIC(() => assert.throws(action, expected));
}

describe.each(kinds)("$name", ({ name, create, add, remove }) => {
  const fill = (collection: Collection, count = 3000): void =>
    repeat(count, (key) => add(collection, key, `value ${key}`));

  test("gives its memory back on removal, clear and free", () => {
    const before = heapBytes();
    const collection = create();
    const empty = heapBytes();
    fill(collection);
    repeat(3000, (key) => remove(collection, key, `value ${key}`));
    assert.ok(heapBytes() - empty <= (name === "SharedArray" ? 128 : 0));
    TM_ATOMIC(() => fill(collection));
    collection.clear();
    assert.deepEqual([heapBytes(), sizeOf(collection)], [empty, 0]);
    fill(collection);
    free(collection);
    assert.equal(heapBytes(), before);
    TM_ATOMIC(() => {
      const brief = create();
      fill(brief);
      free(brief);
    });
    assert.equal(heapBytes(), before);
  });

  test("throws FREED once freed, in the same block too", () => {
    const collection = create();
    const uses = [
      () => add(collection, 1, 1),
      () => sizeOf(collection),
      () => [...collection],
      () => collection.clear(),
    ];
    TM_ATOMIC(() => {
      free(collection);
      for (const use of uses) assert.throws(use, { code: "FREED" });
    });
    for (const use of uses) assert.throws(use, { code: "FREED" });
  });

  test("stays whole when a block catches NOT_SHAREABLE", () => {
    const collection = create();
    repeat(70, (key) => {
      const [items, bytes] = [[...collection], heapBytes()];
      failsInBlock(() => add(collection, key, {}), { code: "NOT_SHAREABLE" });
      assert.deepEqual([[...collection], sizeOf(collection), heapBytes()], [items, key, bytes]);
      add(collection, key, `value ${key}`);
    });
    free(collection);
  });

  test("stays whole when a block catches HEAP_FULL, and can then be emptied", () => {
    const before = heapBytes();
    const ballast = SharedArray.of("x".repeat(3_300_000));
    const collection = create();
    let count = 0;
    for (let refusals = 0; refusals < 20;) {
      TM_ATOMIC(() => {
        try {
          add(collection, count, count);
          count++;
        } catch (error) {
          assert.equal((error as { code: string }).code, "HEAP_FULL");
          refusals++;
        }
      });
    }
    assert.deepEqual([sizeOf(collection), [...collection].length], [count, count]);
    repeat(count, (key) => remove(collection, key, key));
    assert.deepEqual([...collection], []);
    free(collection);
    free(ballast);
    assert.equal(heapBytes(), before);
  });
});

test("a constructor that throws leaves nothing behind", () => {
  const pairs: [string, unknown][] = [
    ["a", "text"],
    ["b", {}],
  ];
  const attempts = [
    () => new SharedMap(pairs),
    () => new SharedSortedMap(pairs),
    () => new SharedSet(pairs.flat()),
    () => SharedArray.from(pairs.flat()),
  ];
  const before = heapBytes();
  for (const attempt of attempts) {
    assert.throws(attempt, { code: "NOT_SHAREABLE" });
    failsInBlock(attempt, { code: "NOT_SHAREABLE" });
  }
  assert.throws(() => new SharedMap([1] as never), TypeError);
  assert.throws(() => new SharedSet(1 as never), TypeError);
  assert.equal(heapBytes(), before);
});

test("an array whose growth fails halfway keeps its elements and leaks nothing", () => {
  const array = SharedArray.of("a", "b", "c");
  const before = heapBytes();
  failsInBlock(() => array.push("d", "x".repeat(5 << 20)), { code: "HEAP_FULL" });
  assert.deepEqual([[...array], heapBytes()], [["a", "b", "c"], before]);
});

test("an array stays whole when the write log runs out of room halfway through a shift", () => {
  const array = SharedArray.from({ length: 100_000 }, (_, index) => index);
  const tryShift = (): boolean => {
    try {
      return array.shift() !== undefined;
    } catch (error) {
      assert.equal((error as { code: string }).code, "HEAP_FULL");
      return false;
    }
  };
  const shifts = TM_ATOMIC(() => {
    let done = 0;
    // A nested block's writes get entries of their own, so the log keeps growing.
    while (TM_ATOMIC(tryShift)) done++;
    return done;
  });
  assert.ok(shifts > 0 && shifts < 100);
  assert.deepEqual(
    array.slice(),
    Array.from({ length: 100_000 - shifts }, (_, index) => index + shifts),
  );
});
