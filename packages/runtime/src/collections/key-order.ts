// The order of a SharedSortedMap's keys: numbers and bigints by value, then strings by code unit.
export type SortedKey = number | bigint | string;

export function isSortable(key: unknown): key is SortedKey {
  return typeof key === "number" ? key === key : typeof key === "string" || typeof key === "bigint";
}

export function requireSortable(key: unknown): SortedKey {
  if (isSortable(key)) return key === 0 ? 0 : key;
  if (typeof key === "number") throw new RangeError("NaN has no place in the order of a SharedSortedMap.");
  throw new TypeError(
    `A SharedSortedMap's keys are numbers, bigints or strings, not ${key === null ? key : typeof key}.`,
  );
}

/** Negative if `key` comes before `stored`, which on a torn view can be any value. */
export function compareKeys(key: SortedKey, stored: unknown): number {
  if (typeof key === "number" && typeof stored === "number") return key < stored ? -1 : key > stored ? 1 : 0;
  if (typeof key === "string") return typeof stored !== "string" ? 1 : key < stored ? -1 : key === stored ? 0 : 1;
  if (typeof stored !== "number" && typeof stored !== "bigint") return -1;
  if (key < stored) return -1;
  if (key > stored) return 1;
  // As in a Map, 1 and 1n are two keys.
  return Number(typeof key === "bigint") - Number(typeof stored === "bigint");
}
