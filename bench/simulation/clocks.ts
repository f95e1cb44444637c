// Real threads, of which one runs at a time: always the one that is furthest behind in simulated time. So they advance
// together, as if each had a core, and the same seed gives the same run.
const ENDED = Infinity;
const AWAKE = -1;

export class Clocks {
  /** In steps. That of a sleeper is the time at which it gives up. */
  readonly #times: Float64Array;
  /** For each thread, 1 when it is to run. */
  readonly #turns: Int32Array;
  /** For each thread, AWAKE or the index that it sleeps on. */
  readonly #beds: Int32Array;
  #limit = 0;
  now = 0;

  static bufferFor(threads: number): SharedArrayBuffer {
    const buffer = new SharedArrayBuffer(16 * threads);
    new Int32Array(buffer, 12 * threads).fill(AWAKE);
    return buffer;
  }

  /** A thread runs until it is `lead` steps ahead of the slowest. */
  constructor(
    buffer: SharedArrayBuffer,
    private readonly me: number,
    private readonly lead: number,
  ) {
    const threads = buffer.byteLength / 16;
    this.#times = new Float64Array(buffer, 0, threads);
    this.#turns = new Int32Array(buffer, 8 * threads, threads);
    this.#beds = new Int32Array(buffer, 12 * threads, threads);
  }

  /** For the driver, while no thread runs. */
  start(time: number): void {
    this.#times.fill(time);
    this.#wake(0);
  }

  awaitTurn(): void {
    while (Atomics.exchange(this.#turns, this.me, 0) === 0) Atomics.wait(this.#turns, this.me, 0);
    this.now = this.#times[this.me];
    this.#limit = this.now + this.lead;
  }

  advance(steps: number): void {
    if ((this.now += steps) > this.#limit) this.#handOver(this.now);
  }

  /** Returns whether it was notified in time. */
  sleep(index: number, steps: number): boolean {
    this.#beds[this.me] = index;
    this.#handOver(this.now + steps);
    const wasNotified = this.#beds[this.me] === AWAKE;
    this.#beds[this.me] = AWAKE;
    return wasNotified;
  }

  notify(index: number): void {
    for (let thread; (thread = this.#beds.indexOf(index)) >= 0;) {
      this.#beds[thread] = AWAKE;
      this.#times[thread] = Math.min(this.#times[thread], this.now);
    }
  }

  end(): void {
    this.#times[this.me] = ENDED;
    if (this.#times[this.#slowest()] !== ENDED) this.#wake(this.#slowest());
  }

  #handOver(time: number): void {
    this.#times[this.me] = time;
    this.#wake(this.#slowest());
    this.awaitTurn();
  }

  #slowest(): number {
    const times = this.#times;
    let slowest = 0;
    for (let thread = 1; thread < times.length; thread++) if (times[thread] < times[slowest]) slowest = thread;
    return slowest;
  }

  #wake(thread: number): void {
    Atomics.store(this.#turns, thread, 1);
    if (thread !== this.me) Atomics.notify(this.#turns, thread);
  }
}
