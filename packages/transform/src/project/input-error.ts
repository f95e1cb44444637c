import { getSystemErrorMap } from "node:util";

/** A fault in what the user gave. Its one-line message is all that they need to see. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Why a file operation failed, such as "permission denied", without the call and the path. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
