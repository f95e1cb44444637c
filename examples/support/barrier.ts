import { atomic, retry, Shared } from "tstm";

/** Keeps the phases of a team apart. It can be used again and again. */
export class Barrier extends Shared {
  private arrived: number = 0;
  private phase: number = 0;

  constructor(private readonly workers: number) {
    super();
  }

  /** Sleeps until every worker has called it. */
  pass(): void {
    const phase = atomic(() => {
      if (++this.arrived < this.workers) return this.phase;
      this.arrived = 0;
      return this.phase++;
    });
    atomic(() => {
      if (this.phase === phase) retry();
    });
  }
}
