// Chooses a loop's coalescing factor as it runs. A period first samples the current factor, its neighbours and the
// far end, then runs the fastest. All times are per turn, for this thread.
import { tx } from "../engines/state.js";

const LARGEST_FACTOR = 16;
const FIRST_FACTOR = 8;
/** The clock takes some 50 ns to read, and is read once in an interval of about this length. */
const INTERVAL_MILLISECONDS = 0.1;
const CANDIDATES = 4;
/** One sample can be spoilt by a preemption or by the optimizer, so each factor gets three, and its median counts. */
const SAMPLES = 3 * CANDIDATES;
const SHORTEST_RUN = 8;
const LONGEST_RUN = 400;
/** Another factor has to be this much faster to take over. Noise is more often against the larger, which usually wins. */
const ADVANTAGE_UP = 0.99;
const ADVANTAGE_DOWN = 0.94;
/** Turns that take longer than this have nothing to gain from sharing a commit. */
const SLOW_TURN_MILLISECONDS = 0.02;

export class Controller {
  #best = FIRST_FACTOR;
  #factor = FIRST_FACTOR;
  /** No larger factor is sampled, until a period passes in which no other thread commits. */
  #ceiling = LARGEST_FACTOR;
  #validationsAtChoice = 0;
  /** Intervals since the period began. */
  #interval = 0;
  /** How many intervals run the best factor. It grows for as long as the choice stays the same. */
  #runLength = SHORTEST_RUN;
  #intervalTurns = 256;
  #turns = 0;
  #failures = 0;
  #startedAt = -1;
  readonly #samples = new Float64Array(SAMPLES);

  constructor(private readonly now: () => number = () => performance.now()) {}

  get factor(): number {
    return this.#factor;
  }

  /** Takes the number of turns that have just been done. */
  count(turns: number): void {
    if ((this.#turns += turns) >= this.#intervalTurns) this.#nextInterval();
  }

  /** When half of the batches fail, there is no need to wait for the next period. */
  noteFailure(): void {
    const isHopeless = ++this.#failures >= 8 && 4 * this.#failures * this.#factor > this.#turns;
    if (isHopeless && this.#interval >= SAMPLES) this.#interval = Infinity;
  }

  /** A thread that batches much may gain a little itself, but it holds the lock while the others wait. */
  noteOversized(): void {
    this.#factor = this.#ceiling = Math.max(this.#factor >> 1, 1);
    this.#best = Math.min(this.#best, this.#ceiling);
  }

  #nextInterval(): void {
    const now = this.now();
    if (this.#startedAt >= 0) {
      const turnTime = (now - this.#startedAt) / this.#turns;
      if (this.#interval < SAMPLES) this.#samples[this.#interval] = turnTime;
      if (++this.#interval === SAMPLES) this.#choose();
      else if (this.#interval >= SAMPLES + this.#runLength) this.#interval = 0;
    }
    this.#factor = this.#interval < SAMPLES ? this.#sampled(this.#interval % CANDIDATES) : this.#best;
    this.#startedAt = now;
    this.#turns = this.#failures = 0;
  }

  /**
   * The current factor, the next larger, the next smaller, and no merging at all, or from there the most. Steps to
   * neighbours alone would stop on a gentle slope, and at 1, which can beat 2 where 16 beats both.
   */
  #sampled(which: number): number {
    if (which === 0) return this.#best;
    if (which === 1) return Math.min(2 * this.#best, this.#ceiling);
    if (which === 2) return Math.max(this.#best >> 1, 1);
    return this.#best > 1 ? 1 : this.#ceiling;
  }

  #median(which: number): number {
    const samples = this.#samples;
    const [a, b, c] = [samples[which], samples[which + CANDIDATES], samples[which + 2 * CANDIDATES]];
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  }

  #fastest(): number {
    let [fastest, shortest] = [this.#best, this.#median(0)];
    for (let which = 1; which < CANDIDATES; which++) {
      const factor = this.#sampled(which);
      const time = this.#median(which) / (factor > this.#best ? ADVANTAGE_UP : ADVANTAGE_DOWN);
      if (factor !== this.#best && time < shortest) [fastest, shortest] = [factor, time];
    }
    return fastest;
  }

  #choose(): void {
    const current = this.#median(0);
    const before = this.#best;
    // Under the other engines, the commit itself may be what makes a turn slow.
    this.#best = current > SLOW_TURN_MILLISECONDS && tx.idleDepth === 0 ? 1 : this.#fastest();
    if (tx.validations === this.#validationsAtChoice) this.#ceiling = LARGEST_FACTOR;
    this.#validationsAtChoice = tx.validations;
    this.#runLength = this.#best === before ? Math.min(2 * this.#runLength, LONGEST_RUN) : SHORTEST_RUN;
    // A coarse clock reads 0, and then the intervals grow until it ticks.
    const turns = current > 0 ? INTERVAL_MILLISECONDS / current : 4 * this.#intervalTurns;
    this.#intervalTurns = Math.min(Math.max(Math.ceil(turns), 256), 1 << 20);
  }
}
