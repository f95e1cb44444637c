// An undo step that throws.
import assert from "node:assert/strict";
import { retry, Shared } from "tstm";
import * as tm from "tstm/abi";
import { openNested } from "tstm/expert";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { undo } from "./support/model.js";

class Cell extends Shared {
  declare value: number;
}
tm.TM_CLASS(Cell, "failures#Cell", ["value"]);

const cell = new Cell();
const others = { before: 0, after: 0 };
const warnings = vi.spyOn(process, "emitWarning").mockReturnValue();
let runs = 0;

function changeForGood(): void {
  const frozen = { value: 0 };
  runs++;
  cell.value = 1;
  tm.TM_SAVE(others, "before").before++;
  tm.TM_SAVE(frozen, "value").value++;
  Object.freeze(frozen);
  tm.TM_SAVE(others, "after").after++;
}

beforeEach(() => {
  cell.value = runs = 0;
  warnings.mockClear();
});

afterEach(() => {
  assert.deepEqual([tm.TM_ACTIVE(), runs, others, cell.value], [false, 1, { before: 0, after: 0 }, 0]);
  undo(() => tm.TM_SAVE(others, "before").before++);
});

test.each([
  ["the outermost block", (): void => undo(changeForGood)],
  ["a nested block", (): void => tm.TM_ATOMIC(() => undo(changeForGood))],
])("the exception of %s passes on, with a warning", (_, run) => {
  run();
  expect(warnings.mock.calls).toMatchObject([[{ code: "NOT_UNDONE", cause: expect.any(TypeError) }]]);
});

function inBatch(): void {
  const loop = tm.TM_LOOP("failures", 4);
  tm.TM_BATCH(loop);
  changeForGood();
  tm.TM_UNMERGE(loop, new Error());
  tm.TM_BATCH_END(loop);
}

/** Undoing an open block that has committed ends the attempt as a conflict does. */
function conflict(): void {
  changeForGood();
  tm.TM_ATOMIC(() => {
    openNested(Object);
    throw new Error();
  });
}

test.each([
  ["a retry", (): unknown => tm.TM_ATOMIC(() => (changeForGood(), retry()), { timeout: 60_000 })],
  ["an alternative", (): unknown => tm.TM_OR_ELSE(() => (changeForGood(), retry()), changeForGood)],
  ["a conflict", (): unknown => tm.TM_ATOMIC(conflict)],
  ["a batch", inBatch],
])("after %s nothing runs again", (_, run) => {
  assert.throws(run, { code: "NOT_UNDONE" });
  expect(warnings).not.toHaveBeenCalled();
});
