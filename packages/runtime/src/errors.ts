export type TstmErrorCode =
  | "NOT_COMPILED"
  | "NOT_SHAREABLE"
  | "NO_HEAP"
  | "UNKNOWN_CLASS"
  | "HEAP_FULL"
  | "FREED"
  | "TIMEOUT"
  | "WOULD_BLOCK"
  | "STALLED"
  | "BAD_CONFIGURATION"
  | "BAD_TOKEN"
  | "LIMIT"
  | "NO_TRANSACTION"
  | "NESTED"
  | "NOT_ISOLATED"
  | "READ_ONLY"
  | "NOT_UNDONE"
  | (string & {});

export class TstmError extends Error {
  constructor(
    readonly code: TstmErrorCode,
    message: string,
  ) {
    super(message);
  }

  static {
    this.prototype.name = "TstmError";
  }
}

export function notCompiled(what: string): TstmError {
  return new TstmError(
    "NOT_COMPILED",
    `${what} did not pass through the tstm compiler. Start the program with \`tstm run FILE\` or ` +
      "`node --import tstm/register FILE`, or compile it first: with `tstm build`, `tstm transform`, or the plugin " +
      "tstm/tsc, tstm/vite, tstm/esbuild, tstm/rollup or tstm/webpack.",
  );
}

export function freed(): TstmError {
  return new TstmError("FREED", "This shared object was freed, or the block that made it was undone.");
}
