/** A stretch of a source file, in UTF-16 offsets into its decoded text. */
export interface Span {
  readonly file: string;
  readonly start: number;
  readonly length: number;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

/** Plain data, so that hosts can cache it and pass it between threads. */
export interface Diagnostic extends Span {
  /** Printed as TSTM1234. */
  readonly code: number;
  readonly severity: "error" | "warning";
  /** One line. */
  readonly message: string;
  /** The calls that lead from the block to the cause, outermost first. */
  readonly chain: readonly (Span & { readonly text: string })[];
  /** What the user can do about it. */
  readonly help: string;
}
