// What the tables of built-in mutators share.

export type BuiltIn = (...args: unknown[]) => unknown;

/** Calls the built-in as `method.apply(self, args)` would, in a block, and saves what that changes. */
export type Saver = (method: BuiltIn, self: unknown, args: unknown[]) => unknown;

/** The savers for an object's methods, by name. */
export type Family = readonly [holder: object, savers: Record<PropertyKey, Saver>];

export function sameSaver(names: readonly PropertyKey[], saver: Saver): Record<PropertyKey, Saver> {
  return Object.fromEntries(names.map((name) => [name, saver]));
}

/** An argument as a whole number. An object is replaced by its number, so that it is converted only once. */
export function integerAt(args: unknown[], position: number, ifMissing: number): number {
  if (args[position] === undefined) return ifMissing;
  return Math.trunc((args[position] = +(args[position] as number))) || 0;
}

/** An argument as an index from 0 to `length`. A negative one counts from the end. */
export function boundAt(args: unknown[], position: number, length: number, ifMissing: number): number {
  const index = integerAt(args, position, ifMissing);
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

export type Range = [start: number, end: number];

/** The elements that each method writes to, in an array or a typed array. */
export const WRITTEN_RANGES: Record<string, (args: unknown[], length: number) => Range> = {
  fill: (args, length) => [boundAt(args, 1, length, 0), boundAt(args, 2, length, length)],
  copyWithin(args, length) {
    const [to, from] = [boundAt(args, 0, length, 0), boundAt(args, 1, length, 0)];
    return [to, Math.min(to + boundAt(args, 2, length, length) - from, length)];
  },
  reverse: (_, length) => [0, length],
  sort: (_, length) => [0, length],
};
