// Whether a loop may run its scanning copy, which logs no read. It may if something else tells the attempt of a change, that
// is the clock in a calm and otherwise a sentinel, and if the attempt's own writes would make no difference to the loop.
import { LONG, UNLOGGED } from "../engines/calm.js";
import { BITS, PINNED } from "../engines/facts.js";
import { isDisturbed, Reliance } from "../engines/reliance.js";
import { noteUse, type Post, postSentinel } from "../engines/sentinels.js";
import { counts, ELABORATE, READS, tx, WRITES } from "../engines/state.js";
import { rewrites } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import { call } from "../transaction/attempts.js";
import { NEVER, onEpochWrap } from "../transaction/epochs.js";
import { logNumber } from "./logging.js";

// These count the times that a loop asks.
const WARM_UP = 256;
/** A new sentinel is not relied on at first. One that commits keep disturbing goes meanwhile, and costs no abort. */
const PROBATION = 512;
const WORTHWHILE = 8 * PROBATION;
/** In a batch, the first sentinel comes this much sooner, so that V8 has seen both copies of the loop when it optimizes. */
const HASTE = 32;
const LONGEST_WAIT = 1 << 20;

export const NO_WORDS = new Float64Array(0);

export class Permit extends Reliance {
  /** It holds for this epoch, and for the write log as it was at these two counts. */
  epoch = NEVER;
  writes = 0;
  rewrites = 0;

  post: Post | undefined = undefined;
  /** Since the sentinel was posted, or minus the wait until the next is. */
  age = -WARM_UP;
  wait = WARM_UP;
  isFirst = true;

  words: Float64Array = NO_WORDS;
  /** That of the same array with another pivot. */
  next: Permit | undefined = undefined;
}

onEpochWrap(() => rewrites.count++);

export function isInForce(permit: Permit): boolean {
  return (
    permit.epoch === tx.epoch &&
    permit.writes === counts[WRITES] &&
    permit.rewrites === rewrites.count &&
    tx.flags <= ELABORATE
  );
}

/** An attempt that follows a loss logs each read: a sentinel may be what it lost by, or it may have to wait. */
export function mayScan(): boolean {
  return tx.flags <= ELABORATE && call.losses === 0 && tx.depth > 0 && tx.idleDepth === 0;
}

export function isInCalm(): boolean {
  if (counts[READS] >= 0) return false;
  // Its reads are not counted, and the transaction must still pass for a long one.
  counts[READS] = Math.max(counts[READS], UNLOGGED + LONG);
  return true;
}

/** @outOfLine */
export function renew(permit: Permit): boolean {
  const hasHeld = permit.epoch === tx.epoch && permit.rewrites === rewrites.count;
  const firstEntry = hasHeld ? permit.writes : 0;
  const needsSentinel = !isInCalm() && !hasHeld;
  permit.epoch = NEVER;
  if (needsSentinel && !standsGuard(permit)) return false;
  if (isDisturbed(permit, firstEntry, false)) return false;
  if (needsSentinel) logNumber(permit.post!.sentinel, BITS | PINNED, permit.post!.version);
  permit.writes = counts[WRITES];
  permit.rewrites = rewrites.count;
  permit.epoch = tx.epoch;
  return true;
}

function standsGuard(permit: Permit): boolean {
  const { post, isFirst } = permit;
  permit.age = Math.min(permit.age + (isFirst && tx.merging !== 0 ? HASTE : 1), WORTHWHILE);
  if (post === undefined) {
    if (permit.age >= 0 && (permit.post = postSentinel(permit)) === undefined) giveUp(permit);
    return false;
  }
  // An entry that was false from the start could escape validation, which looks only after another thread's commit.
  if (heap.f64[post.sentinel] !== post.version) return giveUp(permit);
  noteUse(post.sentinel);
  return permit.age >= PROBATION;
}

export function giveUp(permit: Permit): false {
  permit.wait = permit.age >= WORTHWHILE ? WARM_UP : Math.min(2 * permit.wait, LONGEST_WAIT);
  permit.age = -permit.wait;
  permit.post = undefined;
  permit.isFirst = false;
  return false;
}
