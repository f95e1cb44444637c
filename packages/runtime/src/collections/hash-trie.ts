// The memory of a SharedMap or a SharedSet: a trie over the bits of the hash, from the highest down.
// It grows and shrinks one small branch at a time, so no operation rebuilds it or depends on its size.
//
// A link is 0, the address of an entry, or the negated address of a branch, whose slots are links.
// Entries of one hash form a chain, in falling order of rank. An entry never moves.
import { compare } from "../barriers/comparing.js";
import { read, readInteger } from "../barriers/reading.js";
import { admit, initialize } from "../barriers/words.js";
import { write } from "../barriers/writing.js";
import { EQ } from "../engines/facts.js";
import { tx } from "../engines/state.js";
import { reserveWrites } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import type { Shared } from "../objects/shared.js";
import { allocateStorage, allocationMark, freeAtCommit, releaseAllocations } from "../transaction/allocations.js";
import { allocateEntry, finishOrFree, initializeFields } from "./construction.js";
import { KEY, VALUE } from "./entries.js";
import { type Memo, memoOf, relyOnMemo, remember, REMOVALS } from "./entry-memo.js";
import { HASH_BITS, hashOf, NO_HASH, randomWord } from "./hash.js";
import { SharedIterator } from "./iterator.js";
import { addToCount, addToSize, limitSteps, locate, openCollection, SIZE, SIZE_WRITES } from "./operations.js";
import { writeItem } from "./pointers.js";
import { compareShortText } from "./short-text.js";

export const TRIE_FIELDS = ["#size", "#root", "#seedLow", "#seedHigh", "#removals"].map((name) => ({ name }));
const ROOT = 2;
const SEED_LOW = 3;
const SEED_HIGH = 4;

// The slots of an entry, after KEY and VALUE.
const HASH = 3;
const RANK = 4;
const NEXT = 5;

/** The root is wider than the branches, so that insertions rarely meet even in an empty map. */
const ROOT_WIDTH = 64;
const ROOT_SHIFT = HASH_BITS - 6;
const BRANCH_BITS = 4;
const BRANCH_WIDTH = 1 << BRANCH_BITS;

/** For the slots that never change. The attempt has logged that the collection lives, which covers them. */
const fixed = (address: number): number => heap.f64[address] | 0;
const hashIn = (trie: number, key: unknown): number => hashOf(key, fixed(trie + SEED_LOW), fixed(trie + SEED_HIGH));
const rootSlot = (trie: number, hash: number): number => fixed(trie + ROOT) + 1 + (hash >> ROOT_SHIFT);
const branchSlot = (branch: number, hash: number, shift: number): number =>
  branch + 1 + ((hash >> shift) & (BRANCH_WIDTH - 1));

export function createTrie(collection: Shared): void {
  const trie = initializeFields(collection, 0, 0, randomWord(), randomWord(), 0);
  finishOrFree(collection, () => initialize(trie + ROOT, allocateStorage(ROOT_WIDTH)));
}

/** The entry of `key`, or 0. */
export function entryOf(collection: Shared, key: unknown): number {
  return entryAt(openCollection(collection), key);
}

/** @outOfLine */
export function entryAt(trie: number, key: unknown): number {
  const memo = memoOf(trie);
  return (memo && recall(memo, trie, key)) || lookUp(memo, trie, key, hashIn(trie, key));
}

/** The entry, or 0 if the memo does not have it. */
function recall(memo: Memo, trie: number, key: unknown): number {
  const entry = memo.entries.get(key);
  if (entry === undefined) return 0;
  // A removal, which is rare here, merely makes a batch run again unmerged.
  return tx.merging !== 0 && relyOnMemo(trie) ? entry : locate(confirm, trie, key, entry);
}

/** After a removal, validation takes the second way. */
function confirm(trie: number, key: unknown, entry: number): number {
  return relyOnMemo(trie) ? entry : search(trie, key, hashIn(trie, key));
}

/** @outOfLine */
function lookUp(memo: Memo | undefined, trie: number, key: unknown, hash: number): number {
  const { snapshot } = tx;
  const entry = hash === NO_HASH ? 0 : locate(search, trie, key, hash);
  if (memo !== undefined && entry !== 0) remember(memo, trie, key, entry, snapshot);
  return entry;
}

