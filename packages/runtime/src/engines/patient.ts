// Patient: a redo log, and a writer that takes its time only after it has written. A version older than the start time
// then proves that the word was final before the attempt read it, so a read checks its record once.
import type { Engine } from "./engine.js";
import { commitTime } from "./orecs/clocks.js";
import { settledVersionOf, unlockAll, versionOf } from "./orecs/records.js";
import {
  beginSnapshot,
  blameNewest,
  extend,
  finishSnapshot,
  giveUpLocks,
  isUnchanged,
  lockWrites,
  MAX_TRIES,
  newestHolds,
  refreshSnapshot,
  snapshot,
  validateSnapshot,
  versionOfEntry,
} from "./orecs/snapshots.js";
import { concludeCommit, publish } from "./orecs/writers.js";
import { newest } from "./read-log.js";
import { counts, WRITES } from "./state.js";

export const patient: Engine = {
  hasInvisibleReads: true,
  hasInvisibleWrites: true,
  begin: beginSnapshot,
  checkRead: checkOnce,
  validate: () => validateSnapshot(isUnchanged),
  refresh: () => refreshSnapshot(isUnchanged),
  commit,
  finish: finishSnapshot,
};

function checkOnce(): boolean {
  if (snapshot.isSole) return true;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const holds = newestHolds();
    if (versionOfEntry(newest, 0, versionOf) < snapshot.start) return holds;
    const version = versionOfEntry(newest, 0, settledVersionOf);
    if (version === Infinity) break;
    if (version >= snapshot.start && !extend(isUnchanged, version)) return false;
  }
  return blameNewest();
}

function commit(): boolean {
  if (counts[WRITES] === 0) return patient.validate();
  if (!lockWrites()) return false;
  if (!snapshot.isSole && !isUnchanged()) return giveUpLocks();
  const leftGarbage = publish();
  unlockAll(commitTime());
  return concludeCommit(leftGarbage);
}
