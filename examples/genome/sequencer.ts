// Drops the duplicates among the reads, and then chains the rest by their overlaps, longest first.
import { atomic, Shared, SharedMap, SharedSet } from "tstm";
import { Barrier } from "../support/barrier.js";

export class Segment extends Shared {
  next: Segment | null = null;
  /** How many bases it shares with the segment before it: 0 until that one is found. */
  overlap: number = 0;

  constructor(readonly text: string) {
    super();
  }
}

export class Sequencer extends Shared {
  private readonly seen = new SharedSet<string>();
  /** The segments that follow no other yet, by their first bases. */
  private readonly pool = new SharedMap<string, Segment>();
  private readonly barrier: Barrier;

  constructor(
    private readonly readLength: number,
    private readonly leastOverlap: number,
    workers: number,
  ) {
    super();
    this.barrier = new Barrier(workers);
  }

  /** Every worker calls this, with its share of the reads. Returns those of its segments that start a chain. */
  sequence(reads: readonly string[]): Segment[] {
    const own: Segment[] = [];
    for (const read of reads) {
      const segment = this.admit(read);
      if (segment !== null) own.push(segment);
    }
    let [heads, tails] = [own, own];
    for (let overlap = this.readLength - 1; overlap >= this.leastOverlap; overlap--) {
      for (const head of heads) this.offer(head, overlap);
      this.barrier.pass();
      tails = tails.filter((tail) => !this.extend(tail, overlap));
      this.barrier.pass();
      heads = heads.filter((head) => this.withdraw(head, overlap));
    }
    return heads;
  }

  /** Null for a duplicate. */
  private admit(read: string): Segment | null {
    return atomic(() => {
      if (this.seen.has(read)) return null;
      this.seen.add(read);
      return new Segment(read);
    });
  }

  private offer(head: Segment, overlap: number): void {
    atomic(() => void this.pool.set(head.text.slice(0, overlap), head));
  }

  /** Takes the segment that continues `tail` out of the pool, if it is there. */
  private extend(tail: Segment, overlap: number): boolean {
    return atomic(() => {
      const ending = tail.text.slice(-overlap);
      const next = this.pool.get(ending);
      if (next === undefined) return false;
      this.pool.delete(ending);
      tail.next = next;
      next.overlap = overlap;
      return true;
    });
  }

  /** False if another segment has taken it. */
  private withdraw(head: Segment, overlap: number): boolean {
    return atomic(() => head.overlap === 0 && this.pool.delete(head.text.slice(0, overlap)));
  }
}

export function spell(head: Segment): string {
  let text = "";
  for (let segment: Segment | null = head; segment !== null; segment = segment.next)
    text += segment.text.slice(segment.overlap);
  return text;
}
