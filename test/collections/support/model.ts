// Runs random programs of operations and blocks on a collection and on a plain model of it.
import assert from "node:assert/strict";
import fc from "fast-check";
import { free, retry, Shared, stats } from "tstm";
import { TM_ATOMIC, TM_CLASS, TM_OR_ELSE } from "tstm/abi";

export class Item extends Shared {}
TM_CLASS(Item, "test#Item", []);

export const objects = [new Item(), new Item(), new Item()];

/** Strings that differ late, around the ends of the words that hold them and of the length that counts as short. */
export const anyText: fc.Arbitrary<string> = fc
  .tuple(fc.constantFrom(0, 3, 4, 6, 7, 13, 14, 69, 70), fc.constantFrom("", "\0", "\0\0", "a", "b\0", "ÿ", "Ā", "aÿ"))
  .map(([length, ending]) => "a".repeat(length) + ending);

/** Every kind of value, from a small pool, so that programs meet the same one again. */
export const anyValue: fc.Arbitrary<unknown> = fc.oneof(
  fc.integer({ min: -3, max: 30 }),
  anyText,
  fc.constantFrom<unknown>(NaN, -0, 0.5, Infinity, -Infinity, 2 ** 53, true, false, null, undefined, ...objects),
  fc.constantFrom<unknown>(
    "",
    "0",
    "1",
    "a",
    "ab",
    "ab\0",
    "ÿ",
    "日本語",
    "\ud800",
    "x".repeat(9000),
    0n,
    1n,
    -(7n ** 40n),
  ),
  fc.integer({ min: 0, max: 40 }).map((number) => `key ${number}`),
);

export type Call = readonly [method: string, ...inputs: unknown[]];
type Step = { call: Call } | { block: Step[]; end: "commit" | "throw" | "retry" };

/** Calls of any of these methods, with these inputs. */
export function calls(methods: string, ...inputs: fc.Arbitrary<unknown>[]): fc.Arbitrary<Call> {
  return fc.tuple(fc.constantFrom(...methods.split(" ")), ...inputs);
}

export interface Subject<C extends Shared, M> {
  create(): C;
  createModel(): M;
  copy(model: M): M;
  call: fc.Arbitrary<Call>;
  /** Throws unless the two hold the same. */
  compare(collection: C, model: M): void;
}

export function heapBytes(): number {
  return stats().heapBytesUsed;
}

/** Deep equality, except that shared objects must be the very same. */
export function assertSame(actual: unknown, expected: unknown): void {
  if (!Array.isArray(actual) || !Array.isArray(expected)) return assert.equal(actual, expected);
  assert.equal(actual.length, expected.length);
  for (let index = 0; index < expected.length; index++) assertSame(actual[index], expected[index]);
}

function outcomeOf(target: unknown, [method, ...inputs]: Call): unknown {
  try {
    const member = (target as Record<string, unknown>)[method];
    assert.ok(method in (target as object), `There is no ${method}.`);
    const result = typeof member === "function" ? member.apply(target, inputs) : member;
    if (result === target) return "itself";
    return typeof result?.next === "function" ? [...result] : result;
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) return error.name;
    throw error;
  }
}

const UNDO = new Error("This block is undone.");

export function checkAgainstModel<C extends Shared, M>(subject: Subject<C, M>, numRuns: number): void {
  const single = subject.call.map((call): Step => ({ call }));
  const blockOf = (step: fc.Arbitrary<Step>): fc.Arbitrary<Step> =>
    fc.oneof(
      { arbitrary: single, weight: 5 },
      fc.record({ block: fc.array(step, { maxLength: 12 }), end: fc.constantFrom("commit", "throw", "retry") }),
    );
  const program = fc.array(blockOf(blockOf(blockOf(single))), { maxLength: 60, size: "max" });

  // A class's first object enters the class in the heap, for good.
  free(subject.create());
  const holds = (steps: Step[]): void => {
    const before = heapBytes();
    const collection = subject.create();
    let model = subject.createModel();
    const run = (step: Step): void => {
      if ("call" in step) return assertSame(outcomeOf(collection, step.call), outcomeOf(model, step.call));
      const saved = subject.copy(model);
      const body = (): void => {
        model = subject.copy(saved);
        step.block.forEach(run);
        if (step.end === "throw") throw UNDO;
        if (step.end === "retry") retry();
      };
      try {
        if (step.end === "retry") TM_OR_ELSE(body, () => {});
        else TM_ATOMIC(body);
      } catch (error) {
        if (error !== UNDO) throw error;
      }
      if (step.end !== "commit") model = saved;
      subject.compare(collection, model);
    };
    steps.forEach(run);
    subject.compare(collection, model);
    free(collection);
    assert.equal(heapBytes(), before);
  };
  fc.assert(fc.property(program, holds), { seed: 20, numRuns });
}
