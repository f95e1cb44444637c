/** The compiler's options, the same in every host. */
export interface CompilerOptions {
  /** Lift comparisons and increments into semantic primitives. */
  readonly semantic: boolean;
  /** Callees to trust in blocks: a package ("lodash"), one export ("lodash#clamp") or a call as written ("log.debug"). */
  readonly transactionSafe: readonly string[];
}

export const defaultOptions: CompilerOptions = { semantic: true, transactionSafe: [] };
