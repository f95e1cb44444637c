import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { TM_SAVING, TM_SAVING_CALL, TM_WATCHED } from "tstm/abi";
import { test } from "vitest";
import { type Abi, type Call, calls, checkAgainstModel, invoke, undo } from "./support/model.js";

const value = fc.constantFrom<unknown>(-1, -2, "x", undefined, NaN);
const bound = fc.oneof(fc.integer({ min: -8, max: 8 }), fc.constantFrom<unknown>(undefined, "2", 1.5, NaN, Infinity));
/** Near either end. */
const place = fc.integer({ min: -4, max: 4 });

function withHole(length: number): unknown[] {
  const array = Array.from({ length }, (_, index) => index);
  delete array[2];
  return array;
}

class Stack extends Array<unknown> {}

function perform(array: unknown[], call: Call, tm: Abi): unknown {
  const [name, offset, item] = call as [string, number, unknown];
  const index = Math.max(offset < 0 ? array.length + offset + 2 : offset, 0);
  switch (name) {
    case "assign":
      return (tm.TM_SAVE(array, index)[index] = item);
    case "assignShifted":
      return (tm.TM_SAVE(array, index)[index] = tm.TM_SAVING(array).shift());
    case "assignUnshifted":
      return (tm.TM_SAVE(array, index)[index] = tm.TM_SAVING(array).unshift(item));
    case "assignWatched":
      return (tm.TM_WATCHED(array)[index] = item);
    case "delete":
      return delete tm.TM_WATCHED(array)[index];
    case "resize":
      return (tm.TM_WATCHED(array).length = Math.max(array.length + offset, 0));
    case "resizeSaved":
      return (tm.TM_SAVE(array, "length").length = Math.max(array.length + offset, 0));
    case "trackedPop":
      return tm.TM_TRACKED(array).pop();
    default: {
      const result = invoke(tm.TM_SAVING(array), call);
      return result === array ? "itself" : result;
    }
  }
}

test.each<[string, (tm: Abi) => unknown[]]>([
  ["a short array", () => withHole(5)],
  ["a long array", () => withHole(700)],
  ["a subclass", () => Object.setPrototypeOf(withHole(100), Stack.prototype)],
  ["a Proxy", (tm) => new (tm.TM_PROXY(Proxy))(withHole(30), {})],
])("%s is undone", (_, create) =>
  checkAgainstModel({
    create,
    call: fc.oneof(
      { arbitrary: calls("push unshift", value), weight: 6 },
      { arbitrary: calls("pop shift trackedPop"), weight: 6 },
      { arbitrary: calls("assign assignShifted assignUnshifted assignWatched delete resize", place, value), weight: 6 },
      { arbitrary: calls("splice", place, fc.nat(3), value), weight: 3 },
      { arbitrary: fc.oneof(calls("splice copyWithin", bound, bound), calls("fill", value, bound, bound)), weight: 3 },
      { arbitrary: fc.oneof(calls("sort reverse splice"), calls("resizeSaved splice", place)), weight: 1 },
    ),
    perform: (array, call, { tm }) => perform(array, call, tm),
    view: (array) => `${array.length} ${Object.keys(array).length} ${array.join()}`,
  }),
);

test("an object that is only like an array", () => {
  const like = { 0: "a", length: 1 };
  undo(() => TM_SAVING_CALL(Array.prototype.unshift).call(like, "b", "c"));
  assert.deepEqual(like, { 0: "a", length: 1 });
});

test("an array of another realm", () => {
  const array: number[] = runInNewContext("[3, 1, 2]");
  undo(() => [TM_SAVING(array).push(0), TM_SAVING(array).sort(), TM_SAVING(array).shift()]);
  assert.deepEqual([...array], [3, 1, 2]);
});

test("a sparse array is cut at the cost of its elements", () => {
  const array = Object.assign([], { 5: "a", [2 ** 31]: "b" });
  undo(() => (TM_WATCHED(array).length = 0));
  assert.equal(`${array.length} ${Object.entries(array)}`, `${2 ** 31 + 1} 5,a,${2 ** 31},b`);
});

test("an index that is an object is converted once", () => {
  const array = [1, 2, 3];
  let conversions = 0;
  undo(() => TM_SAVING(array).fill(0, { valueOf: () => ++conversions } as never));
  assert.deepEqual([array, conversions], [[1, 2, 3], 1]);
});

test("a method of the user's is just called, and a missing one is missing", () => {
  const own = { push: (item: number): number => item + 1, add: undefined as (() => void) | undefined };
  undo(() => assert.deepEqual([TM_SAVING(own).push(1), TM_SAVING(own).add?.()], [2, undefined]));
  undo(() => assert.equal(TM_SAVING_CALL(own.push), own.push));
});
