import assert from "node:assert/strict";
import fc from "fast-check";
import { free, SharedArray } from "tstm";
import { TM_ATOMIC, TM_IN } from "tstm/abi";
import { test } from "vitest";
import { anyValue, assertSame, calls, checkAgainstModel, heapBytes } from "./support/model.js";

const position = fc.oneof(fc.integer({ min: -9, max: 30 }), fc.constantFrom(undefined, NaN, 1.5, -0.5, Infinity));
const isText = (item: unknown, index: number): boolean => typeof item === "string" && index % 2 === 0;
const byType = (a: unknown, b: unknown): number => (typeof a).length - (typeof b).length;
const gather = (total: unknown, item: unknown, index: number): unknown => [total, item, index];

test("SharedArray behaves as an Array", () => {
  checkAgainstModel(
    {
      create: () => new SharedArray<unknown>(),
      createModel: (): unknown[] => [],
      copy: (model) => [...model],
      call: fc.oneof(
        calls("pop shift length reverse sort toSorted toReversed splice toSpliced slice keys values entries flat"),
        calls("join toString toLocaleString concat push"),
        calls("push unshift indexOf lastIndexOf includes concat", anyValue),
        fc.array(anyValue, { maxLength: 25, size: "max" }).map((items) => ["push", ...items] as const),
        calls("at slice splice toSpliced", position),
        calls("slice splice copyWithin", position, position),
        calls("copyWithin", position, position, position),
        calls("splice toSpliced", position, position, anyValue, anyValue),
        calls("indexOf lastIndexOf includes fill", anyValue, position),
        calls("fill", anyValue, position, position),
        calls("with", position, anyValue),
        calls("concat", fc.array(anyValue), anyValue),
        calls("find findIndex findLast findLastIndex some every map filter flatMap forEach", fc.constant(isText)),
        calls("sort toSorted", fc.constant(byType)),
        calls("reduce reduceRight", fc.constant(gather)),
        calls("flatMap", fc.constant(gather.bind(null, "first"))),
        calls("reduce reduceRight", fc.constant(gather), anyValue),
      ),
      compare: (array, model) => assertSame([array[0], array[model.length], [...array]], [model[0], undefined, model]),
    },
    200,
  );
});

test("a callback that shortens the array is treated as by an Array", () => {
  for (const method of ["map", "filter", "flatMap", "findIndex", "findLast", "every"] as const) {
    const run = (array: number[]): unknown => [
      (array[method] as typeof array.map)((item) => (array.pop(), item)),
      [...array],
    ];
    assert.deepEqual(run(SharedArray.of(1, 2, 3, 4, 5) as never), run([1, 2, 3, 4, 5]), method);
  }
});

test("nested SharedArrays open as nested Arrays do", () => {
  const nested = SharedArray.of<number | SharedArray<number | SharedArray<number>>>(
    1,
    SharedArray.of<number | SharedArray<number>>(2, SharedArray.of(3)),
  );
  assert.deepEqual(nested.flat(Infinity), [1, 2, 3]);
  assert.equal(nested.flat().length, 3);
  assert.deepEqual(SharedArray.of(1).concat(SharedArray.of(2, 3), [4], 5), [1, 2, 3, 4, 5]);
  assert.deepEqual(
    SharedArray.of(1, 2).flatMap((item) => SharedArray.of(item, -item)),
    [1, -1, 2, -2],
  );
  const cyclic = SharedArray.of<unknown>(1);
  cyclic.push(cyclic, 2);
  assert.equal(cyclic.join(), "1,,2");
});

test("Array's own functions see the elements", () => {
  const array = SharedArray.of(3, 1, 2);
  assert.deepEqual(Array.prototype.slice.call(array), [3, 1, 2]);
  assert.deepEqual(
    Array.prototype.filter.call(array, (item) => item > 1),
    [3, 2],
  );
  assert.deepEqual([0].concat(array as never), [0, 3, 1, 2]);
});

test("`in` knows the length", () => {
  const keys = [0, 1, 2, -1, 0.5, "1", "2", "01", "length", "missing", Symbol.iterator];
  const array = SharedArray.of(undefined, 1);
  assert.deepEqual(
    keys.map((key) => TM_IN(key, array)),
    keys.map((key) => key in [undefined, 1]),
  );
});

test("a write past the end is a RangeError", () => {
  const array = SharedArray.of(1);
  for (const index of [1, -1, 0.5]) assert.throws(() => (array[index] = 2), RangeError);
  assert.deepEqual([...array], [1]);
});

test("the storage shrinks with the array", () => {
  free(new SharedArray());
  const before = heapBytes();
  const array = SharedArray.from({ length: 20_000 }, (_, index) => `item ${index}`);
  TM_ATOMIC(() => {
    while (array.length > 10_000) array.pop();
  });
  while (array.length > 1) array.pop();
  assert.equal(array[0], "item 0");
  assert.ok(heapBytes() - before < 256);
  array.clear();
  assert.deepEqual([array.push("again"), array[0]], [1, "again"]);
  free(array);
  assert.equal(heapBytes(), before);
});
