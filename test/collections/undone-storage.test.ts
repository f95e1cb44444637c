// The reads of an undone nested block stay in the log, but the storage that it made is reused at once.
import assert from "node:assert/strict";
import { SharedArray } from "tstm";
import { TM_ATOMIC, TM_ELEMENT, TM_GT_PAIR, TM_LT_PAIR } from "tstm/abi";
import { test } from "vitest";
import { Peer, type Task } from "./support/threads.js";

const peer = new Peer();
const setFirst: Task<[SharedArray<unknown>, unknown], unknown> = (_, array, value) => (array[0] = value);

/** Looks at a new array in a block that is undone, and then puts other things in its memory. */
function lookAndUndo(item: unknown, look: (array: SharedArray<unknown>) => unknown, other: unknown): void {
  const undone = (): never => {
    look(SharedArray.of(item));
    throw new RangeError();
  };
  assert.throws(() => TM_ATOMIC(undone), RangeError);
  SharedArray.of(other);
  SharedArray.of(other);
}

test("a string that an undone block made and read is no cause of conflict", () => {
  const body = (): void => lookAndUndo("undone", (array) => array[0], "reused");
  assert.equal(peer.attemptsAround(body, setFirst, SharedArray.of<unknown>(0), 1), 1);
});

test.each([
  [1, 5, 9],
  ["a", "m", "z"],
])("a comparison of an undone element with a lasting one holds for the lasting one (%j)", (low, middle, high) => {
  const lasting = SharedArray.of<unknown>(middle);
  const orders = [
    (array: unknown) => TM_LT_PAIR(TM_ELEMENT(array, 0), TM_ELEMENT(lasting, 0)),
    (array: unknown) => TM_GT_PAIR(TM_ELEMENT(lasting, 0), TM_ELEMENT(array, 0)),
  ];
  for (const look of orders) {
    const attempts = [high, low].map((value) =>
      peer.attemptsAround(() => lookAndUndo(low, look, high), setFirst, lasting, value),
    );
    assert.deepEqual(attempts, [1, 2]);
    lasting[0] = middle;
  }
});
