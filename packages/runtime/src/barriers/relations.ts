// The semantic reads, one name for each operator.
import { AND, EQ, GT, GTE, LOOSE_EQ, LT, LTE, NUMBER, OR } from "../engines/facts.js";
import { heap } from "../heap/memory.js";
import {
  combine,
  combinesTo,
  comparePair,
  compareSlowly,
  isLooselyEqual,
  isSameRef,
  isSameValue,
} from "./comparing.js";
import { isPlain, logOutcome } from "./logging.js";
import type { Place } from "./places.js";
import type { Ref } from "./references.js";

// These five differ from `compare` only in being short enough to inline many times over.
// `=== true` tells the optimizer that a call which it does not inline gives a boolean.
export function TM_GT(place: Place, operand: unknown): boolean {
  if (typeof place !== "number" || typeof operand !== "number") return compareSlowly(GT, place, operand) === true;
  const value = heap.f64[place];
  if (value !== value || !isPlain(place)) return compareSlowly(GT, place, operand) === true;
  return logOutcome(place, NUMBER | GT, value > operand, operand);
}

export function TM_GTE(place: Place, operand: unknown): boolean {
  if (typeof place !== "number" || typeof operand !== "number") return compareSlowly(GTE, place, operand) === true;
  const value = heap.f64[place];
  if (value !== value || !isPlain(place)) return compareSlowly(GTE, place, operand) === true;
  return logOutcome(place, NUMBER | GTE, value >= operand, operand);
}

export function TM_LT(place: Place, operand: unknown): boolean {
  if (typeof place !== "number" || typeof operand !== "number") return compareSlowly(LT, place, operand) === true;
  const value = heap.f64[place];
  if (value !== value || !isPlain(place)) return compareSlowly(LT, place, operand) === true;
  return logOutcome(place, NUMBER | LT, value < operand, operand);
}

export function TM_LTE(place: Place, operand: unknown): boolean {
  if (typeof place !== "number" || typeof operand !== "number") return compareSlowly(LTE, place, operand) === true;
  const value = heap.f64[place];
  if (value !== value || !isPlain(place)) return compareSlowly(LTE, place, operand) === true;
  return logOutcome(place, NUMBER | LTE, value <= operand, operand);
}

export function TM_EQ(place: Place, operand: unknown): boolean {
  if (typeof place !== "number" || typeof operand !== "number") return isSameValue(place, operand);
  const value = heap.f64[place];
  if (value !== value || !isPlain(place)) return compareSlowly(EQ, place, operand) === true;
  return logOutcome(place, NUMBER | EQ, value === operand, operand);
}

export const TM_NEQ = (place: Place, value: unknown): boolean => !TM_EQ(place, value);
export const TM_EQ_LOOSE = (place: Place, value: unknown): boolean => isLooselyEqual(place, value);
export const TM_NEQ_LOOSE = (place: Place, value: unknown): boolean => !isLooselyEqual(place, value);
export const TM_EQ_REF = (place: Place, ref: Ref): boolean => isSameRef(place, ref);
export const TM_NEQ_REF = (place: Place, ref: Ref): boolean => !isSameRef(place, ref);

export const TM_GT_PAIR = (left: Place, right: Place): boolean => comparePair(GT, left, right);
export const TM_GTE_PAIR = (left: Place, right: Place): boolean => comparePair(GTE, left, right);
export const TM_LT_PAIR = (left: Place, right: Place): boolean => comparePair(LT, left, right);
export const TM_LTE_PAIR = (left: Place, right: Place): boolean => comparePair(LTE, left, right);
export const TM_EQ_PAIR = (left: Place, right: Place): boolean => comparePair(EQ, left, right);
export const TM_NEQ_PAIR = (left: Place, right: Place): boolean => !comparePair(EQ, left, right);
export const TM_EQ_LOOSE_PAIR = (left: Place, right: Place): boolean => comparePair(LOOSE_EQ, left, right);
export const TM_NEQ_LOOSE_PAIR = (left: Place, right: Place): boolean => !comparePair(LOOSE_EQ, left, right);

export const TM_AND = <T = number>(place: Place, mask: unknown): NoInfer<T> => combine(AND, place, mask) as T;
export const TM_OR = <T = number>(place: Place, mask: unknown): NoInfer<T> => combine(OR, place, mask) as T;
export const TM_AND_EQ = (place: Place, mask: unknown, result: unknown): boolean =>
  combinesTo(AND, place, mask, result);
export const TM_OR_EQ = (place: Place, mask: unknown, result: unknown): boolean => combinesTo(OR, place, mask, result);
