// The semantic reads: each logs an outcome, and holds for as long as that outcome does.
import {
  EQ,
  GROUP,
  hasBits,
  LOOSE_EQ,
  masked,
  MASKED,
  NOTHING,
  NUMBER,
  outcomeAgainst,
  outcomeBetween,
  PAIR,
  relate,
  relateNumbers,
  SAME,
  TRUTHY,
  VALUE,
  AND,
} from "../engines/facts.js";
import { COMPACT_FROM, hot, isLogging, operands, spilled } from "../engines/read-log.js";
import { Condition } from "../engines/replay.js";
import { CHECKED, counts, ELABORATE, READS, REPLAYING, tx, WRITES } from "../engines/state.js";
import { NOT_WRITTEN } from "../engines/write-log.js";
import { heap } from "../heap/memory.js";
import { constantWord, isConstant, isReference, NULL, referenceTo, TAGGED, TRUE } from "../heap/words.js";
import { anchorOf } from "../objects/handles.js";
import { readPlace, readPlaceAsRef } from "./access.js";
import { inspect, isPlain, logBits, logOutcome, note, noteNumber } from "./logging.js";
import type { Place } from "./places.js";
import type { Ref } from "./references.js";

/** Named, since the global is loaded afresh on a path that has never run, which would box the number beside it. */
const NO_NUMBER = NaN;

/** The word's value if it is a number that memory alone can give, and otherwise NaN. */
function plainNumber(place: Place): number {
  return typeof place === "number" && isPlain(place) ? heap.f64[place] : NO_NUMBER;
}

export function compare(relation: number, place: Place, operand: unknown): boolean {
  const value = plainNumber(place);
  if (value !== value || typeof operand !== "number") return compareSlowly(relation, place, operand);
  return logOutcome(place as number, NUMBER | relation, relateNumbers(relation, value, operand), operand);
}

/** @outOfLine */
export function compareSlowly(relation: number, place: Place, operand: unknown): boolean {
  const isUnwritten = typeof place === "number" && inspect(place) === NOT_WRITTEN;
  return (
    (isUnwritten ? compareInMemory(relation, place, operand) : undefined) ?? relate(relation, readPlace(place), operand)
  );
}

function compareInMemory(relation: number, address: number, operand: unknown): boolean | undefined {
  const isObject = (typeof operand === "object" && operand !== null) || typeof operand === "function";
  if (isObject || typeof operand === "symbol") {
    const anchor = relation === EQ ? anchorOf(operand) : undefined;
    return anchor && compareBits(address, anchor.address, referenceTo(anchor.header));
  }
  if (relation === EQ && (operand === null || operand === undefined || typeof operand === "boolean")) {
    return compareBits(address, constantWord(operand), TAGGED);
  }
  const outcome = outcomeAgainst(relation, address, operand);
  if (outcome === undefined) return undefined;
  if (typeof operand === "number") noteNumber(address, NUMBER | relation | +outcome, operand);
  else if ((tx.flags & REPLAYING) === 0) note(address, VALUE | relation | +outcome, keepOperand(operand), 0);
  return outcome;
}

function keepOperand(operand: unknown): number {
  tx.flags |= ELABORATE;
  // A loop that compares with one value adds nothing.
  if (operands.length > 0 && operands[operands.length - 1] === operand && operand !== undefined)
    return operands.length - 1;
  return operands.push(operand) - 1;
}

function compareBits(address: number, low: number, high: number): boolean {
  const outcome = hasBits(address, low, high);
  note(address, SAME | +outcome, low, high);
  return outcome;
}

/** `===` with what is no number. */
export function isSameValue(place: Place, operand: unknown): boolean {
  const isFixedWord = operand === null || operand === undefined || typeof operand === "boolean";
  if (!isFixedWord || typeof place !== "number" || !isPlain(place)) return compareSlowly(EQ, place, operand) === true;
  return logSameness(place, constantWord(operand), TAGGED);
}

function logSameness(address: number, low: number, high: number): boolean {
  const outcome = hasBits(address, low, high);
  logBits(address, outcome ? SAME | 1 : SAME, low, high);
  return outcome;
}

export function isSameRef(place: Place, ref: Ref): boolean {
  if (typeof place !== "number" || typeof ref !== "number" || !isPlain(place))
    return isSameRefSlowly(place, ref) === true;
  return logSameness(place, ref, referenceTo(heap.high[ref << 1]));
}

