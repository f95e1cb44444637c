// A workload's data in one Int32Array, as hand-written code would share it.
import { getEnvironmentData, isMainThread, setEnvironmentData } from "node:worker_threads";

export interface Structure {
  isUpdate(ticket: number): boolean;
  /** The part of an operation that needs no lock. Its result is passed on. */
  prepare?(ticket: number): number;
  /** With no locking. An update returns what it has added, and a lookup its answer. */
  apply(ticket: number, prepared: number): number;
  /** The same, under the smallest locks that will do. */
  applyFinely(ticket: number): number;
  values(): number[];
}

/** The 32-bit words in a cache line. */
export const LINE = 16;

/** The same words in every thread. The main thread makes them, before it starts the workers. */
export function sharedWords(name: string, length: number, fill?: (words: Int32Array) => void): Int32Array {
  if (!isMainThread) return new Int32Array(getEnvironmentData(name) as SharedArrayBuffer);
  const words = new Int32Array(new SharedArrayBuffer(4 * length));
  fill?.(words);
  setEnvironmentData(name, words.buffer);
  return words;
}
