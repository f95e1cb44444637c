import assert from "node:assert/strict";
import { TM_ATOMIC, TM_CATCH, TM_FRESH, TM_FRESH_ALL, TM_SAVE, TM_SAVING, TM_THROWN } from "tstm/abi";
import { test } from "vitest";
import { forceCompaction, undo } from "./support/model.js";

test("it does not matter whether the mark comes before the change, or how long the log gets", () => {
  const [early, late]: number[][] = [[], []];
  undo(() => {
    TM_SAVING(TM_FRESH(early)).push(1);
    TM_SAVING(late).push(1);
    forceCompaction();
    TM_FRESH(late);
    for (let turn = 0; turn < 40_000; turn++) TM_FRESH({});
  });
  assert.deepEqual([early, late], [[1], [1]]);
});

test("an object is old to a block that began after it was made", () => {
  let list: number[] = [];
  undo(() => {
    undo(() => TM_SAVING((list = TM_FRESH([]))).push(1));
    undo(() => TM_SAVING(list).push(2));
    TM_SAVING(list).push(3);
  });
  assert.deepEqual(list, [1, 3]);
  list = TM_ATOMIC(() => TM_FRESH([]));
  undo(() => TM_SAVING(list).push(1));
  assert.deepEqual(list, []);
});

test("TM_FRESH_ALL marks all that a clone holds, but not what is put there later", () => {
  const old: number[] = [];
  const original = { lists: new Map([["a", [0]]]), self: {} };
  let clone = original;
  original.self = original;
  undo(() => {
    clone = TM_FRESH_ALL(structuredClone(original));
    TM_SAVING(clone.lists).set("old", old);
    for (const list of clone.lists.values()) TM_SAVING(list).push(1);
  });
  assert.deepEqual([...clone.lists.values()], [[0, 1], []]);
});

function annotate(fail: () => unknown): string {
  let caught = new Error();
  undo(() => {
    try {
      fail();
    } catch (error) {
      TM_CATCH(error);
      TM_SAVE((caught = error as Error), "message").message = "annotated";
    }
  });
  return caught.message;
}

test("a built-in's exception is fresh, and the user's is not taken to be", () => {
  const old = new Error("old");
  const throwOld = (): never => {
    throw TM_THROWN(old);
  };
  assert.deepEqual([annotate(() => JSON.parse("{")), annotate(throwOld)], ["annotated", "old"]);
});
