// The runtime's other users of the undo log.
import assert from "node:assert/strict";
import { afterCommit, SharedArray } from "tstm";
import { TM_ATOMIC, TM_RERUNNABLE, TM_SAVING } from "tstm/abi";
import { abstractNested } from "tstm/expert";
import { test } from "vitest";
import { forceCompaction, undo } from "./support/model.js";

test("an iterator over a shared collection is rewound, across compactions and nested blocks", () => {
  const iterator = SharedArray.of(1, 2, 3, 4).values();
  undo(() => {
    forceCompaction();
    iterator.next();
    forceCompaction();
    iterator.next();
    undo(() => iterator.next());
    assert.equal(iterator.next().value, 3);
  });
  assert.equal(iterator.next().value, 1);
});

test("compaction keeps each withdrawal of an afterCommit action", () => {
  const ran: number[] = [];
  TM_ATOMIC(() => {
    afterCommit(() => ran.push(0));
    undo(() => [1, 2].map((each) => [afterCommit(() => ran.push(each)), forceCompaction()]));
  });
  assert.deepEqual(ran, [0]);
});

test("what an abstract nested block changes is undone with the block around it", () => {
  const list = [0];
  undo(() => [abstractNested(TM_RERUNNABLE(() => TM_SAVING(list).push(1))), TM_SAVING(list).push(2)]);
  assert.deepEqual(list, [0]);
});

test("a shared collection's methods are just called", () => {
  const shared = SharedArray.of(1);
  undo(() => assert.equal(TM_SAVING(shared), shared));
});
