// For the examples that toggle keys from 1 up, and account for the sum of those present.
import type { Tally } from "../team/contract.js";

export function nextSeed(tally: Tally, count: number): number {
  return (tally.ticket = (tally.ticket + count) & (2 ** 29 - 1));
}

export function presentKeys(set: { has(key: number): boolean }, keys: number): number[] {
  return Array.from({ length: keys + 1 }, (_, key) => (set.has(key) ? key : 0));
}
