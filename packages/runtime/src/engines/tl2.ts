// TL2: a redo log, locks taken at commit, and reads that must be no newer than the start time.
// Lifted code makes it S-TL2. Its comparisons, the compare set, hold by outcome where their words have changed, and one that
// meets a newer word extends the snapshot.
import { REPUBLISHED_ADDRESS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import type { Engine } from "./engine.js";
import { GROUP, isAboutMemory, isPlainRead } from "./facts.js";
import { commitTime, isUninterrupted, startTime } from "./orecs/clocks.js";
import { orecOf, settledVersionOf, unlockAll, versionOf } from "./orecs/records.js";
import {
  beginSnapshot,
  checkTwice,
  finishSnapshot,
  giveUpLocks,
  lockWrites,
  MAX_TRIES,
  refreshSnapshot,
  snapshot,
  validateSnapshot,
  versionOfEntry,
} from "./orecs/snapshots.js";
import { concludeCommit, publish } from "./orecs/writers.js";
import { blame } from "./probe.js";
import { newest, operands, spilled } from "./read-log.js";
import { replay } from "./replay.js";
import { counts, ELASTIC, tx, WATCHED, WRITES } from "./state.js";
import { entriesHold } from "./validation.js";

export const tl2: Engine = {
  hasInvisibleReads: true,
  hasInvisibleWrites: true,
  begin: beginSnapshot,
  // The relaxed models are about words that others keep changing, so their plain reads extend too.
  checkRead: () => checkTwice(isPlainRead(newest[1]) && (tx.flags & (ELASTIC | WATCHED)) === 0 ? undefined : holdsFrom),
  validate: () => validateSnapshot(holdsFrom),
  refresh: () => refreshSnapshot(holdsFrom),
  commit,
  finish: finishSnapshot,
};

/** A commit has come between the time and the evaluation. */
const OVERTAKEN = undefined;

function holdsAt(time: number): boolean | typeof OVERTAKEN {
  const { entries, count } = spilled;
  for (let at = 0, groupEnd = -1; at < 4 * count; at += 4) {
    if (entries[at + 1] === GROUP) groupEnd = at + 4 * entries[at];
    if (!isAboutMemory(entries[at + 1])) continue;
    const version = versionOfEntry(entries, at, settledVersionOf);
    if (version < snapshot.start) continue;
    if (version === Infinity || (isPlainRead(entries[at + 1]) && at > groupEnd))
      return blame(entries[at], entries[at + 1]);
    snapshot.hasMovedFacts = true;
  }
  if (!snapshot.hasMovedFacts) return true;
  // A privatized array's elements change and keep their versions, while its length comes back to the same value.
  return heap.f64[REPUBLISHED_ADDRESS] === snapshot.republished && factsHoldAt(time);
}

/** Between two looks at every record, those of the words that a whole condition reads anew included. */
function factsHoldAt(time: number): boolean | typeof OVERTAKEN {
  const { entries, numbers, count } = spilled;
  const replayed: number[] = [];
  let wasSettled = true;
  let holds: boolean;
  replay.onRead = (address) => {
    replayed.push(orecOf(address));
    wasSettled &&= settledVersionOf(orecOf(address)) < time;
  };
  try {
    holds = entriesHold(entries, numbers, count, operands);
  } finally {
    replay.onRead = undefined;
  }
  if (!wasSettled || replayed.some((orec) => versionOf(orec) >= time)) return OVERTAKEN;
  for (let at = 0; at < 4 * count; at += 4)
    if (isAboutMemory(entries[at + 1]) && versionOfEntry(entries, at, versionOf) >= time) return OVERTAKEN;
  return holds;
}

/** Moves the start time to `time` or later, if the reads and the comparisons hold there. */
function holdsFrom(time: number): boolean {
  for (let tries = 0; tries < MAX_TRIES; tries++, time = startTime()) {
    const holds = holdsAt(time);
    if (holds) snapshot.start = time;
    if (holds !== OVERTAKEN) return holds;
  }
  return false;
}

function commit(): boolean {
  if (counts[WRITES] === 0) return tl2.validate();
  if (!lockWrites()) return false;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const time = commitTime();
    const holds = snapshot.isSole || isUninterrupted(snapshot.start, time) || holdsAt(time);
    if (holds === OVERTAKEN) continue;
    if (!holds) break;
    const leftGarbage = publish();
    unlockAll(time);
    return concludeCommit(leftGarbage);
  }
  return giveUpLocks();
}
