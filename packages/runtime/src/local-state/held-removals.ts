// An entry that is put back into a Map or a Set goes to the end, and a live iterator meets it again. So removals are held
// back until the commit. Meanwhile the collection's own table keeps its keys, and overlay.ts shows what the block expects.
import { ELABORATE, tx } from "../engines/state.js";
import { hasSavedEntries, saveEntries } from "./entries.js";
import type { HeldIterator } from "./held-iterator.js";
import type { Kind } from "./keyed.js";
import { addOverlay, canOverlay, removeOverlay } from "./overlay.js";
import { onUndo, onUndoOnce } from "./undo-log.js";

/** Waste is counted in entries that an iterator has skipped. An object that is kept for nothing counts as this many. */
const WASTE_OF_OBJECT = 16;
/** Past this much, and as much again for each entry, copying the collection is far cheaper than holding on. */
const FREE_WASTE = 1 << 19;
const WASTE_PER_ENTRY = 64;

/** An entry that was added after a removal, and so cannot go into the table yet. */
export interface Appended {
  readonly hold: Hold;
  readonly key: unknown;
  value: unknown;
  isLive: boolean;
}

export class Hold {
  /** Keys of the table that the block no longer sees there. */
  readonly removed = new Set<unknown>();
  isCleared = false;
  readonly tail: Appended[] = [];
  /** The live part of the tail. */
  readonly appended = new Map<unknown, Appended>();
  /** Iterators that have gone past the end of the table. */
  readonly #readers: HeldIterator[] = [];
  waste = 0;
  isApplied = false;

  constructor(
    readonly collection: object,
    readonly kind: Kind,
  ) {}

  hides(key: unknown): boolean {
    return this.isCleared || this.removed.has(key);
  }

  isInTable(key: unknown): boolean {
    return !this.hides(key) && this.kind.has(this.collection, key);
  }

  has(key: unknown): boolean {
    return this.appended.has(key) || this.isInTable(key);
  }

  get(key: unknown): unknown {
    const entry = this.appended.get(key);
    return entry !== undefined || this.hides(key) ? entry?.value : this.kind.get(this.collection, key);
  }

  get size(): number {
    return (this.isCleared ? 0 : this.kind.size(this.collection) - this.removed.size) + this.appended.size;
  }

  /** For a key that is not in the table. */
  append(key: unknown, value: unknown): void {
    const known = this.appended.get(key);
    if (known !== undefined) {
      if (!this.kind.hasValues) return;
      onUndoOnce(restoreAppended, this.collection, known, known.value);
      known.value = value;
      return;
    }
    const entry = { hold: this, key: key === 0 ? 0 : key, value, isLive: true };
    onUndo(dropAppended, this.collection, this, entry);
    this.tail.push(entry);
    this.appended.set(key, entry);
  }

  remove(key: unknown): boolean {
    const entry = this.appended.get(key);
    if (entry !== undefined) {
      this.#kill(entry);
      this.limitWaste();
    } else {
      if (!this.isInTable(key)) return false;
      onUndo(showKey, this.collection, this, key);
      this.removed.add(key);
    }
    return true;
  }

  clear(): void {
    for (const entry of this.appended.values()) this.#kill(entry);
    if (!this.isCleared) onUndo(showTable, this.collection, this, undefined);
    this.isCleared = true;
    this.limitWaste();
  }

  #kill(entry: Appended): void {
    onUndo(revive, this.collection, this, entry);
    entry.isLive = false;
    this.appended.delete(entry.key);
    this.waste += WASTE_OF_OBJECT;
  }

  addReader(reader: HeldIterator): void {
    this.#readers.push(reader);
    this.waste += WASTE_OF_OBJECT;
  }

  limitWaste(): void {
    if (this.waste <= FREE_WASTE || tx.depth <= 0) return;
    const entries = this.kind.size(this.collection) + this.appended.size;
    if (this.waste > FREE_WASTE + WASTE_PER_ENTRY * entries) releaseHold(this.collection);
  }

  /** Makes the table what the block has seen. It can run again after a stack overflow. */
  apply(): void {
    const { collection, kind } = this;
    if (this.isCleared) kind.clear(collection);
    else for (const key of this.removed) kind.delete(collection, key);
    for (const { key, value, isLive } of this.tail) if (isLive) kind.put(collection, key, value);
    this.end();
    this.isApplied = true;
  }

  end(): void {
    if (this.#readers.length > 0) this.#dismissReaders();
    removeOverlay(this.collection, this.kind);
    holds.delete(this.collection);
  }

  #dismissReaders(): void {
    const { tail } = this;
    const liveFrom = new Int32Array(tail.length + 1);
    for (let at = tail.length - 1; at >= 0; at--) liveFrom[at] = liveFrom[at + 1] + Number(tail[at].isLive);
    for (const reader of this.#readers.splice(0)) reader.returnToTable(liveFrom);
  }
}

const holds = new Map<object, Hold>();

export function hasHolds(): boolean {
  return holds.size > 0;
}

export function holdOf(collection: object): Hold | undefined {
  return holds.size === 0 ? undefined : holds.get(collection);
}

/** Collections that code which knows of no overlay may be going through. */
const exposed = new Set<object>();

export function refuseHolds(collection: object): void {
  tx.flags |= ELABORATE;
  exposed.add(collection);
}

/** Before the first removal. Without a hold, the entries have been saved and the removal takes effect at once. */
export function holdFor(collection: object, kind: Kind): Hold | undefined {
  if (hasSavedEntries(collection) || exposed.has(collection) || !canOverlay(collection, kind))
    return void saveEntries(collection, kind);
  const hold = new Hold(collection, kind);
  onUndo(endHold, collection, hold, undefined);
  beginHold(collection, hold);
  return hold;
}

/** Lets the removals take effect before the commit. */
export function releaseHold(collection: object): void {
  const hold = holdOf(collection);
  if (hold === undefined) return;
  onUndo(beginHold, collection, hold, undefined);
  saveEntries(collection, hold.kind);
  hold.apply();
}

export function releaseHolds(): void {
  for (const collection of holds.keys()) releaseHold(collection);
}

/** At the end of the attempt. After an undo, only collections that the block made still have holds. */
export function applyHolds(): void {
  if (holds.size > 0) for (const hold of holds.values()) hold.apply();
  if (exposed.size > 0) exposed.clear();
}

export function beginHold(collection: object, hold: Hold): void {
  hold.isApplied = false;
  holds.set(collection, hold);
  addOverlay(collection, hold.kind);
}

export function endHold(_: object, hold: Hold): void {
  hold.end();
}

export function showKey(_: object, hold: Hold, key: unknown): void {
  hold.removed.delete(key);
}

export function showTable(_: object, hold: Hold): void {
  hold.isCleared = false;
}

export function revive(_: object, hold: Hold, entry: Appended): void {
  entry.isLive = true;
  hold.appended.set(entry.key, entry);
}

export function dropAppended(_: object, hold: Hold, entry: Appended): void {
  if (hold.tail.at(-1) === entry) hold.tail.pop();
  hold.appended.delete(entry.key);
}

export function restoreAppended(_: object, entry: Appended, old: unknown): void {
  entry.value = old;
}
