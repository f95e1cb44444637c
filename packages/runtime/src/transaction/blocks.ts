// Blocks whose body is a function value.
import { DOOMED, ELABORATE, RETRYING, signal, tx } from "../engines/state.js";
import { TstmError } from "../errors.js";
import { abort, begin, call, end, retry } from "./attempts.js";
import { type AsyncAtomicOptions, type AtomicOptions, IRREVOCABLE } from "./options.js";

function checkBody(body: unknown): void {
  const isAsync = (body as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === "AsyncFunction";
  if (typeof body !== "function" || isAsync) throw new TypeError("The body of a block must be a synchronous function.");
}

export function runBlock<T>(body: () => T, options?: AtomicOptions): T {
  checkBody(body);
  for (;;) {
    const depth = begin(options);
    try {
      const result = body();
      if (end(depth)) return result;
    } catch (error) {
      abort(depth, error);
    }
  }
}

/** `end` for a block with a result. After a conflict it throws, for `abort` to catch. */
export function endWith<T>(depth: number, result: T): T {
  if (!end(depth)) throw signal;
  return result;
}

/** Lets statements stand where an expression is needed. */
export function evaluate<T>(statements: () => T): T {
  return statements();
}

export function isActive(): boolean {
  return tx.depth > 0;
}

export async function runBlockAsync<T>(body: () => T, options?: AsyncAtomicOptions): Promise<T> {
  if (tx.depth > 0) throw new TstmError("NESTED", "atomicAsync() cannot run inside a block. Use atomic() there.");
  checkBody(body);
  let waitingSince = Infinity;
  options?.signal?.throwIfAborted();
  for (;;) {
    const depth = begin(options);
    tx.flags |= ELABORATE;
    call.isAsync = true;
    call.waitingSince = waitingSince;
    try {
      const result = body();
      if (end(depth)) return result;
    } catch (error) {
      abort(depth, error);
    }
    const { wait } = call;
    if (wait === undefined) continue;
    // Other blocks run on this thread during the wait.
    ({ waitingSince } = call);
    call.wait = undefined;
    call.waitingSince = Infinity;
    await wait.sleepAsync(options?.signal);
    options?.signal?.throwIfAborted();
  }
}

export function firstThatProceeds<T>(...alternatives: Array<() => T>): T {
  if (tx.depth <= 0) return runBlock(() => firstThatProceeds(...alternatives));
  for (const alternative of alternatives) {
    try {
      return runBlock(alternative);
    } catch (error) {
      if (error !== signal || (tx.flags & DOOMED) !== RETRYING) throw error;
      // The alternative has been undone, and its reads stay in the log.
      tx.flags = (tx.flags & ~RETRYING) | ELABORATE;
    }
  }
  return retry();
}

/** Runs `operation` in the open block or, if there is none, as a transaction of its own. */
export function transact<A, B, C, T>(operation: (a: A, b: B, c: C) => T, a: A, b: B, c: C): T;
export function transact<A, B, T>(operation: (a: A, b: B) => T, a: A, b: B): T;
export function transact<A, T>(operation: (a: A) => T, a: A): T;
export function transact<T>(operation: () => T): T;
export function transact<T>(
  operation: (a: unknown, b: unknown, c: unknown) => T,
  a?: unknown,
  b?: unknown,
  c?: unknown,
): T {
  if (tx.depth > 0) return operation(a, b, c);
  for (;;) {
    const depth = begin();
    try {
      const result = operation(a, b, c);
      if (end(depth)) return result;
    } catch (error) {
      abort(depth, error);
    }
  }
}

/**
 * As `transact`, for an operation that calls the user's `callback`. Outside a block it runs exactly once;
 * where the compiler knows that the callback can be undone, it has opened a transaction already.
 */
export function transactCalling<T>(callback: unknown, operation: () => T): T {
  return tx.depth > 0 || callback === undefined ? transact(operation) : runBlock(operation, IRREVOCABLE);
}
