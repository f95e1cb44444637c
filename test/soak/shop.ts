// The shared state of the soak tests, the work on it, and its invariants.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import {
  atomic,
  configure,
  free,
  retry,
  root,
  Shared,
  SharedArray,
  SharedMap,
  SharedQueue,
  SharedSortedMap,
  stats,
} from "tstm";

const ACCOUNTS = 64;

class Order extends Shared {
  constructor(
    readonly key: number,
    readonly note: string,
  ) {
    super();
  }
}

// So small that pages which are lost, and which `stats` does not count, would soon fill it.
if (isMainThread) configure({ heapBytes: 8 << 20 });

const balances = root("balances", () => SharedArray.from({ length: ACCOUNTS }, () => 100));
const byNote = root("by note", () => new SharedMap<string, Order>());
const byKey = root("by key", () => new SharedSortedMap<number, Order>());
const baton = root("baton", () => new SharedQueue<string>(2));

export const randomBelow = (limit: number): number => Math.floor(Math.random() * limit);

export function toggleOrder(key: number): void {
  const order = byKey.get(key);
  if (order === undefined) {
    const added = new Order(key, `order ${key} `.repeat(1 + (key % 9)));
    byKey.set(key, added);
    byNote.set(added.note, added);
  } else {
    assert.ok(byKey.delete(key) && byNote.delete(order.note));
    free(order);
  }
}

function rotateBalances(): void {
  const first = balances[0];
  for (let index = 1; index < ACCOUNTS; index++) balances[index - 1] = balances[index];
  balances[ACCOUNTS - 1] = first;
}

export function work(): void {
  const [from, to, choice] = [randomBelow(ACCOUNTS), randomBelow(ACCOUNTS), randomBelow(1000)];
  if (choice < 500) atomic(() => void (balances[from]--, balances[to]++));
  else if (choice < 950) atomic(() => toggleOrder(choice));
  else if (choice < 995) atomic(rotateBalances);
  else if (choice < 998) atomic(() => (rotateBalances(), toggleOrder(from)), { mode: "irrevocable" });
  else if (choice < 999) baton.poll();
  else atomic(() => (baton.size < 2 ? baton.put("a text that needs a block") : balances[from] % 2 === 0 || retry()));
}

export function audit(): void {
  atomic(() => {
    assert.equal(
      balances.reduce((sum, balance) => sum + balance),
      100 * ACCOUNTS,
    );
    assert.equal(byNote.size, byKey.size);
    for (const [key, order] of byKey) assert.ok(order.key === key && byNote.get(order.note) === order);
  });
}

/** With everything removed, so that two readings can be compared. */
export function bytesWhenEmpty(): number {
  // The first object of a class enters the class in the heap, for good.
  toggleOrder(0);
  atomic(() => {
    for (const key of [...byKey.keys()]) toggleOrder(key);
    for (const collection of [byKey, byNote, baton]) collection.clear();
  });
  return stats().heapBytesUsed;
}

/** Prints what was done, and fails unless the invariants hold and the heap is as it was. */
export function conclude(what: string, bytesBefore: number, began: number): void {
  audit();
  const growth = bytesWhenEmpty() - bytesBefore;
  const seconds = Math.round((performance.now() - began) / 1000);
  console.log(`${what} and ${stats().commits} commits in ${seconds} s; the heap grew by ${growth} bytes.`);
  assert.equal(growth, 0);
}
