// Dining philosophers. Each takes both forks in one transaction or sleeps in `retry`, so nobody holds one fork while
// waiting for another, and there is no lock order to get wrong.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { atomic, retry, root, Shared, SharedArray } from "tstm";
import { readArguments, refuse } from "./support/arguments.js";
import { runAsWorker, startWorkers } from "./support/workers.js";

const size = readArguments({ philosophers: 5, meals: 2000 });
const MEAL_MILLISECONDS = 0.1;

class Fork extends Shared {
  private isTaken: boolean = false;
  uses: number = 0;

  take(): void {
    atomic(() => {
      if (this.isTaken) retry();
      this.isTaken = true;
    });
  }

  putDown(): void {
    atomic(() => {
      this.isTaken = false;
      this.uses++;
    });
  }
}

const forks = root("forks", () => SharedArray.from({ length: size.philosophers }, () => new Fork()));

/** `hands` counts the hands on each fork in plain shared memory, as a witness that owes nothing to transactions. */
function eat(held: readonly number[], hands: Int32Array): void {
  for (const fork of held) assert.equal(Atomics.add(hands, fork, 1), 0, `two philosophers hold fork ${fork}`);
  Atomics.wait(hands, held[0], 1, MEAL_MILLISECONDS);
  for (const fork of held) Atomics.sub(hands, fork, 1);
}

function dine(seat: number, hands: Int32Array): void {
  const [left, right] = [seat, (seat + 1) % size.philosophers];
  for (let meal = 0; meal < size.meals; meal++) {
    // Blocks nest: if the right fork is taken, the left one never was.
    atomic(() => {
      forks[left].take();
      forks[right].take();
    });
    eat([left, right], hands);
    forks[left].putDown();
    forks[right].putDown();
  }
}

if (isMainThread) {
  if (size.philosophers < 2) refuse("a lone philosopher has only one fork.");
  const hands = new Int32Array(new SharedArrayBuffer(size.philosophers * Int32Array.BYTES_PER_ELEMENT));
  await startWorkers(import.meta.url, size.philosophers, hands);
  for (const fork of forks) assert.equal(fork.uses, 2 * size.meals, "a meal went missing");
  console.log(`${size.philosophers} philosophers ate ${size.meals} meals each, and no fork was ever in two hands.`);
} else {
  runAsWorker(dine);
}
