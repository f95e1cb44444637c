/** One choice in one dimension of a program. The first of each list is the simplest, and what a failure shrinks to. */
export interface Part {
  readonly name: string;
  /** tstm does not promise to take its effect back, so the compiler is free to refuse it. */
  readonly isIrreversible?: boolean;
  /** It goes through `any`, for which a warning is the documented outcome. */
  readonly isUntyped?: boolean;
}

export function irreversible<P extends Part>(part: P): P {
  return { ...part, isIrreversible: true };
}

export function untyped<P extends Part>(part: P): P {
  return { ...part, isUntyped: true };
}
