// Sleeping in `retry` until something that the attempt read has changed.
import { copyReads, forEachAddress, operands } from "../engines/read-log.js";
import { replay } from "../engines/replay.js";
import { observe } from "../engines/sequence-lock.js";
import { NO_SNAPSHOT, tx } from "../engines/state.js";
import { entriesHold } from "../engines/validation.js";
import { addSleep, endSleep, ownChannel, wakeChannel, watch } from "../engines/watch.js";
import { CORPSES_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { spin } from "../heap/ordering.js";
import { isLive } from "../heap/words.js";
import { patrol } from "../recovery/deaths.js";

/** Before sleeping, a waiter looks this often: a thread that runs beside it usually answers within microseconds. */
const GLANCES = 24;
const TURNS_BETWEEN_GLANCES = 150;
/** A writer can die between its commit and its wake-up call, with its parent asleep too. */
const PATROL_MILLISECONDS = 1000;
const LONGEST_TIMER = 2 ** 31 - 1;
/** For hosts without Atomics.waitAsync. */
const POLL_MILLISECONDS = 4;

/** The reads of an attempt that retried, kept apart from the log, which other blocks may use meanwhile. */
export class Wait {
  readonly #entries = copyReads();
  readonly #numbers = new Float64Array(this.#entries.buffer);
  readonly #operands = operands.slice();
  /** After a new one the block runs again, in case it waits for a private array of that thread's. */
  readonly #corpses = heap.i32[CORPSES_INDEX];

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
    addSleep();
    try {
      for (let seen; (seen = this.#arm()) !== undefined;) {
        while (this.#sleepsOn(Atomics.wait(heap.i32, ownChannel(), seen, this.#nap())));
      }
    } finally {
      endSleep();
    }
  }

  async sleepAsync(abortSignal: AbortSignal | undefined): Promise<void> {
    const channel = ownChannel();
    const interrupt = (): void => wakeChannel(channel);
    // A pending Atomics.waitAsync does not keep Node alive.
    const keepAlive = setInterval(() => {}, LONGEST_TIMER);
    abortSignal?.addEventListener("abort", interrupt);
    addSleep();
    try {
      for (let seen; !abortSignal?.aborted && (seen = this.#arm()) !== undefined;) {
        if (!Atomics.waitAsync) await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
        else while (this.#sleepsOn(await Atomics.waitAsync(heap.i32, channel, seen, this.#nap()).value));
      }
    } finally {
      endSleep();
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
    return !holds || heap.i32[CORPSES_INDEX] !== this.#corpses || this.#timeLeft() <= 0;
  }

  #nap(): number {
    return Math.min(this.#timeLeft(), PATROL_MILLISECONDS);
  }

  #sleepsOn(outcome: string): boolean {
    if (outcome !== "timed-out" || this.#timeLeft() <= 0) return false;
    patrol();
    return true;
  }

  #timeLeft(): number {
    return this.deadline === Infinity ? Infinity : this.deadline - performance.now();
  }
}
