// Keeps a block's part of the log as small as the state that it has changed: of the records for one place, the first will do.
import {
  closeGap,
  cutBack,
  removeElement,
  restoreArray,
  restoreElement,
  restoreLength,
  restoreRange,
} from "./arrays.js";
import { restoreBytes, restoreViewElement, spanOf } from "./bytes.js";
import { restoreKeyOrder } from "./deletions.js";
import { removeEntry, restoreEntries, restoreEntry } from "./entries.js";
import { indexFresh, isFresh } from "./freshness.js";
import {
  type Appended,
  beginHold,
  dropAppended,
  endHold,
  type Hold,
  restoreAppended,
  revive,
  showKey,
  showTable,
} from "./held-removals.js";
import { removeProperty, restoreDescriptor, restorePrototype, restoreValue } from "./properties.js";
import { log } from "./scopes.js";
import { forgetCopy, restoreProperties, restoreTime } from "./snapshots.js";
import { RECORD_SIZE, records } from "./undo-log.js";
import { restoreField, restoreVariable } from "./variables.js";

/** Whether a record has to stay, given the earlier ones of its block. */
type Rule = (seen: Seen, undo: unknown, subject: object, key: unknown, old: unknown) => boolean;

/** What the records so far restore. */
class Seen {
  /** By undo function, the keys of each subject. */
  readonly #places = new Map<unknown, Map<object, Set<unknown>>>();
  /** A 1 for each byte of a buffer. */
  readonly #bytes = new Map<ArrayBufferLike, Uint8Array>();
  /** Arrays, Maps and Sets whose contents a record restores as a whole. */
  readonly wholes = new Set<object>();
  readonly orders = new Set<object>();
  /** Holds that the block has both begun and released. It has saved all their entries instead. */
  readonly spentHolds = new Set<unknown>();
  /** The weight of the copies that the next compaction will go through again. */
  weight = 0;

  addPlace(undo: unknown, subject: object, key: unknown): boolean {
    let subjects = this.#places.get(undo);
    if (subjects === undefined) this.#places.set(undo, (subjects = new Map()));
    let keys = subjects.get(subject);
    if (keys === undefined) subjects.set(subject, (keys = new Set()));
    return isAdded(keys, key);
  }

  /** After a record that depends on what the later ones restore. */
  forgetPlaces(subject: object): true {
    for (const subjects of this.#places.values()) subjects.delete(subject);
    return true;
  }

  addBytes({ buffer, byteOffset }: ArrayBufferView, start: number, count: number): boolean {
    const end = byteOffset + start + count;
    let marks = this.#bytes.get(buffer);
    if (marks === undefined) this.#bytes.set(buffer, (marks = new Uint8Array(buffer.byteLength)));
    let isNew = false;
    for (let at = end - count; at < end; at++) {
      isNew ||= marks[at] !== 1;
      marks[at] = 1;
    }
    if (isNew) this.weight += count >>> 5;
    return isNew;
  }
}

function isAdded<T>(set: Set<T>, item: T): boolean {
  return set.size < set.add(item).size;
}

/** A record whose function has no rule always stays. */
function makeRules(): Map<unknown, Rule> {
  const rules = new Map<unknown, Rule>();
  const add = (undos: unknown[], rule: Rule): void => undos.forEach((undo) => rules.set(undo, rule));
  add(
    [restoreValue, restoreDescriptor, removeProperty, restorePrototype, restoreProperties, restoreTime, restoreField],
    (seen, undo, subject, key) => seen.addPlace(undo, subject, key),
  );
  add([restoreVariable, forgetCopy], (seen, undo, subject) => seen.addPlace(undo, subject, undefined));
  add([endHold], (seen, _, _subject, hold) => !((hold as Hold).isApplied && seen.spentHolds.add(hold)));
  add([beginHold, showKey, showTable, revive, dropAppended], (seen, _, _subject, hold) => !seen.spentHolds.has(hold));
  add(
    [restoreAppended],
    (seen, undo, subject, entry) =>
      !seen.spentHolds.has((entry as Appended).hold) && seen.addPlace(undo, subject, entry),
  );
  add(
    [restoreElement, removeElement, restoreLength, cutBack, restoreEntry, removeEntry],
    (seen, undo, subject, key) => !seen.wholes.has(subject) && seen.addPlace(undo, subject, key),
  );
  add([restoreArray, restoreEntries], (seen, _, subject) => isAdded(seen.wholes, subject));
  add([restoreRange], (seen, _, subject) => !seen.wholes.has(subject));
  add([closeGap], (seen, _, subject) => !seen.wholes.has(subject) && seen.forgetPlaces(subject));
  add([restoreKeyOrder], (seen, _, subject) => isAdded(seen.orders, subject) && seen.forgetPlaces(subject));
  add([restoreBytes], (seen, _, view, start, old) =>
    seen.addBytes(view as ArrayBufferView, start as number, (old as ArrayLike<number>).length),
  );
  add([restoreViewElement], (seen, _, view, index) =>
    seen.addBytes(view as ArrayBufferView, spanOf(view, index as number), spanOf(view, 1)),
  );
  return rules;
}

let rules: Map<unknown, Rule> | undefined;

/** Drops the needless records from `start` on, and returns the weight of the rest. */
export function compact(start: number): number {
  rules ??= makeRules();
  indexFresh();
  const seen = new Seen();
  const isKept = new Uint8Array((log.end - start) / RECORD_SIZE);
  for (let at = start, index = 0; at < log.end; at += RECORD_SIZE, index++) {
    const subject = records[at + 1] as object;
    const rule = rules.get(records[at]);
    if (!isFresh(subject) && (rule?.(seen, records[at], subject, records[at + 2], records[at + 3]) ?? true))
      isKept[index] = 1;
  }
  // No call from here on, so that a stack overflow cannot leave the log half moved.
  let end = start;
  for (let at = start, index = 0; at < log.end; at += RECORD_SIZE, index++)
    if (isKept[index] === 1) for (let part = 0; part < RECORD_SIZE; part++) records[end++] = records[at + part];
  records.length = log.end = end;
  return (end - start) / RECORD_SIZE + seen.weight;
}
