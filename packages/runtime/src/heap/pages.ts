// The page table. A page is free when its state is 0, and is claimed by compare-and-swap: nobody waits for anybody.
// Pages pass through the thread's hand, by the rule in hand.ts.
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
import { BUDGET_IN_HAND, PAGE_IN_HAND, PAGES_IN_HAND, raiseTo, thread } from "./threads.js";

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

/** As `claimPages`, for pages that count against heapBytes. */
export function claimDataPages(count: number, state: number, isTagged: boolean = false): number {
  const { i32 } = heap;
  if (count > i32[DATA_PAGE_LIMIT_INDEX]) return 0;
  const fits = Atomics.add(i32, DATA_PAGES_USED_INDEX, count) + count <= i32[DATA_PAGE_LIMIT_INDEX];
  i32[2 * thread.record + BUDGET_IN_HAND] = count;
  const page = fits ? claimPages(count, state, isTagged) : 0;
  if (page === 0) dropPages();
  return page;
}

/**
 * Takes the lowest adjacent pages that are free in hand, so that memory already touched is used again.
 * Returns the first, or 0.
 */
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

/** The caller stores the pages in their new holder next, with no call in between. */
export function letGoOfPages(): void {
  heap.i32[2 * thread.record + PAGES_IN_HAND] = heap.i32[2 * thread.record + BUDGET_IN_HAND] = 0;
}

/** Takes the span at `first` from the index `holder`, which gets `replacement`: 0, or the pages that were in hand. */
export function takePagesInHand(first: number, isData: boolean, holder: number, replacement: number = 0): void {
  const { i32 } = heap;
  const count = first === 0 ? 0 : spanLength(first);
  letGoOfPages();
  i32[holder] = replacement;
  i32[2 * thread.record + PAGE_IN_HAND] = first;
  i32[2 * thread.record + PAGES_IN_HAND] = count;
  i32[2 * thread.record + BUDGET_IN_HAND] = isData ? count : 0;
}

/** Gives a log the pages in hand, which start at `first`, or with 0 none. Its old ones, named at `holder`, are freed. */
export function replaceLogPages(holder: number, first: number): void {
  takePagesInHand(heap.i32[holder], false, holder, first);
  dropPages();
}

/** Frees the pages in hand, if there are any. */
export function dropPages(): void {
  const { i32 } = heap;
  const first = i32[2 * thread.record + PAGE_IN_HAND];
  if (i32[2 * thread.record + PAGES_IN_HAND] > 0) {
    const isTagged = first >= heap.firstTaggedPage;
    i32[pageRecord(first) + SPAN_LENGTH] = 0;
    markFree();
    if (first < i32[hintIndex(isTagged)]) i32[hintIndex(isTagged)] = first === firstPageOf(isTagged) ? 0 : first;
  }
  Atomics.sub(i32, DATA_PAGES_USED_INDEX, Atomics.exchange(i32, 2 * thread.record + BUDGET_IN_HAND, 0));
}

function markFree(): void {
  const { i32 } = heap;
  const held = 2 * thread.record + PAGES_IN_HAND;
  while (i32[held] > 0) {
    const record = pageRecord(i32[2 * thread.record + PAGE_IN_HAND] + i32[held] - 1);
    i32[held]--;
    Atomics.store(i32, record, 0);
  }
}

function claimFrom(start: number, end: number, count: number, state: number): number {
  const { i32 } = heap;
  const held = 2 * thread.record + PAGES_IN_HAND;
  // A stack overflow can have left some.
  markFree();
  let run = 0;
  for (let page = start; page < end; page++) {
    run = i32[pageRecord(page)] === 0 ? run + 1 : 0;
    if (run < count) continue;
    const first = (i32[2 * thread.record + PAGE_IN_HAND] = page - count + 1);
    while (i32[held] < count && Atomics.compareExchange(i32, pageRecord(first + i32[held]), 0, state) === 0)
      i32[held]++;
    if (i32[held] === count) return first;
    page = first + i32[held];
    markFree();
    run = 0;
  }
  return 0;
}
