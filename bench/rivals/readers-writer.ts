// A readers-writer lock in which each reader has a flag in a cache line of its own, so that readers share no writes.
import { seat, setting } from "../team/contract.js";
import { mutex } from "./mutex.js";
import { LINE, sharedWords } from "./structures/structure.js";

const { lock, unlock } = mutex;
const [IDLE, READING, AWAITED] = [0, 1, 2];
const SPINS = 200;
const WRITER = LINE;
const FIRST_FLAG = 2 * LINE;
const END = FIRST_FLAG + setting.threads * LINE;
const OWN_FLAG = FIRST_FLAG + seat.index * LINE;

const words = sharedWords("readers-writer", END);

const endRead = (): void => {
  if (Atomics.exchange(words, OWN_FLAG, IDLE) === AWAITED) Atomics.notify(words, OWN_FLAG);
};

function awaitReader(flag: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(words, flag) === IDLE) return;
  while (Atomics.compareExchange(words, flag, READING, AWAITED) !== IDLE) Atomics.wait(words, flag, AWAITED);
}

export const readersWriter = {
  /** A reader raises its flag and then looks for a writer, and a writer does the reverse, so one sees the other. */
  beginRead(): void {
    Atomics.store(words, OWN_FLAG, READING);
    if (Atomics.load(words, WRITER) === 0) return;
    endRead();
    lock(words, WRITER);
    Atomics.store(words, OWN_FLAG, READING);
    unlock(words, WRITER);
  },
  endRead,
  beginWrite(): void {
    lock(words, WRITER);
    for (let flag = FIRST_FLAG; flag < END; flag += LINE) {
      if (flag !== OWN_FLAG && Atomics.load(words, flag) !== IDLE) awaitReader(flag);
    }
  },
  endWrite: (): void => unlock(words, WRITER),
};
