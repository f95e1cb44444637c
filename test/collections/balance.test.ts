// Looks inside the tree, and so uses the sources instead of the package.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "vitest";
import { SharedSortedMap } from "../../packages/runtime/src/index.js";
import { readInteger } from "../../packages/runtime/src/barriers/reading.js";
import { openCollection } from "../../packages/runtime/src/collections/operations.js";
import { LEFT, RIGHT, ROOT } from "../../packages/runtime/src/collections/tree.js";
import { transact } from "../../packages/runtime/src/transaction/blocks.js";

function balancedHeight(slot: number): number {
  const node = readInteger(slot);
  if (node === 0) return 0;
  const [left, right] = [balancedHeight(node + LEFT), balancedHeight(node + RIGHT)];
  assert.ok(Math.abs(left - right) <= 1);
  return 1 + Math.max(left, right);
}

const heightOf = (map: SharedSortedMap<number, number>): number =>
  transact(() => balancedHeight(openCollection(map) + ROOT));

test("keys in rising order make a full tree", () => {
  assert.equal(heightOf(new SharedSortedMap(Array.from({ length: 1023 }, (_, key) => [key, key]))), 10);
});

test("the tree is balanced after every insertion and deletion", () => {
  const toggles = fc.array(fc.nat(120), { minLength: 300, maxLength: 400 });
  const staysBalanced = (keys: number[]): void => {
    const map = new SharedSortedMap<number, number>();
    for (const key of keys) {
      if (!map.delete(key)) map.set(key, key);
      assert.ok(heightOf(map) <= 1.45 * Math.log2(map.size + 2));
    }
  };
  fc.assert(fc.property(toggles, staysBalanced), { seed: 20, numRuns: 15 });
});
