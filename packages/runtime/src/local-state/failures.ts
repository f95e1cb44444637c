// An undo step can fail: the object may have been frozen since, or belong to code that refuses the change.
import { TstmError } from "../errors.js";
import { warn } from "../heap/host.js";

/** More calls than any undo step needs stack for, with its first compilation. */
const PROBED_CALLS = 2000;

/** The attempt's first failure. */
let failure: TstmError | undefined;
let hasWarned = false;

export function noteFailure(cause: unknown): void {
  // If the stack was too full, this throws as well, and the step stays in the log for the next block to take.
  descend(PROBED_CALLS);
  if (failure !== undefined) return;
  const reason = cause instanceof Error ? ` (${cause.message})` : "";
  const message = `A block could not undo one of its changes to the thread's own state${reason}. All else was undone.`;
  failure = Object.assign(new TstmError("NOT_UNDONE", message), { cause });
  hasWarned = false;
}

function descend(calls: number): number {
  return calls === 0 ? 0 : descend(calls - 1) + 1;
}

/** For the result of a function of `Reflect`. */
export function insist(isDone: boolean, key: PropertyKey): void {
  if (!isDone) throw new TypeError(`the property ${String(key)} cannot be put back`);
}

/** If there is one, the attempt must not run again, and the caller throws this instead. */
export function takeFailure(): TstmError | undefined {
  const taken = failure;
  failure = undefined;
  return taken;
}

/** Where the user's own exception passes on. */
export function warnOfFailure(): void {
  if (failure === undefined || hasWarned) return;
  hasWarned = true;
  warn(failure);
}
