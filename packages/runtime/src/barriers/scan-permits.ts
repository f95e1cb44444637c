// The test before a loop's scanning copy: it finds the permit for the loop's fields or its array, and renews it.
import { hashOfName, MOST_NAMES, NO_PIVOT } from "../engines/reliance.js";
import { counts, tx, WRITES } from "../engines/state.js";
import { heap } from "../heap/memory.js";
import { isReference } from "../heap/words.js";
import { type Anchor, expectArrayAnchor, Handle } from "../objects/handles.js";
import { NEVER } from "../transaction/epochs.js";
import { isPlain } from "./logging.js";
import { giveUp, isInCalm, isInForce, mayScan, NO_WORDS, Permit, renew } from "./permit.js";
import { LENGTH, openArray, type Place, type View } from "./places.js";
import { readRef } from "./reading.js";
import { handleAt, type Ref } from "./references.js";

/** A shorter array would gain too little for the memory that its permit takes. */
const SHORTEST_ARRAY = 16;

export interface ScanView extends View {
  /** The elements as they lie in memory. Indexing this takes one check of bounds, where an address takes two. */
  readonly words: Float64Array;
}

const REFUSAL = new Permit();
/** A handle, since asking anything else for its anchor takes an exception. */
const NOT_AN_ARRAY = new Handle(0, 0, 0);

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
