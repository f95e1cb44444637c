// What TL2, LSA and Patient share: an attempt sees memory as it was at its start time, which it can move forward.
import { RECLAIMS_ADDRESS, REPUBLISHED_ADDRESS } from "../../heap/layout.js";
import { heap } from "../../heap/memory.js";
import { fence } from "../../heap/ordering.js";
import { noteForeignCommit } from "../calm.js";
import { countEvent, EXTENSIONS } from "../events.js";
import { isAboutMemory, secondAddress } from "../facts.js";
import { runsAlone } from "../gate.js";
import { blame } from "../probe.js";
import { checkEachRead, newest, newestNumbers, operands, spilled } from "../read-log.js";
import { counts, tx, WRITES } from "../state.js";
import { entriesHold, incrementsApply } from "../validation.js";
import { addressOf, kindOf } from "../write-log.js";
import { commitTime, startTime } from "./clocks.js";
import { lock, lockEntry, orecOf, settledVersionOf, unlockAll, versionOf } from "./records.js";
import { awaitQuiescence, isWriting, startWriting, stopWriting } from "./writers.js";

/** Tries at one read or one validation that commits keep overtaking. After them the attempt gives up, and so cannot livelock. */
export const MAX_TRIES = 16;

export const snapshot = {
  /** All that the attempt has read held at this time. */
  start: 0.5,
  /** The counts of reclaims and of republished arrays, read before it. */
  reclaims: 0.5,
  republished: 0.5,
  /** It runs alone and all other writers have stopped, so it needs no more checks. */
  isSole: false,
  /** A word that it compared has changed, so its versions no longer vouch for its comparisons. */
  hasMovedFacts: false,
};

export function beginSnapshot(): void {
  checkEachRead();
  snapshot.hasMovedFacts = false;
  snapshot.isSole = runsAlone();
  if (snapshot.isSole) awaitQuiescence();
  snapshot.reclaims = heap.f64[RECLAIMS_ADDRESS];
  snapshot.republished = heap.f64[REPUBLISHED_ADDRESS];
  fence();
  snapshot.start = startTime();
}

/** Whether what the attempt has read still holds at `time`, which has just been read from the clock. */
export type Validation = (time: number) => boolean;

/** Moves the start time to the present, and past `version`, if the reads allow it. */
export function extend(holdsAt: Validation, version: number = 0): boolean {
  const reclaims = heap.f64[RECLAIMS_ADDRESS];
  fence();
  let time = startTime();
  while (time <= version) time = startTime();
  noteForeignCommit();
  if (!holdsAt(time)) return false;
  snapshot.start = Math.max(snapshot.start, time);
  snapshot.reclaims = reclaims;
  if (version > 0) countEvent(EXTENSIONS);
  return true;
}

export function refreshSnapshot(holdsAt: Validation): boolean {
  if (snapshot.isSole) return true;
  if (!runsAlone()) return extend(holdsAt);
  awaitQuiescence();
  return (snapshot.isSole = extend(holdsAt) && incrementsApply(tx.log, counts[WRITES]));
}

/** Each read has been checked. That leaves what records do not cover: strings, classes and the headers of dead objects. */
export function validateSnapshot(holdsAt: Validation): boolean {
  fence();
  return (heap.f64[RECLAIMS_ADDRESS] === snapshot.reclaims && !runsAlone()) || refreshSnapshot(holdsAt);
}

/** The later version of an entry's one or two words. */
export function versionOfEntry(entries: Int32Array, at: number, read: (orec: number) => number): number {
  const second = secondAddress(entries[at + 1], entries[at + 2]);
  const version = read(orecOf(entries[at]));
  return second === 0 ? version : Math.max(version, read(orecOf(second)));
}

/** Validation by version alone: no word that was read has changed since the start time. */
export function isUnchanged(): boolean {
  const { entries, count } = spilled;
  for (let at = 0; at < 4 * count; at += 4) {
    if (isAboutMemory(entries[at + 1]) && versionOfEntry(entries, at, settledVersionOf) >= snapshot.start)
      return blame(entries[at], entries[at + 1]);
  }
  return true;
}

/** Reads the newest entry's words again. It is this read, and not the barrier's own, that the records vouch for. */
export function newestHolds(): boolean {
  return entriesHold(newest, newestNumbers, 1, operands);
}

export function blameNewest(): false {
  return blame(newest[0], newest[1]);
}

/**
 * The read of TL2 and LSA: the record, the word, the record again. The first look is needed because their writers take
 * their time before they write. Without `holdsAt`, a word that is too new ends the attempt.
 */
export function checkTwice(holdsAt: Validation | undefined): boolean {
  if (snapshot.isSole) return true;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const version = versionOfEntry(newest, 0, settledVersionOf);
    if (version < snapshot.start) {
      const holds = newestHolds();
      if (versionOfEntry(newest, 0, versionOf) === version) return holds;
    } else if (version === Infinity || holdsAt === undefined) {
      break;
    } else if (!extend(holdsAt, version)) {
      return false;
    }
  }
  return blameNewest();
}

/** The first step of a commit from a redo log. */
export function lockWrites(): boolean {
  if (!startWriting()) return false;
  for (let entry = 0; entry < counts[WRITES]; entry++) {
    if (!lockEntry(addressOf(entry), kindOf(entry), lock)) return blame(addressOf(entry), 0) || giveUpLocks();
  }
  return incrementsApply(tx.log, counts[WRITES]) || giveUpLocks();
}

/** Ends a commit that has written nothing. */
export function giveUpLocks(): false {
  unlockAll();
  stopWriting();
  return false;
}

/** The end of an attempt with a redo log. Only a stack overflow leaves its commit unfinished. */
export function finishSnapshot(): void {
  if (!isWriting()) return;
  if (tx.hasCommitted) unlockAll(commitTime());
  giveUpLocks();
}
