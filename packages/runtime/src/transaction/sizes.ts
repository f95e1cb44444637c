// A value from a torn view must not reach a built-in that it can make slow or fatal.
import { tx } from "../engines/state.js";
import { unwrap } from "../local-state/subjects.js";
import { ensureConsistent } from "./consistency.js";
import { expectLongCall } from "./overdue.js";

/** A built-in does little harm with a count or a length up to this. */
const SMALL = 1024;

export function validated<T>(value: T): T {
  if (tx.depth > 0) ensureConsistent();
  return value;
}

export function validatedIfLarge<T>(value: T): T {
  if (tx.depth > 0 && !(typeof value === "number" && value <= SMALL && value >= -SMALL)) validateUnlessSmall(value);
  return value;
}

function validateUnlessSmall(value: unknown): void {
  const size = sizeOf(value);
  if (size !== undefined && !(size > SMALL)) return;
  ensureConsistent();
  expectLongCall(size ?? 0);
}

/** Undefined if finding out could run the user's code, or read shared memory. */
function sizeOf(value: unknown): number | undefined {
  switch (typeof value) {
    case "number":
      return Math.abs(value);
    case "string":
      return value.length;
    case "bigint":
      // As an operand, its value says little of the time that it takes.
      return value <= SMALL && value >= -SMALL ? 0 : undefined;
    case "object":
      if (value === null) return 0;
      if (Array.isArray(value)) return (unwrap(value) as unknown[]).length;
      return ArrayBuffer.isView(value) ? value.byteLength : undefined;
    default:
      return 0;
  }
}
