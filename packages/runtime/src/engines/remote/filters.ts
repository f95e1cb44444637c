// Two Bloom filters of cache lines, at the start of a request's page: one of the writes, and one of the reads and writes.
import { heap } from "../../heap/memory.js";

const BIT_WIDTH = 10;
const FILTER_INDICES = (1 << BIT_WIDTH) / 32;
export const FILTERS_INDICES = 2 * FILTER_INDICES;

export function clearFilters(page: number): void {
  for (let index = 2 * page; index < 2 * page + FILTERS_INDICES; index++) heap.i32[index] = 0;
}

export function addToFilters(page: number, address: number, isWrite: boolean): void {
  const bit = Math.imul(address >> 3, 0x9e3779b1) >>> (32 - BIT_WIDTH);
  const index = 2 * page + (bit >> 5);
  if (isWrite) heap.i32[index] |= 1 << bit;
  heap.i32[index + FILTER_INDICES] |= 1 << bit;
}

/** Whether the later transaction touches nothing that the earlier one writes. If so, both can be written at once. */
export function isIndependent(laterPage: number, earlierPage: number): boolean {
  for (let index = 0; index < FILTER_INDICES; index++) {
    if ((heap.i32[2 * earlierPage + index] & heap.i32[2 * laterPage + FILTER_INDICES + index]) !== 0) return false;
  }
  return true;
}
