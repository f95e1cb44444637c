// A set-associative cache: a key belongs to one line, and a full line gives up its least used bucket.
// A lookup only compares keys and adds to a count, so lookups never abort each other.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { atomic, root, Shared, SharedArray } from "tstm";
import { readArguments } from "./support/arguments.js";
import { range, seededRandom, sum } from "./support/numbers.js";
import { runAsWorker, startWorkers } from "./support/workers.js";

const size = readArguments({ workers: 4, lines: 32, buckets: 8, transactions: 50_000 });
const KEYS_PER_TRANSACTION = 5;
const NO_KEY = -1;

class Bucket extends Shared {
  key: number = NO_KEY;
  value: string = "";
  uses: number = 0;
}

/** Call its methods in a block. */
class Cache extends Shared {
  readonly lines: SharedArray<SharedArray<Bucket>>;
  /** The uses of entries that have been evicted. */
  pastUses: number = 0;

  constructor(lines: number, buckets: number) {
    super();
    this.lines = SharedArray.from({ length: lines }, () => SharedArray.from({ length: buckets }, () => new Bucket()));
  }

  get(key: number): string | undefined {
    for (const bucket of this.lineOf(key)) {
      if (bucket.key === key) {
        bucket.uses++;
        return bucket.value;
      }
    }
    return undefined;
  }

  /** For a key that `get` did not find. */
  add(key: number, value: string): void {
    const line = this.lineOf(key);
    let victim = line[0];
    for (const bucket of line) if (bucket.uses < victim.uses) victim = bucket;
    this.pastUses += victim.uses;
    victim.key = key;
    victim.value = value;
    victim.uses = 1;
  }

  private lineOf(key: number): SharedArray<Bucket> {
    return this.lines[key % this.lines.length];
  }
}

const cache = root("cache", () => new Cache(size.lines, size.buckets));
const valueFor = (key: number): string => `value of ${key}`;

/** Returns how many lookups hit. */
function work(worker: number): number {
  const random = seededRandom(worker);
  // Twice as many keys as fit, the low ones being the popular ones.
  const pickKey = (): number => random(1 + random(2 * size.lines * size.buckets));
  let hits = 0;
  for (let turn = 0; turn < size.transactions; turn++) {
    const keys = range(KEYS_PER_TRANSACTION).map(pickKey);
    atomic(() => {
      for (const key of keys) {
        const value = cache.get(key);
        if (value === undefined) {
          cache.add(key, valueFor(key));
        } else {
          assert.equal(value, valueFor(key));
          hits++;
        }
      }
    });
  }
  return hits;
}

if (isMainThread) {
  const hits = sum(await startWorkers<number>(import.meta.url, size.workers));
  const lookups = size.workers * size.transactions * KEYS_PER_TRANSACTION;
  const entries = [...cache.lines].flatMap((line) => line.filter(({ key }) => key !== NO_KEY));
  assert.equal(new Set(entries.map(({ key }) => key)).size, entries.length, "a key is cached twice");
  for (const { key, value } of entries) assert.equal(value, valueFor(key));
  assert.equal(cache.pastUses + sum(entries.map(({ uses }) => uses)), lookups, "a use was lost, or counted twice");
  console.log(`${lookups} lookups, each counted once; ${hits} of them hit.`);
} else {
  runAsWorker(work);
}
