// A set of numbers as a sorted linked list: the sequential code, with each operation in a block.
import { atomic, free, Shared } from "tstm";
import { seededRandom } from "../support/numbers.js";

export class Link extends Shared {
  constructor(
    readonly key: number,
    public next: Link | null,
  ) {
    super();
  }
}

function lastBefore(head: Link, key: number): Link {
  let before = head;
  for (let link = before.next; link !== null && link.key < key; link = link.next) before = link;
  return before;
}

export class SortedList extends Shared {
  /** Stands before the first key. */
  readonly head = new Link(-Infinity, null);

  has(key: number): boolean {
    return atomic(() => {
      const link = lastBefore(this.head, key).next;
      return link !== null && link.key === key;
    });
  }

  /** False if the key was there. */
  add(key: number): boolean {
    return atomic(() => {
      const before = lastBefore(this.head, key);
      const after = before.next;
      if (after !== null && after.key === key) return false;
      before.next = new Link(key, after);
      return true;
    });
  }

  /** False if the key was not there. */
  delete(key: number): boolean {
    return atomic(() => {
      const before = lastBefore(this.head, key);
      const link = before.next;
      if (link === null || link.key !== key) return false;
      before.next = link.next;
      free(link);
      return true;
    });
  }
}

export interface Workload {
  readonly keys: number;
  /** The percentage of operations that add or delete. */
  readonly updates: number;
}

/** Adds the even keys. Returns an account, as `useList` does. */
export function fillList(list: SortedList, keys: number): number[] {
  const account = new Array<number>(keys).fill(0);
  for (let key = keys - 1; key >= 0; key--) if (key % 2 === 0 && list.add(key)) account[key]++;
  return account;
}

/** Returns an account: for each key, how often it was added, less how often it was deleted. */
export function useList(list: SortedList, { keys, updates }: Workload, operations: number, seed: number): number[] {
  const random = seededRandom(seed);
  const account = new Array<number>(keys).fill(0);
  for (let operation = 0; operation < operations; operation++) {
    const key = random(keys);
    if (random(100) >= updates) list.has(key);
    else if (random(2) === 0) account[key] += Number(list.add(key));
    else account[key] -= Number(list.delete(key));
  }
  return account;
}
