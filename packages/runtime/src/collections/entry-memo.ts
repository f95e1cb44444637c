// A thread remembers where it has found keys in a map or a set. An entry never moves, so that stays true until the collection's
// count of removals changes, and one read of the count stands for the hash and the whole search.
import { isPlain, logNumber } from "../barriers/logging.js";
import { BITS } from "../engines/facts.js";
import { isCurrent } from "../engines/sequence-lock.js";
import { ELABORATE, tx } from "../engines/state.js";
import { heap } from "../heap/memory.js";
import { takenCount } from "../heap/taken.js";
import { keyAt } from "./entries.js";
import { SIZE } from "./operations.js";

/** The slot in which a trie counts its removals. */
export const REMOVALS = 5;

// These bound the memory that a thread spends.
const MEMO_BITS = 3;
const MOST_KEYS = 1 << 15;
const LONGEST_KEY = 128;
/** From this length on, V8 may keep a string as a part of a larger one, which a memo must not keep alive. */
const SHORTEST_SLICE = 13;
/** Searches since the last removal. Before that many, remembering is unlikely to pay. */
const QUIET_SEARCHES = 1024;
const MOST_CREDIT = 2048;

export class Memo {
  trie = 0;
  header = 0;
  removals = 0;
  /** Rises with each search of this trie, and falls with each of another that would take its place. */
  credit = 0;
  readonly entries = new Map<unknown, number>();
}

const memos = Array.from({ length: 1 << MEMO_BITS }, () => new Memo());
const placeOf = (trie: number): Memo => memos[Math.imul(trie, 0x9e3779b1) >>> (32 - MEMO_BITS)];

/** The trie's memo, if that holds in this attempt and is worth asking. */
export function memoOf(trie: number): Memo | undefined {
  if (tx.idleDepth !== 0 || tx.flags > ELABORATE || !isPlain(trie + REMOVALS)) return undefined;
  const memo = placeOf(trie);
  if (!describes(memo, trie)) return void startOver(memo, trie);
  memo.credit = Math.min(memo.credit + 1, MOST_CREDIT);
  return memo.credit >= QUIET_SEARCHES && heap.f64[trie + SIZE] <= MOST_KEYS ? memo : undefined;
}

/** It looks at the count again: a validation may have come between, and would be the last if nothing else commits. */
export function relyOnMemo(trie: number): boolean {
  const { removals } = placeOf(trie);
  if (!isPlain(trie + REMOVALS) || heap.f64[trie + REMOVALS] !== removals) return false;
  logNumber(trie + REMOVALS, BITS, removals);
  return true;
}

function describes(memo: Memo, trie: number): boolean {
  return memo.trie === trie && memo.header === heap.high[trie << 1] && memo.removals === heap.f64[trie + REMOVALS];
}

/** @outOfLine */
function startOver(memo: Memo, trie: number): void {
  if (memo.trie !== trie && --memo.credit > 0) return;
  // The more it had learnt in vain, the longer it waits.
  memo.credit = memo.trie === trie ? Math.min(memo.credit, 0) - 4 * memo.entries.size : 0;
  if (memo.entries.size > 0) memo.entries.clear();
  memo.trie = trie;
  memo.header = heap.high[trie << 1];
  memo.removals = heap.f64[trie + REMOVALS];
}

/** `snapshot` is the attempt's from before the search. @outOfLine */
export function remember(memo: Memo, trie: number, key: unknown, entry: number, snapshot: number): void {
  const isText = typeof key === "string";
  // An entry that the attempt has made goes if it is undone.
  if ((isText ? key.length > LONGEST_KEY : typeof key !== "number") || takenCount() > 0) return;
  const ownKey = isText && key.length >= SHORTEST_SLICE ? keyAt(entry) : key;
  // With no commit in between, the search and the count are of one state.
  if (describes(memo, trie) && tx.snapshot === snapshot && isCurrent()) memo.entries.set(ownKey, entry);
}
