// Long work is a generator, so that the server can read the next edit meanwhile, and drop what that outdates.
import { setImmediate as nextTurn } from "node:timers/promises";

/** After an edit, long work waits for so long a pause in the typing. */
export const PAUSE_MS = 150;
const SLICE_MS = 10;

export function finish<T>(steps: Generator<void, T>): T {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

export async function finishInSlices<T>(steps: Generator<void, T>, signal: AbortSignal): Promise<T> {
  for (;;) {
    await attendToMessages();
    signal.throwIfAborted();
    const end = performance.now() + SLICE_MS;
    do {
      const step = steps.next();
      if (step.done) return step.value;
    } while (performance.now() < end);
  }
}

/** The library takes a turn of the event loop to read a message, another to decode it, and a third to handle it. */
export async function attendToMessages(): Promise<void> {
  for (let turn = 0; turn < 4; turn++) await nextTurn();
}
