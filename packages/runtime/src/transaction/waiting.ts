// Sleeping in `retry` until something that the attempt read has changed.
import { copyReads, forEachAddress, operands } from "../engines/read-log.js";
import { replay } from "../engines/replay.js";
import { observe } from "../engines/sequence-lock.js";
import { NO_SNAPSHOT, tx } from "../engines/state.js";
import { entriesHold } from "../engines/validation.js";
import { ownChannel, wakeChannel, watch } from "../engines/watch.js";
import { SLEEPERS_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { spin } from "../heap/ordering.js";
import { isLive } from "../heap/words.js";

/** Before sleeping, a waiter looks this often: a thread that runs beside it usually answers within microseconds. */
const GLANCES = 24;
const TURNS_BETWEEN_GLANCES = 150;
const LONGEST_TIMER = 2 ** 31 - 1;
/** For hosts without Atomics.waitAsync. */
const POLL_MILLISECONDS = 4;

/** The reads of an attempt that retried, kept apart from the log, which other blocks may use meanwhile. */
export class Wait {
  readonly #entries = copyReads();
  readonly #numbers = new Float64Array(this.#entries.buffer);
  readonly #operands = operands.slice();

  constructor(readonly deadline: number) {}

  /** Whether the attempt read more than the headers of objects. */
  hasFields(): boolean {
    let found = false;
    forEachAddress(this.#entries, (address) => (found ||= !isLive(heap.i32[2 * address + 1])));
    return found;
  }

  sleep(): void {
    for (let glance = 0; glance < GLANCES && this.#entries.length < 256; glance++) {
      spin(TURNS_BETWEEN_GLANCES);
      if (this.#isOver()) return;
    }
    Atomics.add(heap.i32, SLEEPERS_INDEX, 1);
    try {
      for (let seen; (seen = this.#arm()) !== undefined;) Atomics.wait(heap.i32, ownChannel(), seen, this.#timeLeft());
    } finally {
      Atomics.sub(heap.i32, SLEEPERS_INDEX, 1);
    }
  }

  async sleepAsync(abortSignal: AbortSignal | undefined): Promise<void> {
    const channel = ownChannel();
    const interrupt = (): void => wakeChannel(channel);
    // A pending Atomics.waitAsync does not keep Node alive.
    const keepAlive = setInterval(() => {}, LONGEST_TIMER);
    abortSignal?.addEventListener("abort", interrupt);
    Atomics.add(heap.i32, SLEEPERS_INDEX, 1);
    try {
      for (let seen; !abortSignal?.aborted && (seen = this.#arm()) !== undefined;) {
        if (Atomics.waitAsync) await Atomics.waitAsync(heap.i32, channel, seen, this.#timeLeft()).value;
        else await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      }
    } finally {
      Atomics.sub(heap.i32, SLEEPERS_INDEX, 1);
      abortSignal?.removeEventListener("abort", interrupt);
      clearInterval(keepAlive);
    }
  }

  /**
   * Returns the channel's count to sleep on, or undefined if the wait is over. The order loses no wake-up: a commit
   * that the validation misses finds the watches, and raises the count after it was read here.
   */
  #arm(): number | undefined {
    const seen = Atomics.load(heap.i32, ownChannel());
    forEachAddress(this.#entries, watch);
    replay.onRead = watch;
    try {
      return this.#isOver() ? undefined : seen;
    } finally {
      replay.onRead = undefined;
    }
  }

  #isOver(): boolean {
    // Under ownership records a commit can overlap this look. It then wakes the sleeper for another.
    const holds = observe(() => entriesHold(this.#entries, this.#numbers, this.#entries.length / 4, this.#operands));
    tx.snapshot = NO_SNAPSHOT;
    return !holds || this.#timeLeft() <= 0;
  }

  #timeLeft(): number {
    return this.deadline === Infinity ? Infinity : this.deadline - performance.now();
  }
}
