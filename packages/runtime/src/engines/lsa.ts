// LSA: a word is locked when it is first written, and written in place, with its old value in the log.
// Reads check their records twice, and any read can extend the snapshot.
import type { Engine } from "./engine.js";
import { commitTime, isUninterrupted } from "./orecs/clocks.js";
import { holdsLocks, lock, lockEntry, unlockAll, versionOf } from "./orecs/records.js";
import {
  beginSnapshot,
  checkTwice,
  extend,
  isUnchanged,
  refreshSnapshot,
  snapshot,
  validateSnapshot,
} from "./orecs/snapshots.js";
import { concludeCommit, isWriting, publish, startWriting, stopWriting } from "./orecs/writers.js";
import { blame } from "./probe.js";
import { counts, HOLDS_LOCKS, tx, WRITES } from "./state.js";
import { incrementsApply } from "./validation.js";
import { writeInPlace } from "./write-log.js";

export const lsa: Engine = {
  hasInvisibleReads: true,
  hasInvisibleWrites: false,
  begin() {
    beginSnapshot();
    writeInPlace(claim);
  },
  checkRead: () => checkTwice(isUnchanged),
  validate: () => validateSnapshot(isUnchanged),
  refresh: () => refreshSnapshot(isUnchanged),
  commit,
  finish,
};

function claim(address: number, kind: number): boolean {
  if (!isWriting() && !startWriting()) return false;
  tx.flags |= HOLDS_LOCKS;
  // Only an attempt whose view is whole may write in place: any other could hit memory that has a new owner.
  return (lockEntry(address, kind, lockInSnapshot) || blame(address, 0)) && lsa.validate();
}

function lockInSnapshot(orec: number): boolean {
  if (!lock(orec)) return false;
  const version = versionOf(orec);
  return version < snapshot.start || snapshot.isSole || extend(isUnchanged, version);
}

function commit(): boolean {
  if (counts[WRITES] === 0) return lsa.validate();
  const time = commitTime();
  const holds = snapshot.isSole || isUninterrupted(snapshot.start, time) || isUnchanged();
  if (!holds || !incrementsApply(tx.log, counts[WRITES])) return false;
  const leftGarbage = publish();
  unlockAll(time);
  return concludeCommit(leftGarbage);
}

function finish(): void {
  // The old values are back. A new version tells a reader that it may have seen the others in between.
  if (holdsLocks()) unlockAll(commitTime());
  if (isWriting()) stopWriting();
}
