// Loops as the compiler writes them, on one thread and on a clock that only the test moves.
import { Shared, stats } from "tstm";
import * as tm from "tstm/abi";
import { expect, test } from "vitest";

class Counter extends Shared {
  declare n: number;
}
tm.TM_CLASS(Counter, "by-hand#Counter", ["n"]);

const counter = new Counter();
let milliseconds = 0;
// A spy would keep a record of every call.
performance.now = () => milliseconds;

const bump = (): unknown => tm.TM_ATOMIC(() => counter.n++);

function mergedLoop(name: string, factor: number | undefined, count: number, turn: (index: number) => unknown): void {
  for (let index = 0, loop = tm.TM_LOOP(name, factor); index < count;) {
    const saved = index;
    let turns = tm.TM_BATCH(loop);
    try {
      while (!(--turns < 0 || tm.TM_OVERDUE()) && index < count) turn(index++);
    } catch (error) {
      tm.TM_UNMERGE(loop, error);
    }
    if (!tm.TM_BATCH_END(loop, turns)) index = saved;
  }
}

/** Runs the turns, and checks that each ran once. Returns the number of commits. */
function commitsOf(name: string, factor: number | undefined, count: number, turn: (index: number) => unknown): number {
  counter.n = 0;
  let runs = 0;
  const before = stats();
  mergedLoop(name, factor, count, (index) => (runs++, turn(index)));
  const after = stats();
  expect([runs, counter.n, after.aborts]).toEqual([count, count, before.aborts]);
  return after.commits - before.commits;
}

function dawdle(): void {
  for (let turn = 0; turn < 100_000; turn++, milliseconds += 0.01) tm.TM_POLL();
}

test("the first batch is not undone", () => {
  expect(commitsOf("first", 8, 8, bump)).toBe(1);
});

test("a batch commits after its slow turn, and the next turns run unmerged", () => {
  const isMerged: boolean[] = [];
  commitsOf("slow", 4, 8, (index) => [bump(), isMerged.push(tm.TM_ACTIVE()), index === 1 && dawdle()]);
  expect(isMerged).toEqual([true, true, false, false, false, false, true, true]);
});

test("so it does after a built-in with a huge argument", () => {
  expect(commitsOf("sized", 8, 3, (index) => [bump(), tm.TM_SIZED(index === 0 ? 2 ** 24 : 8)])).toBe(2);
});

test("a loop inside an overdue batch goes on, and leaves the batch overdue", () => {
  let inner = 0;
  const turn = (): unknown => [bump(), dawdle(), mergedLoop("inner", 4, 200, () => inner++)];
  expect([commitsOf("outer", 8, 2, turn), inner]).toEqual([2, 400]);
});

test("a block with options does not undo a batch that holds the heap", () => {
  const turn = (index: number): void => {
    milliseconds += 1e-4;
    bump();
    if (index % 100_000 === 99_999) expect(tm.TM_ATOMIC(() => counter.n, { mode: "readOnly" })).toBe(index + 1);
  };
  expect(commitsOf("options", undefined, 200_000, turn)).toBeLessThan(100_000);
});

test("and a read-only block there still refuses a write", () => {
  const turn = (index: number): void => {
    milliseconds += 1e-4;
    tm.TM_ATOMIC(bump, index === 100_000 ? { mode: "readOnly" } : undefined);
  };
  counter.n = 0;
  expect(() => mergedLoop("read-only", undefined, 200_000, turn)).toThrow(/read-only/);
  expect(counter.n).toBe(100_000);
});