/** @outOfLine */
function isSameRefSlowly(place: Place, ref: Ref): boolean {
  if (typeof place !== "number" || inspect(place) !== NOT_WRITTEN) return readPlaceAsRef(place) === ref;
  if (typeof ref === "number") return compareBits(place, ref, referenceTo(heap.i32[2 * ref + 1]));
  return ref === null ? compareBits(place, NULL, TAGGED) : compareSlowly(EQ, place, ref);
}

export function isTruthy(place: Place): boolean {
  if (typeof place === "number" && isPlain(place)) {
    const low = heap.i32[place << 1];
    const high = heap.high[place << 1];
    if (isReference(high) || isConstant(low, high))
      return logOutcome(place, NUMBER | TRUTHY, high !== TAGGED || low === TRUE, 0);
  }
  return compare(TRUTHY, place, 0);
}

export function isLooselyEqual(place: Place, operand: unknown): boolean {
  // `== null` and `== undefined` agree on every value, and null needs no slot beside the log to itself.
  return compare(LOOSE_EQ, place, operand ?? null);
}

export function comparePair(relation: number, left: Place, right: Place): boolean {
  const first = plainNumber(left);
  const second = plainNumber(right);
  if (first !== first || second !== second) return comparePairSlowly(relation, left, right);
  const outcome = relateNumbers(relation, first, second);
  logBits(left as number, PAIR | relation | +outcome, right as number, 0);
  return outcome;
}

/** @outOfLine */
function comparePairSlowly(relation: number, left: Place, right: Place): boolean {
  if (typeof left === "number" && typeof right === "number" && inspect(left) === NOT_WRITTEN) {
    if (inspect(right) !== NOT_WRITTEN) return compareSlowly(relation, left, readPlace(right));
    const outcome = outcomeBetween(relation, left, right);
    if (outcome !== undefined) {
      note(left, PAIR | relation | +outcome, right, 0);
      return outcome;
    }
  }
  return relate(relation, readPlace(left), readPlace(right));
}

/** The word's value if it is a number that this transaction has not written, and otherwise NaN. */
function unwrittenNumber(place: Place): number {
  return typeof place === "number" && (isPlain(place) || inspect(place) === NOT_WRITTEN) ? heap.f64[place] : NO_NUMBER;
}

/** `word & mask` or `word | mask`. The bits that do not reach the result may change. */
export function combine(relation: number, place: Place, mask: unknown): unknown {
  const value = unwrittenNumber(place);
  if (value !== value || typeof mask !== "number") return combineAnyValues(relation, readPlace(place), mask);
  const result = masked(relation, value, mask);
  note(place as number, MASKED | relation | 1, mask, result);
  return result;
}

/** Kept apart from `masked`, so that bigints do not slow that down. */
function combineAnyValues(relation: number, value: unknown, mask: unknown): unknown {
  return relation === AND ? (value as number) & (mask as number) : (value as number) | (mask as number);
}

/** Whether `combine` gives `expected`. */
export function combinesTo(relation: number, place: Place, mask: unknown, expected: unknown): boolean {
  const value = unwrittenNumber(place);
  if (value !== value || typeof mask !== "number" || typeof expected !== "number" || (expected | 0) !== expected) {
    return combine(relation, place, mask) === expected;
  }
  const outcome = masked(relation, value, mask) === expected;
  note(place as number, MASKED | relation | +outcome, mask, expected);
  return outcome;
}

/** Evaluates a pure condition, and logs its reads as a group that holds for as long as the whole has this outcome. */
export function asOneFact<const A extends unknown[]>(test: (...inputs: A) => unknown, ...inputs: A): boolean {
  if (tx.depth <= 0 || !isLogging() || (tx.flags & REPLAYING) !== 0 || spilled.count >= COMPACT_FROM)
    return Boolean(test(...inputs));
  const isChecked = (tx.flags & CHECKED) !== 0;
  const first = isChecked ? spilled.count : counts[READS];
  const { times } = spilled;
  logBits(0, NOTHING, 0, 0);
  const outcome = Boolean(test(...inputs));
  // Across a spill the parts are no longer side by side, and simply stand alone.
  if (spilled.times === times && spilled.count < COMPACT_FROM) {
    const entries = isChecked ? spilled.entries : hot;
    entries[4 * first] = (isChecked ? spilled.count : counts[READS]) - first - 1;
    entries[4 * first + 1] = GROUP;
    entries[4 * first + 2] = keepOperand(
      new Condition(test as (...inputs: unknown[]) => unknown, inputs, outcome, counts[WRITES]),
    );
  }
  return outcome;
}
