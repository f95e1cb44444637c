// The page table. A page is free when its state is 0, and is claimed by compare-and-swap: nobody waits for anybody.
import {
  DATA_PAGE_LIMIT_INDEX,
  DATA_PAGES_USED_INDEX,
  LOWEST_FREE_PAGE_INDEX,
  LOWEST_FREE_TAGGED_PAGE_INDEX,
  PAGE_HIGH_WATER_INDEX,
  TAGGED_PAGE_HIGH_WATER_INDEX,
  PAGE_RECORD_INDICES,
  PAGE_TABLE_INDEX,
} from "./layout.js";
import { heap } from "./memory.js";
import { compareAndSet } from "./ordering.js";
import { raiseTo } from "./threads.js";

/** Offset in a page's record: the highest generation of any object that was ever in the page. */
export const GENERATION_FLOOR = 1;
/** Offset in a page's record: on the first page of a span, the number of its pages. */
const SPAN_LENGTH = 2;

/** The index of a page's record, which starts with its state. */
export function pageRecord(page: number): number {
  return PAGE_TABLE_INDEX + PAGE_RECORD_INDICES * (page - heap.firstPage);
}

export function spanLength(page: number): number {
  return heap.i32[pageRecord(page) + SPAN_LENGTH];
}

/** Tagged pages and the others never change places, so that an address has the same ownership record for ever. */
export function firstPageOf(isTagged: boolean): number {
  return isTagged ? heap.firstTaggedPage : heap.firstPage;
}

const highWaterIndex = (isTagged: boolean): number => (isTagged ? TAGGED_PAGE_HIGH_WATER_INDEX : PAGE_HIGH_WATER_INDEX);
const hintIndex = (isTagged: boolean): number => (isTagged ? LOWEST_FREE_TAGGED_PAGE_INDEX : LOWEST_FREE_PAGE_INDEX);

/** One past the last page of its kind that was ever claimed. */
export function pageHighWater(isTagged: boolean): number {
  return Math.max(Atomics.load(heap.i32, highWaterIndex(isTagged)), firstPageOf(isTagged));
}

/** Claims adjacent pages that count against heapBytes. Returns the first, or 0. */
export function claimDataPages(count: number, state: number, isTagged: boolean = false): number {
  const { i32 } = heap;
  if (count > i32[DATA_PAGE_LIMIT_INDEX]) return 0;
  const fits = Atomics.add(i32, DATA_PAGES_USED_INDEX, count) + count <= i32[DATA_PAGE_LIMIT_INDEX];
  const page = fits ? claimPages(count, state, isTagged) : 0;
  if (page === 0) Atomics.sub(i32, DATA_PAGES_USED_INDEX, count);
  return page;
}

export function releaseDataPages(first: number): void {
  const count = spanLength(first);
  releasePages(first);
  Atomics.sub(heap.i32, DATA_PAGES_USED_INDEX, count);
}

/** Claims the lowest adjacent pages that are free, so that memory already touched is used again. */
export function claimPages(count: number, state: number, isTagged: boolean = false): number {
  const { i32 } = heap;
  const first = firstPageOf(isTagged);
  const end = isTagged ? heap.endPage : heap.firstTaggedPage;
  // Races can leave the hint too high, so a miss is only final from the start.
  const hint = Math.max(i32[hintIndex(isTagged)], first);
  const page = claimFrom(hint, end, count, state) || claimFrom(first, end, count, state);
  if (page === 0) return 0;
  if (count === 1 || page === hint) compareAndSet(hintIndex(isTagged), hint === first ? 0 : hint, page + count);
  raiseTo(highWaterIndex(isTagged), page + count);
  i32[pageRecord(page) + SPAN_LENGTH] = count;
  return page;
}

export function releasePages(first: number): void {
  const count = spanLength(first);
  const isTagged = first >= heap.firstTaggedPage;
  heap.i32[pageRecord(first) + SPAN_LENGTH] = 0;
  markFree(first, count);
  if (first < heap.i32[hintIndex(isTagged)])
    heap.i32[hintIndex(isTagged)] = first === firstPageOf(isTagged) ? 0 : first;
}

function markFree(first: number, count: number): void {
  for (let page = first; page < first + count; page++) Atomics.store(heap.i32, pageRecord(page), 0);
}

function claimFrom(start: number, end: number, count: number, state: number): number {
  let run = 0;
  for (let page = start; page < end; page++) {
    run = heap.i32[pageRecord(page)] === 0 ? run + 1 : 0;
    if (run < count) continue;
    const first = page - count + 1;
    let claimed = 0;
    while (claimed < count && compareAndSet(pageRecord(first + claimed), 0, state)) claimed++;
    if (claimed === count) return first;
    markFree(first, claimed);
    page = first + claimed;
    run = 0;
  }
  return 0;
}
