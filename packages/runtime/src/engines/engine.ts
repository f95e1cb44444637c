import { norec } from "./norec.js";

/** What an algorithm adds to the logs that the barriers fill. */
export interface Engine {
  /** Whether all that the attempt has read held at one moment, no earlier than this call. */
  validate(): boolean;
  /** Validates and, if that succeeds, publishes the write log. */
  commit(): boolean;
  /** The result of `check` on a state of memory that no commit has half changed. */
  observe(check: () => boolean): boolean;
}

export const engine: Engine = norec;
