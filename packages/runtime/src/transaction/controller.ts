// Chooses a loop's coalescing factor as it runs. A period first samples the current factor, its neighbours and the
// far end, then runs the fastest. Nothing is merged until the turns have been timed short. All times are per turn, for this thread.

const LARGEST_FACTOR = 64;
const FIRST_FACTOR = 8;
const FAR_FACTOR = 16;
/** The clock takes some 50 ns to read, and is read once in an interval of about this length. */
const INTERVAL_MILLISECONDS = 0.1;
const FEWEST_TURNS = 256;
/** An interval while the turns are not known to be short. */
export const TIMED_TURNS = 16;
/** A commit is a small part of such a turn, so merging could only keep its writes from the other threads. */
export const SLOW_TURN_MILLISECONDS = 0.05;
const CANDIDATES = 4;
/** One sample can be spoilt by a preemption or by the optimizer, so each factor gets three, and its median counts. */
const SAMPLES = 3 * CANDIDATES;
const SHORTEST_RUN = 8;
const LONGEST_RUN = 400;
/** Another factor has to be this much faster to take over. Noise is more often against the larger, which usually wins. */
const ADVANTAGE_UP = 0.99;
const ADVANTAGE_DOWN = 0.94;
/** A batch that takes longer keeps its writes from the other threads for long, and loses much when it fails. */
const LONG_BATCH_MILLISECONDS = 0.05;
/** So it has to be this much faster than a shorter one, as it is only where commits are slow. */
const ADVANTAGE_OF_LONG = 0.85;
/** What a commit costs the other threads. If it went uncounted, each would do best by committing more often than the rest. */
const COST_TO_OTHERS = 400e-6;

export class Controller {
  #best = FIRST_FACTOR;
  #factor = 1;
  /** No larger factor is sampled. It rises again with each period in which no batch was oversized. */
  #ceiling = LARGEST_FACTOR;
  #wasOversized = false;
  /** Intervals since the period began. */
  #interval = 0;
  /** How many intervals run the best factor. It grows for as long as the choice stays the same. */
  #runLength = SHORTEST_RUN;
  /** The ceiling has just risen, so this period's run is short. */
  #isClimbing = false;
  #hasCompany = false;
  #intervalTurns = FEWEST_TURNS;
  #turnsDue = 1;
  #turns = 0;
  #failures = 0;
  #startedAt = -1;
  readonly #samples = new Float64Array(SAMPLES);

  /** Whether the turns of the latest interval were short enough to merge. */
  isTimedShort = false;
  hasShortTurns = false;
  /** Milliseconds for a turn, in the latest interval. */
  turnTime = Infinity;

  constructor(private readonly now: () => number = () => performance.now()) {}

  get factor(): number {
    return this.#factor;
  }

  /** The latest reading of the clock. */
  get recently(): number {
    return this.#startedAt;
  }

  /** After a sleep, which is no part of any turn's time. */
  restartInterval(): void {
    this.#startedAt = this.now();
    this.#turns = this.#failures = 0;
  }

