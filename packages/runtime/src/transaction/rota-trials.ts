// When a thread starts a rota, and for how many shifts. It compares the work of all threads just before one with that during it.

const WINDOW_MILLISECONDS = 1;
const FEWEST_SHIFTS = 2;
const MOST_SHIFTS = 128;
const SHORTEST_REST = 2;
const LONGEST_REST = 256;
/** A rota makes threads wait, so it has to be this much faster. */
const ADVANTAGE = 1.15;

export class RotaTrials {
  /** The time of the next `step`. */
  dueAt = 0;
  #phase: "resting" | "measuring" | "running" | "invited" = "resting";
  #shifts = FEWEST_SHIFTS;
  #rest = SHORTEST_REST;
  #since = 0;
  #workSince = 0;
  #rateTogether = 0;

  /** Whoever started it decides on the next, so the others rest afterwards. */
  noteRota(): void {
    if (this.#phase !== "running") this.#phase = "invited";
    this.dueAt = 0;
  }

  /** While there is no rota. `work` counts the turns of all threads. Returns the shifts of the rota to start, or 0. */
  step(now: number, work: number): number {
    const rate = (work - this.#workSince) / (now - this.#since);
    this.#since = now;
    this.#workSince = work;
    if (this.#phase === "measuring") {
      this.#rateTogether = rate;
      this.#phase = "running";
      return this.#shifts;
    }
    const hasWon = this.#phase === "running" && rate > ADVANTAGE * this.#rateTogether;
    if (hasWon) {
      this.#shifts = Math.min(4 * this.#shifts, MOST_SHIFTS);
      this.#rest = SHORTEST_REST;
    }
    if (hasWon || this.#phase === "resting") {
      this.#phase = "measuring";
      this.dueAt = now + WINDOW_MILLISECONDS;
    } else {
      this.#phase = "resting";
      this.#shifts = FEWEST_SHIFTS;
      this.dueAt = now + this.#rest;
      this.#rest = Math.min(2 * this.#rest, LONGEST_REST);
    }
    return 0;
  }
}
