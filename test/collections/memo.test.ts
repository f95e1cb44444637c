// What a thread remembers of a map's entries never shows. Here it remembers from the first search on.
import fc from "fast-check";
import { expect, test } from "vitest";
import { newHeap } from "../faults/support/threads.js";
import { constant } from "../interleavings/runtime.js";

const KEYS = [1, 2.5, "a", "b", "a key that is too long to be kept as it is"];

function pair() {
  const join = newHeap({}, constant("QUIET_SEARCHES", "-Infinity"));
  const [mine, theirs] = [join(), join()];
  const remembered = (): number => mine.memos.reduce((sum, { entries }) => sum + entries.size, 0);
  const newMap = () => {
    const map = new mine.SharedMap(KEYS.map((key) => [key, 0]));
    for (const key of [...KEYS, ...KEYS]) map.get(key);
    return [map, theirs.receive(mine.share(map))];
  };
  /** Runs `body` in a block of mine, with `meanwhile` to call, which acts in the first attempt only. */
  const attemptsOf = (body: (meanwhile: () => void) => unknown, action: () => unknown): [number, unknown] => {
    let attempts = 0;
    const result = mine.runBlock(() => (attempts++, body(() => attempts === 1 && action())));
    return [attempts, result];
  };
  return { mine, remembered, newMap, attemptsOf };
}

test("a remembered key conflicts with its own removal, and with no other", () => {
  const { remembered, newMap, attemptsOf } = pair();
  for (const [removed, outcome] of [["b", [1, true]] as const, ["a", [2, false]] as const]) {
    const [map, theirMap] = newMap();
    expect(remembered()).toBeGreaterThanOrEqual(KEYS.length);
    const body = (meanwhile) => [map.has("a"), meanwhile()][0];
    expect(attemptsOf(body, () => theirMap.delete(removed))).toEqual(outcome);
  }
});

test("a removal is seen wherever the read log fills", () => {
  const { mine, newMap } = pair();
  const cells = mine.SharedArray.from([0]);
  const [map, theirMap] = newMap();
  const { entries } = mine.placeOf(mine.share(map).address);
  for (let reads = 1010; reads < 1030; reads++) {
    map.set("a", 0).get("a");
    // The removal comes just after the memo has answered.
    entries.get = (key) => (delete entries.get, [entries.get(key), theirMap.delete("a")][0]);
    const isThere = mine.runBlock(() => {
      for (let read = 0; read < reads; read++) mine.readPlace(mine.element(cells, 0));
      return map.has("a");
    });
    expect(isThere, `after ${reads} reads`).toBe(false);
  }
});

test("two threads agree with a Map, through undone blocks, clearing and freeing", () => {
  const { mine, newMap } = pair();
  const operation = fc.tuple(
    fc.constantFrom("get", "get", "has", "set", "set", "delete"),
    fc.constantFrom(...KEYS),
    fc.nat(99),
  );
  const step = fc.tuple(
    fc.constantFrom("mine", "mine", "undone", "theirs", "clear"),
    fc.array(operation, { maxLength: 4 }),
  );
  const apply = (map, operations) =>
    operations.map(([method, key, value]) => [map[method](key, value)].filter((result) => result !== map));
  const agrees = fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), (steps) => {
    const [map, theirMap] = newMap();
    const model = new Map(KEYS.map((key) => [key, 0]));
    for (const [kind, operations] of steps) {
      if (kind === "clear") for (const each of [theirMap, model]) each.clear();
      else if (kind === "theirs") expect(apply(theirMap, operations)).toEqual(apply(model, operations));
      else if (kind === "mine") expect(mine.runBlock(() => apply(map, operations))).toEqual(apply(model, operations));
      else
        expect(() => mine.runBlock(() => (apply(map, [...operations, ...operations]), expect.fail("undone")))).toThrow(
          "undone",
        );
      expect(KEYS.map((key) => map.get(key))).toEqual(KEYS.map((key) => model.get(key)));
    }
    mine.free(map);
  });
  fc.assert(agrees, { seed: 1, numRuns: 100 });
});

test("a map does not inherit the memo of a freed one at its address", () => {
  const { mine, newMap } = pair();
  const [map] = newMap();
  const { address } = mine.share(map);
  mine.free(map);
  const successors = Array.from({ length: 20 }, () => new mine.SharedMap());
  expect(successors.find((successor) => mine.share(successor).address === address).has("a")).toBe(false);
});
