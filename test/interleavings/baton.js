// Real threads, of which only the one with the baton runs. A plan says at which step it changes hands, or its holder dies.
const [HOLDER, STEP, CHANCES, RANDOM, FAILURE, USED] = [0, 1, 2, 3, 4, 5];
const [DIES_AFTER_SWAP, SEED, DEATH_AT, PREEMPTIONS] = [7, 8, 9, 10];
const MAX_PREEMPTIONS = 3;
/** For each thread: RUNNABLE, ENDED, or the index that it sleeps on. */
const STATES = 20;
const [RUNNABLE, ENDED] = [-1, -2];
const DRIVER = -1;
const MAX_STEPS = 60_000;
const STEPS_PER_RANDOM_SWITCH = 12;

export const FAILURES = [undefined, "a wake-up was lost", "the threads made no progress"];
/** Thrown at every step of a thread that has died, or of a run that has failed. */
export const stopped = new Error("stopped");

export class Baton {
  constructor(threads, buffer = new SharedArrayBuffer(256)) {
    this.threads = threads;
    this.words = new Int32Array(buffer);
  }

  get step() {
    return this.words[STEP];
  }

  /** For the driver. Returns the failure, and how many of the plan's preemptions and deaths came to pass. */
  run({ first = 0, preemptions = [], seed = 0, deathAt = -1, diesAfterSwap = false }) {
    const { words } = this;
    words.fill(0, STEP).fill(-1, PREEMPTIONS, PREEMPTIONS + 2 * MAX_PREEMPTIONS);
    words.fill(RUNNABLE, STATES, STATES + this.threads).set(preemptions.flat(), PREEMPTIONS);
    [words[SEED], words[RANDOM], words[DEATH_AT]] = [seed, seed, deathAt];
    words[DIES_AFTER_SWAP] = Number(diesAfterSwap);
    this.#hand(first, DRIVER);
    return { failure: FAILURES[words[FAILURE]], used: words[USED] };
  }

  /** Lets thread 0 join again, as a new thread. */
  revive() {
    this.#hand(0, DRIVER);
  }

  rest() {
    this.words[HOLDER] = DRIVER;
  }

  await(me) {
    for (let holder; (holder = Atomics.load(this.words, HOLDER)) !== me;) Atomics.wait(this.words, HOLDER, holder);
  }

  #hand(next, me) {
    if (next === me) return;
    Atomics.store(this.words, HOLDER, next);
    Atomics.notify(this.words, HOLDER);
    if (me !== undefined) this.await(me);
  }

  /** The `skip`th runnable thread after `me`, going round. */
  #after(me, skip = 0) {
    const order = Array.from({ length: this.threads }, (_, offset) => (me + 1 + offset) % this.threads);
    const runnable = order.filter((thread) => this.words[STATES + thread] === RUNNABLE);
    return runnable[skip % runnable.length];
  }

  /** Before a step that another thread could see. */
  mayPreempt(me) {
    const { words } = this;
    const step = words[STEP]++;
    if (step > MAX_STEPS) words[FAILURE] ||= 2;
    if (words[FAILURE] !== 0) throw stopped;
    for (let at = PREEMPTIONS; at < PREEMPTIONS + 2 * MAX_PREEMPTIONS; at += 2) {
      if (words[at] !== step) continue;
      words[USED]++;
      return this.#hand(this.#after(me, words[at + 1]), me);
    }
    if (words[SEED] === 0) return;
    const random = (words[RANDOM] = Math.imul(words[RANDOM], 1664525) + 1013904223) >>> 8;
    if (random % STEPS_PER_RANDOM_SWITCH === 0) this.#hand(this.#after(me, random >> 12), me);
  }

  /** Before each store of thread 0's, and after each swap that it has made through WebAssembly. A plan counts one kind. */
  isTimeToDie(isAfterSwap) {
    if (this.words[DIES_AFTER_SWAP] !== Number(isAfterSwap)) return false;
    const dies = this.words[CHANCES]++ === this.words[DEATH_AT];
    if (dies) this.words[USED]++;
    return dies;
  }

  giveWay(me) {
    this.mayPreempt(me);
    this.#hand(this.#after(me), me);
  }

  /** Until a notification. Returns false if nobody is left to send one. */
  sleep(me, index) {
    this.words[STATES + me] = index;
    this.#hand(this.#after(me) ?? me, me);
    const wasWoken = this.words[STATES + me] === RUNNABLE;
    this.words[STATES + me] = RUNNABLE;
    return wasWoken;
  }

  notify(index) {
    for (let at = STATES; at < STATES + this.threads; at++) if (this.words[at] === index) this.words[at] = RUNNABLE;
  }

  /** After a death, a sleeper's timer may be what wakes it. */
  get hasDeath() {
    return this.words[DEATH_AT] >= 0 && this.words[CHANCES] > this.words[DEATH_AT];
  }

  loseWakeUp() {
    this.words[FAILURE] ||= 1;
    throw stopped;
  }

  end(me) {
    this.words[STATES + me] = ENDED;
    const states = this.words.subarray(STATES, STATES + this.threads);
    // With none left that has not ended, the index is the driver's.
    this.#hand(this.#after(me) ?? states.findIndex((state) => state !== ENDED), undefined);
  }
}
