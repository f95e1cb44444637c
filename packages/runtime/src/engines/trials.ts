// When the adaptive engine tries its candidates, and which it keeps. The state is shared: any thread may take a step.

const TRIAL_MILLISECONDS = 4;
const SHORTEST_RUN_MILLISECONDS = 100;
const LONGEST_RUN_MILLISECONDS = 3200;
/** Another candidate has to be this much faster to take over. */
const ADVANTAGE = 1.05;

// Offsets in the state, whose zeros are a run of the first candidate that has just ended.
const DEADLINE = 0;
const STARTED_AT = 1;
const WORK_AT_START = 2;
const BEST = 3;
const RUN_LENGTH = 4;
/** How many trials of this round have begun; 0 during a run. */
const TRIALS_BEGUN = 5;
const RATES = 6;
export const stateLength = (candidates: number): number => RATES + candidates;

export class Trials {
  constructor(
    private readonly state: Float64Array,
    private readonly candidates: number,
  ) {}

  isDue(now: number): boolean {
    return now >= this.state[DEADLINE];
  }

  /** Ends the interval, given all the work done so far, and returns the candidate for the next. */
  step(now: number, work: number): number {
    const { state } = this;
    const trial = state[TRIALS_BEGUN];
    if (trial > 0) state[RATES + trial - 1] = (work - state[WORK_AT_START]) / (now - state[STARTED_AT]);
    state[STARTED_AT] = now;
    state[WORK_AT_START] = work;
    if (trial === this.candidates) return this.#run(now, this.#fastest());
    state[TRIALS_BEGUN] = trial + 1;
    state[DEADLINE] = now + TRIAL_MILLISECONDS;
    return trial;
  }

  /** For when no quiet point has come. */
  postpone(now: number): void {
    this.state[TRIALS_BEGUN] = 0;
    this.state[DEADLINE] = now + SHORTEST_RUN_MILLISECONDS;
  }

  #fastest(): number {
    const rates = this.state.subarray(RATES, RATES + this.candidates);
    const highest = Math.max(...rates);
    return highest > ADVANTAGE * rates[this.state[BEST]] ? rates.indexOf(highest) : this.state[BEST];
  }

  #run(now: number, best: number): number {
    const { state } = this;
    const length = best === state[BEST] ? 2 * state[RUN_LENGTH] : 0;
    state[RUN_LENGTH] = Math.min(Math.max(length, SHORTEST_RUN_MILLISECONDS), LONGEST_RUN_MILLISECONDS);
    state[DEADLINE] = now + state[RUN_LENGTH];
    state[TRIALS_BEGUN] = 0;
    return (state[BEST] = best);
  }
}
