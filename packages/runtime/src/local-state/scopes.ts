// Which part of the undo log belongs to the innermost block, and what that block has saved already.

/** A block's part of the log is compacted each time that it has gained at least this much weight. */
export const WEIGHT_BETWEEN_COMPACTIONS = 1 << 14;

/** The part of the log that belongs to an open block. */
export interface Scope {
  readonly outer: Scope | undefined;
  readonly start: number;
  /** Stamps only rise. What bears this one or a later one was made, or saved, within the block. */
  stamp: number;
  compactAt: number;
}

export const outermostScope: Scope = { outer: undefined, start: 0, stamp: 1, compactAt: WEIGHT_BETWEEN_COMPACTIONS };

export const log = {
  scope: outermostScope,
  latestStamp: 1,
  /** Where the next record goes. Pushing and popping would resize the array in every block. */
  end: 0,
  /** The memory that the attempt has put in the log so far, counted in records. */
  weight: 0,
};

/** For a copy that a block takes of an object at most once. */
export class OncePerBlock {
  readonly #stamps = new WeakMap<object, number>();

  isDone(subject: object): boolean {
    return (this.#stamps.get(subject) ?? 0) >= log.scope.stamp;
  }

  /** After the copy has been logged. */
  noteDone(subject: object): void {
    this.#stamps.set(subject, log.scope.stamp);
  }

  noteUndone(subject: object): void {
    this.#stamps.delete(subject);
  }
}
