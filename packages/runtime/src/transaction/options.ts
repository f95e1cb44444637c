export interface AtomicOptions {
  /** Names the block in errors and in `tstm explain`. */
  name?: string;
  /** "irrevocable" runs exactly once and may do I/O. "readOnly" may not write. "elastic" forgets the early reads of a search. */
  mode?: "normal" | "readOnly" | "elastic" | "irrevocable";
  /** Longest wait in `retry`, in milliseconds; after it the call throws TIMEOUT. */
  timeout?: number;
  /** The block throws NESTED inside another, so that its return always means that it has committed. */
  outermost?: boolean;
}

export interface AsyncAtomicOptions extends AtomicOptions {
  /** Ends the wait; the promise then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export const IRREVOCABLE: AtomicOptions = { mode: "irrevocable" };

export function checkOptions({ mode, timeout }: AtomicOptions): void {
  if (mode !== undefined && mode !== "normal" && mode !== "readOnly" && mode !== "elastic" && mode !== "irrevocable") {
    throw new TypeError(`A block's mode is "normal", "readOnly", "elastic" or "irrevocable", not "${String(mode)}".`);
  }
  if (timeout !== undefined && !(typeof timeout === "number" && timeout >= 0)) {
    throw new RangeError(`A block's timeout is a number of milliseconds, not ${String(timeout)}.`);
  }
}

export function describeBlock(options: AtomicOptions | undefined): string {
  return options?.name === undefined ? "The block" : `The block "${options.name}"`;
}
