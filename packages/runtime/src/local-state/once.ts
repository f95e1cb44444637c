// Copies that a block takes of an object at most once.
import { log } from "./undo-log.js";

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
