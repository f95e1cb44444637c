// A mutex in one word. It spins with a growing pause, which lets the holder keep its cache lines, and then sleeps.
const [FREE, HELD, HELD_WITH_SLEEPERS] = [0, 1, 2];
const FIRST_PAUSE = 32;
const LONGEST_PAUSE = 4096;

const sink = new Int32Array(1);

/** About a nanosecond a turn, with no access to shared memory. */
function pause(turns: number): void {
  let noise = sink[0];
  for (let turn = 0; turn < turns; turn++) noise = (Math.imul(noise, 1664525) + turn) | 0;
  sink[0] = noise;
}

function contend(words: Int32Array, at: number): void {
  for (let turns = FIRST_PAUSE; turns <= LONGEST_PAUSE; turns *= 2) {
    pause(turns);
    if (words[at] === FREE && Atomics.compareExchange(words, at, FREE, HELD) === FREE) return;
  }
  while (Atomics.exchange(words, at, HELD_WITH_SLEEPERS) !== FREE) Atomics.wait(words, at, HELD_WITH_SLEEPERS);
}

export const mutex = {
  lock(words: Int32Array, at: number): void {
    if (Atomics.compareExchange(words, at, FREE, HELD) !== FREE) contend(words, at);
  },
  unlock(words: Int32Array, at: number): void {
    if (Atomics.exchange(words, at, FREE) === HELD_WITH_SLEEPERS) Atomics.notify(words, at, 1);
  },
};
