/** What an algorithm adds to the logs that the barriers fill. */
export interface Engine {
  /** No other thread can tell what a running attempt has read, so it may forget some of that. */
  readonly hasInvisibleReads: boolean;
  /** Nor what it has written, so a part of its writes can be committed, or replaced, by itself. */
  readonly hasInvisibleWrites: boolean;
  /** An outermost attempt begins. Without this, blocks begin and end on a fast path that is NOrec's. */
  begin?(): void;
  /** If `begin` has asked for it: takes each read before it is logged. False means a conflict. */
  checkRead?(): boolean;
  /** Whether all that the attempt has seen held at one moment, and no memory behind it has been reused. */
  validate(): boolean;
  /** As `validate`, for a moment no earlier than this call. */
  refresh(): boolean;
  /** Validates and, if that succeeds, publishes the write log. */
  commit(): boolean;
  /** The attempt has been committed or undone. It may also be called when none has begun. */
  finish?(): void;
}
