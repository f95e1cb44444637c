// A hash table with open addressing. A probe depends on what the cells it passes are not, rather than on what they
// hold, so it survives most changes to them.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { atomic, root, Shared, SharedArray } from "tstm";
import { readArguments } from "./support/arguments.js";
import { range, seededRandom } from "./support/numbers.js";
import { runAsWorker, startWorkers } from "./support/workers.js";

const size = readArguments({ workers: 4, keys: 256, transactions: 50_000 });
const OPERATIONS_PER_TRANSACTION = 10;
const UNUSED = -1;
const DELETED = -2;

/** Maps whole numbers, from 0, to numbers. Call its methods in a block. */
class HashTable extends Shared {
  private readonly keys: SharedArray<number>;
  private readonly values: SharedArray<number>;

  constructor(private readonly capacity: number) {
    super();
    this.keys = SharedArray.from({ length: capacity }, () => UNUSED);
    this.values = SharedArray.from({ length: capacity }, () => 0);
  }

  get(key: number): number | undefined {
    const cell = this.find(key);
    return cell === undefined ? undefined : this.values[cell];
  }

  set(key: number, value: number): void {
    this.values[this.find(key) ?? this.claim(key)] = value;
  }

  delete(key: number): void {
    const cell = this.find(key);
    if (cell !== undefined) this.keys[cell] = DELETED;
  }

  private find(key: number): number | undefined {
    for (let step = 0; step < this.capacity; step++) {
      const cell = this.probe(key, step);
      if (this.keys[cell] === key) return cell;
      if (this.keys[cell] === UNUSED) break;
    }
    return undefined;
  }

  private claim(key: number): number {
    for (let step = 0; step < this.capacity; step++) {
      const cell = this.probe(key, step);
      if (this.keys[cell] < 0) {
        this.keys[cell] = key;
        return cell;
      }
    }
    throw new RangeError("The table is full.");
  }

  private probe(key: number, step: number): number {
    return ((Math.imul(key * (key + 1), 0x9e3779b1) >>> 8) + step) % this.capacity;
  }
}

const table = root("table", () => new HashTable(Math.ceil(1.5 * size.workers * size.keys)));

/** Workers compete for cells but each has keys of its own, so a private Map predicts every answer. */
function work(worker: number): Map<number, number> {
  const random = seededRandom(worker);
  const model = new Map<number, number>();
  for (let turn = 0; turn < size.transactions; turn++) {
    const operations = range(OPERATIONS_PER_TRANSACTION).map(() => ({
      key: random(size.keys) * size.workers + worker,
      kind: (["get", "get", "set", "delete"] as const)[random(4)],
    }));
    atomic(() => {
      for (const { key, kind } of operations) {
        if (kind === "set") {
          table.set(key, turn);
          model.set(key, turn);
        } else if (kind === "delete") {
          table.delete(key);
          model.delete(key);
        } else {
          assert.equal(table.get(key), model.get(key));
        }
      }
    });
  }
  return model;
}

if (isMainThread) {
  const models = await startWorkers<Map<number, number>>(import.meta.url, size.workers);
  const expected = new Map(models.flatMap((model) => [...model]));
  for (const key of range(size.workers * size.keys)) {
    const value = atomic(() => table.get(key));
    assert.equal(value, expected.get(key), `key ${key} has the wrong value`);
  }
  const operations = size.workers * size.transactions * OPERATIONS_PER_TRANSACTION;
  console.log(`After ${operations} operations the table holds the ${expected.size} entries that it should.`);
} else {
  runAsWorker(work);
}
