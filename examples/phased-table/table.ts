import { atomic, free, Shared, SharedArray } from "tstm";
import { scramble } from "../support/numbers.js";

/** The percentage of operations that are updates, in each phase. */
export const PHASES: readonly number[] = [1, 20, 50, 100];

class Link extends Shared {
  constructor(
    readonly key: number,
    public next: Link | null,
  ) {
    super();
  }
}

/** A set of whole numbers, with a chain for each bucket. */
export class Table extends Shared {
  private readonly buckets: SharedArray<Link | null>;

  constructor(private readonly width: number) {
    super();
    this.buckets = SharedArray.from({ length: width }, (): Link | null => null);
  }

  has(key: number): boolean {
    return atomic(() => {
      let link = this.buckets[key % this.width];
      while (link !== null && link.key !== key) link = link.next;
      return link !== null;
    });
  }

  /** Adds the key and returns 1, or removes it and returns -1. */
  toggle(key: number): number {
    return atomic(() => {
      const bucket = key % this.width;
      let previous: Link | null = null;
      for (let link = this.buckets[bucket]; link !== null; previous = link, link = link.next) {
        if (link.key !== key) continue;
        if (previous === null) this.buckets[bucket] = link.next;
        else previous.next = link.next;
        free(link);
        return -1;
      }
      this.buckets[bucket] = new Link(key, this.buckets[bucket]);
      return 1;
    });
  }
}

/** Returns by how much it has changed the sum of the keys, which go from 1 to `keys`. */
export function useTable(table: Table, keys: number, updatePercent: number, seed: number, count: number): number {
  let change = 0;
  for (let turn = 0; turn < count; turn++) {
    const random = scramble(seed + turn);
    const key = 1 + ((random >>> 10) % keys);
    if ((random & 1023) < updatePercent * 10.24) change += key * table.toggle(key);
    else table.has(key);
  }
  return change;
}
