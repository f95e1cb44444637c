// Runs random programs through the ABI, as compiled code would, and again on plain objects without their undone blocks.
// MODEL_SEED chooses other programs.
import assert from "node:assert/strict";
import fc from "fast-check";
import { retry } from "tstm";
import * as abi from "tstm/abi";
import { isLongRun } from "../../support/long.js";

export type Abi = typeof abi;
export type Call = readonly [name: string, ...inputs: unknown[]];
type End = "commit" | "throw" | "retry";
type Step = Call | { block: Step[]; end: End } | "compact";

/** What a program is run with. */
export interface Context {
  readonly tm: Abi;
  /** The open blocks that will be undone, each as an object of its own. */
  readonly doomed: readonly object[];
  readonly isInBlock: boolean;
}

export interface Subject<S> {
  create(tm: Abi): S;
  call: fc.Arbitrary<Call>;
  perform(state: S, call: Call, context: Context): unknown;
  /** A copy of all that can be seen. */
  view(state: S, context: Context): unknown;
}

const plain = new Proxy({}, { get: () => (value: unknown) => value }) as Abi;

export function calls(names: string, ...inputs: fc.Arbitrary<unknown>[]): fc.Arbitrary<Call> {
  return fc.tuple(fc.constantFrom(...names.split(" ")), ...inputs);
}

export function invoke(receiver: unknown, [name, ...inputs]: Call): unknown {
  return (receiver as Record<string, (...inputs: unknown[]) => unknown>)[name](...inputs);
}

export const undone = new Error("undone");

/** Runs `body` in a block that is then undone. */
export function undo(body: () => unknown): void {
  const block = (): never => {
    body();
    throw undone;
  };
  assert.throws(
    () => abi.TM_ATOMIC(block),
    (error) => error === undone || assert.fail(error as Error),
  );
}

const scratch = { a: 0, b: 0 };

/** Makes the innermost block compact its part of the log. */
export function forceCompaction(): void {
  for (let turn = 0; turn < 9000; turn++) {
    abi.TM_SAVE(scratch, "a").a++;
    abi.TM_SAVE(scratch, "b").b++;
  }
}

function traceOf<S>(subject: Subject<S>, program: Step[], tm: Abi): unknown[] {
  const state = subject.create(tm);
  const trace: unknown[] = [];

  function outcomeOf(call: Call, context: Context): unknown {
    try {
      return subject.perform(state, call, context);
    } catch (error) {
      return (error as Error).name;
    }
  }

  function runBlock(block: Step[], end: End, { doomed }: Context): void {
    const body = (): void => run(block, { tm, doomed: end === "commit" ? doomed : [...doomed, {}], isInBlock: true });
    if (tm === plain) return end === "commit" ? body() : undefined;
    if (end === "commit") abi.TM_ATOMIC(body);
    else if (end === "throw") undo(body);
    else abi.TM_OR_ELSE<unknown>(() => (body(), retry()), Object);
  }

  function run(steps: Step[], context: Context): void {
    for (const step of steps) {
      let outcome: unknown;
      if (step === "compact") outcome = tm === plain ? undefined : forceCompaction();
      else if ("block" in step) runBlock(step.block, step.end, context);
      else outcome = outcomeOf(step, context);
      if (context.doomed.length === 0) trace.push([outcome, subject.view(state, context)]);
    }
  }

  run(program, { tm, doomed: [], isInBlock: false });
  return trace;
}

export function checkAgainstModel<S>(subject: Subject<S>): void {
  const end = fc.constantFrom<End>("commit", "commit", "throw", "retry");
  const stepsOf = (depth: number): fc.Arbitrary<Step[]> =>
    fc.array(
      fc.oneof(
        { arbitrary: subject.call, weight: depth === 0 ? 20 : 60 },
        { arbitrary: fc.constant("compact" as const), weight: depth === 0 ? 0 : 2 },
        ...(depth < 3 ? [{ arbitrary: fc.record({ block: stepsOf(depth + 1), end }), weight: depth ? 10 : 30 }] : []),
      ),
      { maxLength: depth === 0 ? 6 : 12, size: "max" },
    );
  const agrees = (program: Step[]): void =>
    assert.deepEqual(traceOf(subject, program, abi), traceOf(subject, program, plain));
  fc.assert(fc.property(stepsOf(0), agrees), {
    numRuns: isLongRun ? 3000 : 200,
    seed: Number(process.env.MODEL_SEED ?? 1),
  });
}
