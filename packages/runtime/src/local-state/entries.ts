// Changing a Map, a Set or a weak one so that it can be undone.
import { holdFor, holdOf } from "./held-removals.js";
import type { Kind } from "./keyed.js";
import { OncePerBlock } from "./scopes.js";
import { onUndo, weighCopy } from "./undo-log.js";

const copied = new OncePerBlock();

export function putEntry(collection: object, kind: Kind, key: unknown, value: unknown): void {
  const hold = holdOf(collection);
  if (hold !== undefined && !hold.isInTable(key)) return hold.append(key, value);
  if (kind.hasValues || !kind.has(collection, key)) saveEntry(collection, kind, key);
  kind.put(collection, key, value);
}

export function deleteEntry(collection: object, kind: Kind, key: unknown): boolean {
  const hold = holdOf(collection);
  if (hold !== undefined) return hold.remove(key);
  if (!kind.has(collection, key)) return false;
  if (!kind.isOrdered) saveEntry(collection, kind, key);
  else if (holdFor(collection, kind)?.remove(key)) return true;
  return kind.delete(collection, key);
}

export function clearEntries(collection: object, kind: Kind): void {
  const hold = holdOf(collection) ?? (kind.size(collection) > 0 ? holdFor(collection, kind) : undefined);
  if (hold === undefined) kind.clear(collection);
  else hold.clear();
}

interface OldEntry {
  readonly kind: Kind;
  readonly value: unknown;
}

export function saveEntry(collection: object, kind: Kind, key: unknown): void {
  const value = kind.get(collection, key);
  if (value !== undefined || kind.has(collection, key)) onUndo(restoreEntry, collection, key, { kind, value });
  else onUndo(removeEntry, collection, key, kind);
}

export function restoreEntry(collection: object, key: unknown, { kind, value }: OldEntry): void {
  kind.put(collection, key, value);
}

export function removeEntry(collection: object, key: unknown, kind: Kind): void {
  kind.delete(collection, key);
}

export function hasSavedEntries(collection: object): boolean {
  return copied.isDone(collection);
}

/** All of them, in order: for removals that take effect at once. */
export function saveEntries(collection: object, kind: Kind): void {
  if (copied.isDone(collection)) return;
  const keys = Array.from(kind.keys(collection));
  weighCopy(2 * keys.length);
  onUndo(restoreEntries, collection, kind, [keys, kind.hasValues ? Array.from(kind.values(collection)) : keys]);
  copied.noteDone(collection);
}

/** Entries that are still in their places stay there, which spares live iterators as far as that is possible. */
export function restoreEntries(collection: object, kind: Kind, [keys, values]: unknown[][]): void {
  copied.noteUndone(collection);
  let inPlace = 0;
  for (const key of kind.keys(collection)) {
    if (inPlace < keys.length && Object.is(key, keys[inPlace])) inPlace++;
    else kind.delete(collection, key);
  }
  keys.forEach((key, index) => kind.put(collection, key, values[index]));
}