  /** Takes the number of turns that have just been done. */
  count(turns: number): void {
    if ((this.#turns += turns) >= this.#turnsDue) this.#nextInterval();
  }

  /** When half of the batches fail, there is no need to wait for the next period. */
  noteFailure(): void {
    const isHopeless = ++this.#failures >= 8 && 4 * this.#failures * this.#factor > this.#turns;
    if (isHopeless && this.#interval >= SAMPLES) this.#interval = Infinity;
  }

  /** Another thread has committed in this period. */
  noteCompany(): void {
    this.#hasCompany = true;
  }

  /** A thread that batches much may gain a little itself, but it holds the lock while the others wait. */
  noteOversized(): void {
    this.#wasOversized = true;
    this.#factor = this.#ceiling = Math.max(this.#factor >> 1, 1);
    this.#best = Math.min(this.#best, this.#ceiling);
  }

  /** @outOfLine */
  #nextInterval(): void {
    const now = this.now();
    if (this.#startedAt >= 0) {
      this.turnTime = (now - this.#startedAt) / this.#turns;
      const wasShort = this.isTimedShort;
      this.isTimedShort = this.turnTime < SLOW_TURN_MILLISECONDS;
      if (wasShort && this.isTimedShort) this.#advancePeriod();
    }
    this.#factor = this.#interval < SAMPLES ? this.#sampled(this.#interval % CANDIDATES) : this.#best;
    // Where much merging is best, none is several times slower.
    const isCostly = this.#factor === 1 && this.#best >= FAR_FACTOR;
    this.#turnsDue = Math.max(this.#intervalTurns >> (isCostly ? 2 : 0), FEWEST_TURNS);
    if (!this.isTimedShort) {
      this.#factor = 1;
      this.#turnsDue = TIMED_TURNS;
    }
    this.#startedAt = now;
    this.#turns = this.#failures = 0;
  }

  #advancePeriod(): void {
    if (this.#interval < SAMPLES) this.#samples[this.#interval] = this.turnTime;
    if (++this.#interval === SAMPLES) this.#choose();
    else if (this.#interval >= SAMPLES + (this.#isClimbing ? SHORTEST_RUN : this.#runLength)) this.#interval = 0;
  }

  /**
   * The current factor, the next larger, the next smaller, and no merging at all, or from there much. Steps to
   * neighbours alone would stop on a gentle slope, and at 1, which can beat 2 where 16 beats both.
   */
  #sampled(which: number): number {
    if (which === 0) return this.#best;
    if (which === 1) return Math.min(2 * this.#best, this.#ceiling);
    if (which === 2) return Math.max(this.#best >> 1, 1);
    return this.#best > 1 ? 1 : Math.min(FAR_FACTOR, this.#ceiling);
  }

  #median(which: number): number {
    const samples = this.#samples;
    const [a, b, c] = [samples[which], samples[which + CANDIDATES], samples[which + 2 * CANDIDATES]];
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  }

  /** A candidate's time, with its handicaps. @outOfLine */
  #score(which: number): number {
    const [factor, time] = [this.#sampled(which), this.#median(which)];
    const advantage = factor === this.#best ? 1 : factor > this.#best ? ADVANTAGE_UP : ADVANTAGE_DOWN;
    const doublingsPastLong = Math.min(Math.log2((factor * time) / LONG_BATCH_MILLISECONDS), Math.log2(factor));
    const cost = this.#hasCompany ? time + COST_TO_OTHERS / factor : time;
    return cost / advantage / ADVANTAGE_OF_LONG ** Math.max(doublingsPastLong, 0);
  }

  #fastest(): number {
    let fastest = 0;
    for (let which = 1; which < CANDIDATES; which++) if (this.#score(which) < this.#score(fastest)) fastest = which;
    return this.#sampled(fastest);
  }

  /** @outOfLine */
  #choose(): void {
    const current = this.#median(0);
    const before = this.#best;
    this.#best = this.#fastest();
    this.hasShortTurns = current * this.#best < LONG_BATCH_MILLISECONDS;
    this.#isClimbing = !this.#wasOversized && this.#ceiling < LARGEST_FACTOR;
    if (this.#isClimbing) this.#ceiling = Math.min(4 * this.#ceiling, LARGEST_FACTOR);
    this.#wasOversized = this.#hasCompany = false;
    this.#runLength = this.#best === before ? Math.min(2 * this.#runLength, LONGEST_RUN) : SHORTEST_RUN;
    // A coarse clock reads 0, and then the intervals grow until it ticks.
    const turns = current > 0 ? INTERVAL_MILLISECONDS / current : 4 * this.#intervalTurns;
    this.#intervalTurns = Math.min(Math.max(Math.ceil(turns), FEWEST_TURNS), 1 << 20);
  }
}
