// Reads, writes and compound assignments, on any place.
import { BITS } from "../engines/facts.js";
import { tx } from "../engines/state.js";
import { heap } from "../heap/memory.js";
import { anchorOf } from "../objects/handles.js";
import { runBlock, transact } from "../transaction/blocks.js";
import { IRREVOCABLE } from "../transaction/options.js";
import { validatedIfLarge } from "../transaction/sizes.js";
import { isPlain, logNumber } from "./logging.js";
import { saveAssignment } from "../local-state/watching.js";
import { type Place, type Property, resolve, unchanged } from "./places.js";
import { read, readRef, readSlowly } from "./reading.js";
import { fromRef, type Ref, toRef } from "./references.js";
import { tryIncrement, write, writeRef } from "./writing.js";

export function readPlace<T = number>(place: Place): NoInfer<T> {
  return (typeof place === "number" ? read(place) : place.target[place.key]) as T;
}

/**
 * As `readPlace`, where the type says number. For as long as that has been true in this thread, the optimizer sees
 * only numbers come out, and so need not box them.
 */
export function readPlaceAsNumber(place: Place): number {
  if (typeof place !== "number") return asNumber(place.target[place.key]);
  const value = heap.f64[place];
  if (value !== value || !isPlain(place)) return asNumber(readSlowly(place, false));
  logNumber(place, BITS, value);
  return value;
}

function asNumber(value: unknown): number {
  return typeof value === "number" ? value * 1 : (unchanged(value) as number);
}

export function readPlaceAsRef(place: Place): Ref {
  return typeof place === "number" ? readRef(place) : toRef(place.target[place.key]);
}

export function writePlace<T>(place: Place, value: T): T {
  if (typeof place === "number") write(place, value);
  else writeProperty(place, value);
  return value;
}

export function writeRefToPlace(place: Place, ref: Ref): Ref {
  if (typeof place === "number") writeRef(place, ref);
  else writeProperty(place, fromRef(ref));
  return ref;
}

/** @outOfLine */
function writeProperty(place: Property, value: unknown): void {
  const found = tx.depth > 0 ? resolve(place) : place;
  if (typeof found === "number") return write(found, value);
  saveAssignment(found.target, found.key, value);
  found.target[found.key] = value;
}

export type Operator = "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | ">>>" | "++" | "--";

/** An exponent or a shift decides the size of a bigint. */
function validatedIfBigInt(operand: number): number {
  return typeof operand === "number" ? operand : validatedIfLarge(operand);
}

/** The operands are typed as numbers, but JavaScript's rules apply to whatever they are. */
function operate(operator: Operator, left: number, right: number): number {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      return left / right;
    case "%":
      return left % right;
    case "**":
      return left ** validatedIfBigInt(right);
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
      return left << validatedIfBigInt(right);
    case ">>":
      return left >> validatedIfBigInt(right);
    case ">>>":
      return left >>> right;
    default:
      // Unlike `+ 1`, a step turns a string into a number, and works on a bigint.
      if (operator === "++") left++;
      else left--;
      return left;
  }
}

function needsTransaction(place: Place): place is Property {
  return typeof place !== "number" && tx.depth <= 0 && anchorOf(place.target) !== undefined;
}

export function applyTo<T = number>(place: Place, operator: Operator, operand?: unknown): NoInfer<T> {
  if (needsTransaction(place)) return transact(applyToResolved<T>, place, operator, operand);
  return writePlace(place, operate(operator, readPlace(place), operand as number)) as T;
}

function applyToResolved<T>(place: Property, operator: Operator, operand: unknown): T {
  return applyTo<T>(resolve(place), operator, operand);
}

export function postfix<T = number>(place: Place, operator: "++" | "--"): NoInfer<T> {
  if (needsTransaction(place)) return transact(postfixResolved<T>, place, operator);
  let value = readPlace(place);
  const before = operator === "++" ? value++ : value--;
  writePlace(place, value);
  return before as T;
}

function postfixResolved<T>(place: Property, operator: "++" | "--"): T {
  return postfix<T>(resolve(place), operator);
}

export function increment(place: Place, delta?: unknown): void {
  const isStep = arguments.length === 1;
  const amount = isStep ? 1 : delta;
  if (typeof place === "number" && typeof amount === "number" && tryIncrement(place, amount)) return;
  incrementSlowly(place, isStep ? "++" : "+", amount);
}

export function decrement(place: Place, delta?: unknown): void {
  const isStep = arguments.length === 1;
  const amount = isStep ? 1 : delta;
  if (typeof place === "number" && typeof amount === "number" && tryIncrement(place, -amount)) return;
  incrementSlowly(place, isStep ? "--" : "-", amount);
}

/** @outOfLine */
function incrementSlowly(place: Place, operator: Operator, amount: unknown): void {
  if (needsTransaction(place)) return transact(incrementSlowly, place as Place, operator, amount);
  const found = typeof place === "number" ? place : resolve(place);
  const isFirstTry = found !== place && typeof found === "number" && typeof amount === "number";
  if (!isFirstTry || !tryIncrement(found, operator[0] === "+" ? amount : -amount)) applyTo(found, operator, amount);
}

export function update<T = number, R = T>(place: Place, next: (old: NoInfer<T>) => R, mode?: "irrevocable"): R {
  if (needsTransaction(place)) return runBlock(() => update<T, R>(place, next), mode && IRREVOCABLE);
  const old = readPlace<T>(place);
  const value = next(old);
  // `a ||= b` must not write when it short-circuits.
  return Object.is(value, old) && Object.is(readPlace(place), old) ? value : writePlace(place, value);
}
