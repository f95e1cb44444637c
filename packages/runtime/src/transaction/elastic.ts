// An elastic block searches hand over hand. Until its first write, it keeps only its reads of the last few objects.
import { isAboutMemory } from "../engines/facts.js";
import { empty } from "../engines/lists.js";
import { checkEachRead, COMPACT_FROM, spilled } from "../engines/read-log.js";
import { counts, ELASTIC, tx, WRITES } from "../engines/state.js";
import { ensureConsistent } from "./consistency.js";
import { canForget, forgetRead, ownerOfField } from "./forgetting.js";
import { mayRelaxReads } from "./relaxation.js";

/** A node of a list, the one before it, and the one whose link shows that that one is still in the list. */
const OBJECTS_KEPT = 3;

/** The most recently read comes last. */
const recentObjects: number[] = [];
/** Pairs of an object and an entry of the read log. */
const recentReads: number[] = [];

/** For an outermost block. Inside a normal one an elastic block is normal, or the outer one would not be atomic. */
export function beginElastic(): void {
  if (!mayRelaxReads()) return;
  checkEachRead();
  tx.flags |= ELASTIC;
  empty(recentObjects);
  empty(recentReads);
}

/** After each read. */
export function stretch(): void {
  const entry = spilled.count - 1;
  if (counts[WRITES] > 0 || spilled.count >= COMPACT_FROM) return void (tx.flags &= ~ELASTIC);
  const kind = spilled.entries[4 * entry + 1];
  const object = isAboutMemory(kind) && canForget(kind) ? ownerOfField(spilled.entries[4 * entry]) : 0;
  if (object === 0) return;
  recentReads.push(object, entry);
  const position = recentObjects.indexOf(object);
  if (position >= 0) recentObjects.copyWithin(position, position + 1).pop();
  if (recentObjects.push(object) <= OBJECTS_KEPT) return;
  // The new hold is made sure of before the old one is let go.
  ensureConsistent();
  forgetReadsOf(recentObjects.shift()!);
}

function forgetReadsOf(object: number): void {
  let kept = 0;
  for (let at = 0; at < recentReads.length; at += 2) {
    if (recentReads[at] === object) {
      forgetRead(spilled.entries, spilled.count, recentReads[at + 1]);
    } else {
      recentReads[kept++] = recentReads[at];
      recentReads[kept++] = recentReads[at + 1];
    }
  }
  while (recentReads.length > kept) recentReads.pop();
}
