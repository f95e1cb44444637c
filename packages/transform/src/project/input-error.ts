import { getSystemErrorMap } from "node:util";

/** A fault in what the user gave. Its one-line message is all that they need to see. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/.test(error.message);
}

/** The message, if the input is at fault. Within the limits of a source, it can still lead the type checker too deep. */
export function faultOfInput(error: unknown): string | undefined {
  if (isStackOverflow(error))
    return "the code is too deep to analyse; declare some types in its longest chain of definitions";
  return error instanceof InputError ? error.message : undefined;
}

/** Why a file operation failed, such as "permission denied", without the call and the path. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
