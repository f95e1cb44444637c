// Whether a loop may run its scanning copy, which logs no read. It may if something else tells the attempt of a change, that
// is the clock in a calm and otherwise a sentinel, and if the attempt's own writes would make no difference to the loop.
import { LONG, UNLOGGED } from "../engines/calm.js";
import { BITS, PINNED } from "../engines/facts.js";
import { hashOfName, isDisturbed, MOST_NAMES, NO_PIVOT, Reliance } from "../engines/reliance.js";
import { noteUse, type Post, postSentinel } from "../engines/sentinels.js";
import { counts, ELABORATE, READS, tx, WRITES } from "../engines/state.js";
import { rewrites } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import { isReference } from "../heap/words.js";
import { type Anchor, expectArrayAnchor, Handle } from "../objects/handles.js";
import { call } from "../transaction/attempts.js";
import { NEVER, onEpochWrap } from "../transaction/epochs.js";
import { isPlain, logNumber } from "./logging.js";
import { LENGTH, openArray, type Place, type View } from "./places.js";
import { readRef } from "./reading.js";
import { handleAt, type Ref } from "./references.js";

// These count the times that a loop asks.
const WARM_UP = 256;
/** A new sentinel is not relied on at first. One that commits keep disturbing goes meanwhile, and costs no abort. */
const PROBATION = 512;
const WORTHWHILE = 8 * PROBATION;
/** In a batch, the first sentinel comes this much sooner, so that V8 has seen both copies of the loop when it optimizes. */
const HASTE = 32;
const LONGEST_WAIT = 1 << 20;
/** A shorter array would gain too little for the memory that its permit takes. */
const SHORTEST_ARRAY = 16;

export interface ScanView extends View {
  /** The elements as they lie in memory. Indexing this takes one check of bounds, where an address takes two. */
  readonly words: Float64Array;
}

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

const REFUSAL = new Permit();
/** A handle, since asking anything else for its anchor takes an exception. */
const NOT_AN_ARRAY = new Handle(0, 0, 0);

onEpochWrap(() => rewrites.count++);

function isInForce(permit: Permit): boolean {
  return (
    permit.epoch === tx.epoch &&
    permit.writes === counts[WRITES] &&
    permit.rewrites === rewrites.count &&
    tx.flags <= ELABORATE
  );
}

/** An attempt that follows a loss logs each read: a sentinel may be what it lost by, or it may have to wait. */
function mayScan(): boolean {
  return tx.flags <= ELABORATE && call.losses === 0 && tx.depth > 0 && tx.idleDepth === 0;
}

function isInCalm(): boolean {
  if (counts[READS] >= 0) return false;
  // Its reads are not counted, and the transaction must still pass for a long one.
  counts[READS] = Math.max(counts[READS], UNLOGGED + LONG);
  return true;
}

const permitsByFields = new Map<string, Permit>();
const latest = { fields: "#", permit: REFUSAL };

/** `fields` has the names of all fields that the loop reads, between spaces. Without it, the loop may read anything. */
export function canScan(fields?: string): boolean {
  if (fields === undefined) return mayScan() && counts[WRITES] === 0 && isInCalm();
  return (fields === latest.fields && isInForce(latest.permit)) || permitFields(fields) === true;
}

/** @outOfLine */
function permitFields(fields: string): boolean {
  if (!mayScan()) return false;
  if (fields !== latest.fields) {
    latest.permit = permitsByFields.get(fields) ?? newPermitFor(fields);
    latest.fields = fields;
  }
  return latest.permit.names.length <= MOST_NAMES ? renew(latest.permit) : canScan();
}

function newPermitFor(fields: string): Permit {
  const permit = new Permit();
  permit.names = fields.split(" ").map(hashOfName);
  permitsByFields.set(fields, permit);
  return permit;
}

/** A view of the whole array if the loop may scan it, and otherwise an empty one. With a `pivot`, it only compares with that. */
export function viewToScan(array: unknown, pivot: number = NO_PIVOT): ScanView {
  const anchor = expectArrayAnchor(array);
  let permit = anchor.permit as Permit | undefined;
  if (permit === undefined || permit.pivot !== pivot || !isInForce(permit) || !hasWholeLength(permit))
    permit = permitArray(anchor, pivot);
  return { array, base: permit.first, length: permit.length, words: permit.words };
}

/** A permit is kept with the array's handle, which is made only for an array that can have one. */
export function refViewToScan(array: Ref, pivot?: number): ScanView {
  if (typeof array !== "number") return viewToScan(array, pivot);
  return viewToScan(heap.f64[array + LENGTH] >= SHORTEST_ARRAY && mayScan() ? handleAt(array) : NOT_AN_ARRAY, pivot);
}

/** Reads the field that holds a loop's array ahead of the loop, where that cannot fail. */
export function peekAtArray(place: Place): Ref {
  const isThere = typeof place === "number" && isPlain(place) && isReference(heap.high[place << 1]) && mayScan();
  return isThere ? readRef(place) : NOT_AN_ARRAY;
}

/** An open array's length is only a lower bound. Asked once the permit is in force, this stays true. */
function hasWholeLength({ array, length }: Permit): boolean {
  return heap.f64[array + LENGTH] === length;
}

/** @outOfLine */
function permitArray(anchor: Anchor, pivot: number): Permit {
  if (!mayScan()) return REFUSAL;
  if (anchor.arrayEpoch !== tx.epoch) openArray(anchor);
  if (anchor.length < SHORTEST_ARRAY) return REFUSAL;
  const permit = permitOf(anchor, pivot);
  if (permit.first !== anchor.base || permit.length !== anchor.length) {
    Object.assign(permit, { array: anchor.address, first: anchor.base, length: anchor.length, words: NO_WORDS });
    permit.epoch = NEVER;
    if (permit.post !== undefined) giveUp(permit);
  }
  if (!renew(permit)) return REFUSAL;
  if (permit.words === NO_WORDS) permit.words = heap.f64.subarray(permit.first, permit.first + permit.length);
  return hasWholeLength(permit) ? permit : REFUSAL;
}

/** Moves it to the front of the array's list. */
function permitOf(anchor: Anchor, pivot: number): Permit {
  const first = anchor.permit as Permit | undefined;
  if (first?.pivot === pivot) return first;
  let before = first;
  while (before?.next !== undefined && before.next.pivot !== pivot) before = before.next;
  const permit = before?.next ?? Object.assign(new Permit(), { pivot });
  if (before !== undefined) before.next = permit.next;
  permit.next = first;
  return (anchor.permit = permit);
}

/** @outOfLine */
function renew(permit: Permit): boolean {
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

function giveUp(permit: Permit): false {
  permit.wait = permit.age >= WORTHWHILE ? WARM_UP : Math.min(2 * permit.wait, LONGEST_WAIT);
  permit.age = -permit.wait;
  permit.post = undefined;
  permit.isFirst = false;
  return false;
}
