import { tx } from "../engines/state.js";
import { isRecordAt, onUndo, undoMark } from "../local-state/undo-log.js";
import { operate } from "./operations.js";

/** The item at a position, and the position after it; undefined at the end. It runs in a transaction. */
export type Step<P, T> = (position: P) => { readonly value: T; readonly next: P } | undefined;

/** An iterator over a shared collection. Its position is a plain value, so an undone block can put it back. */
export class SharedIterator<P, T> implements IterableIterator<T> {
  #position: P;
  #step: Step<P, T> | undefined;

  constructor(start: P, step: Step<P, T>) {
    this.#position = start;
    this.#step = step;
  }

  next(): IteratorResult<T, undefined> {
    if (this.#step === undefined) return { value: undefined, done: true };
    if (tx.depth > 0) this.#save();
    const found = operate(this.#step, this.#position);
    if (found === undefined) {
      this.#step = undefined;
      return { value: undefined, done: true };
    }
    this.#position = found.next;
    return { value: found.value, done: false };
  }

  [Symbol.iterator](): this {
    return this;
  }

  #savedAt = -1;

  #save(): void {
    if (isRecordAt(this.#savedAt, SharedIterator.#restore, this)) return;
    this.#savedAt = undoMark();
    onUndo(SharedIterator.#restore<P, T>, this, this.#position, this.#step);
  }

  static #restore<P, T>(iterator: SharedIterator<P, T>, position: P, step: Step<P, T> | undefined): void {
    iterator.#position = position;
    iterator.#step = step;
  }
}

// It gets the iterator helpers wherever the host has them.
Object.setPrototypeOf(SharedIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
