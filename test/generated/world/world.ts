// What all generated programs import.
import { Shared, SharedArray } from "tstm";

export const isErased: boolean = (SharedArray as unknown) === Array;

type List = number[] | SharedArray<number>;

/** By enough to move the elements. */
export function grow(list: List, item: number): number {
  return list.length < 9 ? list.push(item, 1, 2, 3) : 0;
}

export function shrink(list: List): void {
  if (list.length > 8) list.splice(4);
  else if (list.length > 4) list.pop();
}

export function* upTo(limit: number): Generator<number> {
  for (let count = 0; count < limit; count++) yield count;
}

export function failIf(condition: unknown, value: number): number {
  if (condition) throw new RangeError();
  return value;
}

export function nameOf(error: unknown): unknown {
  return error instanceof Error ? error.constructor.name : error;
}

/** Passes on what a program does not throw by itself. */
export function expectThrown(error: unknown): void {
  if (
    error instanceof Error &&
    !(error instanceof RangeError) &&
    !/of (null|undefined)|destructure/.test(error.message)
  )
    throw error;
}

const FIELDS = "n m maybe flag text label big mixed next peer items extra secret".split(" ");

/** Gives a line for each primitive that can be reached, and for each further path to an object. */
function describe(value: unknown, path: string, seen: Map<unknown, string>): string[] {
  if (typeof value !== "object" || value === null)
    return [`${path} = ${typeof value} ${Object.is(value, -0) ? "-0" : String(value)}`];
  if (seen.has(value)) return [`${path} = ${seen.get(value)}`];
  seen.set(value, path);
  const parts: [unknown, unknown][] =
    value instanceof SharedArray || value instanceof Map || value instanceof Set
      ? [...[...(value as Iterable<unknown>)].entries()]
      : value instanceof Shared
        ? FIELDS.map((name) => [name, Reflect.get(value, name)])
        : Object.entries(value);
  return parts.flatMap(([key, part]) => describe(part, `${path}.${String(key)}`, seen));
}

export const results: string[] = [];

/** A SharedMap promises no order. */
export function record(step: number, state: Record<string, unknown> & { sharedMap: Iterable<unknown> }): void {
  const ordered = { ...state, sharedMap: [...state.sharedMap].sort() };
  for (const line of describe(ordered, `step${step}`, new Map())) results.push(line);
}
