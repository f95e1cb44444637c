// The semantic reads, one name for each operator.
import { AND, EQ, GT, GTE, LOOSE_EQ, LT, LTE, OR } from "../engines/facts.js";
import { combine, combinesTo, compare, comparePair, isLooselyEqual, isSameRef } from "./comparing.js";
import type { Place } from "./places.js";
import type { Ref } from "./references.js";

export const TM_GT = (place: Place, value: unknown): boolean => compare(GT, place, value);
export const TM_GTE = (place: Place, value: unknown): boolean => compare(GTE, place, value);
export const TM_LT = (place: Place, value: unknown): boolean => compare(LT, place, value);
export const TM_LTE = (place: Place, value: unknown): boolean => compare(LTE, place, value);
export const TM_EQ = (place: Place, value: unknown): boolean => compare(EQ, place, value);
export const TM_NEQ = (place: Place, value: unknown): boolean => !compare(EQ, place, value);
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
