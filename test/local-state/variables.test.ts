import assert from "node:assert/strict";
import { TM_ATOMIC, TM_KEEP_IN, TM_KEEP_VARIABLE, TM_SAVED, TM_VARIABLE } from "tstm/abi";
import { test } from "vitest";
import { type Abi, calls, checkAgainstModel, undo } from "./support/model.js";

function counter(tm: Pick<Abi, "TM_VARIABLE" | "TM_KEEP_VARIABLE"> = { TM_VARIABLE, TM_KEEP_VARIABLE }) {
  let [count, reads] = [0, 0];
  const variable = tm.TM_VARIABLE(
    () => (reads++, count),
    (old) => (count = old),
  );
  return { step: () => (tm.TM_KEEP_VARIABLE(variable), ++count), count: () => count, reads: () => reads };
}

class Pair {
  #left = 0;
  #right = 0;

  step(side: string): number {
    return side === "left"
      ? ++TM_KEEP_IN(this, Pair.left, (pair, old) => (pair.#left = old), "#left").#left
      : ++TM_KEEP_IN(this, Pair.right, (pair, old) => (pair.#right = old)).#right;
  }

  static left = (pair: Pair): number => pair.#left;
  static right = (pair: Pair): number => pair.#right;
}

test("variables and private fields are undone", () =>
  checkAgainstModel({
    create: (tm) => ({ variable: counter(tm), pair: new Pair() }),
    call: calls("variable left right"),
    perform: ({ variable, pair }, [name]) => (name === "variable" ? variable.step() : pair.step(name)),
    view: ({ variable, pair }) => [variable.count(), Pair.left(pair), Pair.right(pair)],
  }));

test("a variable is saved once in a block", () => {
  const variable = counter();
  undo(() => Array.from({ length: 100 }, variable.step));
  assert.deepEqual([variable.count(), variable.reads()], [0, 1]);
});

test("a variable is restored only by blocks that began after it was declared", () => {
  let made = counter();
  undo(() => {
    made = counter();
    TM_ATOMIC(made.step);
    undo(made.step);
  });
  assert.equal(made.count(), 1);
  made = TM_ATOMIC(counter);
  undo(made.step);
  assert.equal(made.count(), 0);
});

test("a variable that is not described, or not initialized, is left alone", () => {
  const early = TM_VARIABLE((): number => late, assert.fail as never);
  undo(() => [TM_KEEP_VARIABLE(undefined), TM_KEEP_VARIABLE(early)]);
  const late = 0;
});

test.each(["standard", "legacy"])("TM_SAVED as a %s decorator restores the storage behind any wrapper", (style) => {
  const storage = new WeakMap<object, number>();
  const accessor = {
    get(this: object): number {
      return storage.get(this) ?? 0;
    },
    set(this: object, value: number): void {
      storage.set(this, value);
    },
  };
  const { set } = style === "legacy" ? TM_SAVED({}, "level", accessor) : TM_SAVED(accessor, {} as never);
  const owner = {};
  set!.call(owner, 1);
  undo(() => [set!.call(owner, 2), set!.call(owner, 3)]);
  assert.equal(storage.get(owner), 1);
});