export function hasKey(collection: Shared, key: unknown): boolean {
  return entryOf(collection, key) !== 0;
}

function search(trie: number, key: unknown, hash: number): number {
  let link = readInteger(rootSlot(trie, hash));
  for (let shift = ROOT_SHIFT - BRANCH_BITS; link < 0 && shift >= 0; shift -= BRANCH_BITS) {
    link = readInteger(branchSlot(-link, hash, shift));
  }
  if (link <= 0 || readInteger(link + HASH) !== hash) return 0;
  for (let steps = 0; link !== 0 && !holdsKey(link, key); link = readInteger(link + NEXT)) limitSteps(++steps);
  return link;
}

function holdsKey(entry: number, key: unknown): boolean {
  const order = typeof key === "string" ? compareShortText(key, entry + KEY) : undefined;
  if (order !== undefined) return order === 0;
  return key === key ? compare(EQ, entry + KEY, key) : Number.isNaN(read(entry + KEY));
}

export function setInTrie(trie: number, key: unknown, value: unknown): void {
  const entry = addIfAbsent(trie, key, value);
  if (entry !== 0) writeItem(entry + VALUE, value);
}

/** Adds an entry unless `key` has one. Returns the one that it had, or 0. @outOfLine */
export function addIfAbsent(trie: number, key: unknown, value: unknown): number {
  const memo = memoOf(trie);
  const known = memo && recall(memo, trie, key);
  if (known) return known;
  const hash = hashIn(trie, key);
  if (hash === NO_HASH) admit(key);
  const entry = lookUp(memo, trie, key, hash);
  if (entry === 0) insert(trie, key === 0 ? 0 : key, value, hash);
  return entry;
}

/** The slots that lead to the chain of `hash`. A block that changes one depends on all of them. */
function pathTo(trie: number, hash: number): number[] {
  const path = [rootSlot(trie, hash)];
  for (let shift = ROOT_SHIFT - BRANCH_BITS; shift >= 0; shift -= BRANCH_BITS) {
    const link = readInteger(path[path.length - 1]);
    if (link >= 0) break;
    path.push(branchSlot(-link, hash, shift));
  }
  return path;
}

/** @outOfLine */
function insert(trie: number, key: unknown, value: unknown, hash: number): void {
  const path = pathTo(trie, hash);
  const slot = path[path.length - 1];
  const occupant = readInteger(slot);
  const occupantHash = occupant === 0 ? hash : readInteger(occupant + HASH);
  const next = occupantHash === hash ? occupant : 0;
  const rank = next === 0 ? 0 : rankOf(next) + 1;
  reserveWrites(1 + SIZE_WRITES);
  const mark = allocationMark();
  let link = allocateEntry(key, value, hash, rank, next);
  try {
    if (occupantHash !== hash) link = fork(ROOT_SHIFT - BRANCH_BITS * path.length, link, hash, occupant, occupantHash);
  } catch (error) {
    releaseAllocations(mark);
    throw error;
  }
  write(slot, link);
  addToSize(trie, 1);
}

function rankOf(entry: number): number {
  const rank = read(entry + RANK);
  return typeof rank === "number" ? rank : 0;
}

/** A link to new branches, as many as it takes to part two entries. */
function fork(shift: number, entry: number, hash: number, other: number, otherHash: number): number {
  const branch = allocateStorage(BRANCH_WIDTH);
  const slot = branchSlot(branch, hash, shift);
  const otherSlot = branchSlot(branch, otherHash, shift);
  initialize(otherSlot, other);
  initialize(slot, slot === otherSlot && shift > 0 ? fork(shift - BRANCH_BITS, entry, hash, other, otherHash) : entry);
  return -branch;
}

