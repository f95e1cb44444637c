// A least-recently-used cache of strings: a map for finding entries, and a list for their order.
import { atomic, free, Shared, SharedMap } from "tstm";

/** A link in a ring. */
class Entry extends Shared {
  older: Entry = this;
  newer: Entry = this;

  constructor(
    readonly key: string,
    readonly value: string,
  ) {
    super();
  }

  unlink(): void {
    this.older.newer = this.newer;
    this.newer.older = this.older;
  }

  linkAfter(older: Entry): void {
    this.older = older;
    this.newer = older.newer;
    older.newer.older = this;
    older.newer = this;
  }
}

export class LruCache extends Shared {
  private readonly entries: SharedMap<string, Entry> = new SharedMap();
  /** Closes the ring: the newest entry comes before it, and the oldest after it. */
  private readonly seam: Entry = new Entry("", "");
  hits: number = 0;
  misses: number = 0;

  constructor(private readonly capacity: number) {
    super();
  }

  get(key: string): string | undefined {
    return atomic(() => {
      const entry = this.entries.get(key);
      if (entry === undefined) {
        this.misses++;
        return undefined;
      }
      this.hits++;
      entry.unlink();
      entry.linkAfter(this.seam.older);
      return entry.value;
    });
  }

  set(key: string, value: string): void {
    atomic(() => {
      const replaced = this.entries.get(key);
      if (replaced !== undefined) this.evict(replaced);
      else if (this.entries.size === this.capacity) this.evict(this.seam.newer);
      const entry = new Entry(key, value);
      entry.linkAfter(this.seam.older);
      this.entries.set(key, entry);
    });
  }

  /** From the least recently used. */
  keys(): string[] {
    return atomic(() => {
      const keys: string[] = [];
      for (let entry = this.seam.newer; entry !== this.seam; entry = entry.newer) keys.push(entry.key);
      return keys;
    });
  }

  private evict(entry: Entry): void {
    entry.unlink();
    this.entries.delete(entry.key);
    free(entry);
  }
}
