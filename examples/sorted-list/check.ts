import assert from "node:assert/strict";
import { sum } from "../support/numbers.js";
import type { SortedList } from "./list.js";

/** The list must be in order, and hold just the keys that were added once more than deleted. Returns its length. */
export function checkList(list: SortedList, accounts: readonly (readonly number[])[]): number {
  const held = accounts[0].map(() => 0);
  for (let link = list.head; link.next !== null; link = link.next) {
    assert.ok(link.key < link.next.key, "the keys are out of order");
    held[link.next.key] = 1;
  }
  held.forEach((count, key) => {
    assert.equal(count, sum(accounts.map((account) => account[key])), `key ${key} disagrees with the accounts`);
    assert.equal(list.has(key), count === 1, `a lookup of key ${key} is wrong`);
  });
  return sum(held);
}