/** @outOfLine */
export function removeKey(collection: Shared, key: unknown): boolean {
  const trie = openCollection(collection);
  const entry = entryAt(trie, key);
  if (entry === 0) return false;
  const path = pathTo(trie, readInteger(entry + HASH));
  let slot = path[path.length - 1];
  for (let link, steps = 0; (link = readInteger(slot)) !== entry; slot = link + NEXT) limitSteps(++steps);
  const next = readInteger(entry + NEXT);
  reserveWrites(path.length + 1 + 2 * SIZE_WRITES);
  freeAtCommit(entry, VALUE);
  if (next === 0 && slot === path.pop()) {
    for (let parent; (parent = path.pop()) !== undefined; slot = parent) {
      const branch = -readInteger(parent);
      if (locate(countOthersUpTo, branch, slot, 1) > 0) break;
      freeAtCommit(branch, 0);
    }
  }
  write(slot, next);
  addToSize(trie, -1);
  addToCount(trie + REMOVALS, 1);
  return true;
}

function countOthersUpTo(branch: number, ownSlot: number, most: number): number {
  let count = 0;
  for (let slot = branch + 1; slot <= branch + BRANCH_WIDTH && count < most; slot++) {
    if (slot !== ownSlot && !compare(EQ, slot, 0)) count++;
  }
  return count;
}

/** Every link that is not 0. */
function linksIn(trie: number): number[] {
  const links: number[] = [];
  const collect = (first: number, count: number): void => {
    for (let slot = first; slot < first + count; slot++) {
      const link = readInteger(slot);
      if (link !== 0) links.push(link);
    }
  };
  collect(fixed(trie + ROOT) + 1, ROOT_WIDTH);
  for (const link of links) {
    if (link < 0) collect(1 - link, BRANCH_WIDTH);
    else collect(link + NEXT, 1);
  }
  return links;
}

function freeLinks(trie: number, laterWrites: number): void {
  const links = linksIn(trie);
  reserveWrites(links.length + laterWrites);
  for (const link of links) freeAtCommit(Math.abs(link), link < 0 ? 0 : VALUE);
}

export function clearTrie(collection: Shared): void {
  const trie = openCollection(collection);
  freeLinks(trie, ROOT_WIDTH + 1 + SIZE_WRITES);
  const root = fixed(trie + ROOT);
  for (let slot = root + 1; slot <= root + ROOT_WIDTH; slot++) if (readInteger(slot) !== 0) write(slot, 0);
  write(trie + SIZE, 0);
  addToCount(trie + REMOVALS, 1);
}

export function releaseTrie(trie: number): void {
  if (readInteger(trie + ROOT) === 0) return;
  // One entry frees the root, and one the collection itself.
  freeLinks(trie, 2);
  freeAtCommit(fixed(trie + ROOT), 0);
}

/** A point in the order of iteration, which no change to the trie disturbs: rising hash, then falling rank. */
interface Position {
  readonly hash: number;
  readonly rank: number;
}

export function iterateTrie<T>(collection: Shared, itemAt: (entry: number) => T): IterableIterator<T> {
  return new SharedIterator<Position, T>({ hash: 0, rank: Infinity }, (position) => {
    const entry = firstAfter(position, fixed(openCollection(collection) + ROOT), ROOT_SHIFT, true);
    if (entry === 0) return undefined;
    return { value: itemAt(entry), next: { hash: readInteger(entry + HASH), rank: rankOf(entry) } };
  });
}

function firstAfter(position: Position, branch: number, shift: number, isOnPath: boolean): number {
  const width = shift === ROOT_SHIFT ? ROOT_WIDTH : BRANCH_WIDTH;
  const start = isOnPath ? (position.hash >> shift) & (width - 1) : 0;
  let entry = 0;
  for (let index = start; index < width && entry === 0; index++) {
    const link = readInteger(branch + 1 + index);
    if (link > 0) entry = firstInChainAfter(position, link);
    if (link < 0 && shift > 0) entry = firstAfter(position, -link, shift - BRANCH_BITS, isOnPath && index === start);
  }
  return entry;
}

function firstInChainAfter(position: Position, head: number): number {
  const hash = readInteger(head + HASH);
  if (hash !== position.hash) return hash > position.hash ? head : 0;
  let entry = head;
  while (entry !== 0 && rankOf(entry) >= position.rank) entry = readInteger(entry + NEXT);
  return entry;
}
