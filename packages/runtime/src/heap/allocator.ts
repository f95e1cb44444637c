// Blocks of words. A small block is a cell of a page that one thread owns and draws on with no atomic step;
// a large one is a span of pages. Any thread can free any block, and a page whose cells are all free serves any size.
//
// A block's first word is its header. The high half keeps the cell's generation for as long as the page is cut this
// way; in a free cell the low half links to the next.
//
// Blocks and pages pass through the thread's hand. The rule in hand.ts is why the order of statements matters here, and why
// the swaps go to Atomics directly.
import { TstmError } from "../errors.js";
import { ADOPTABLE_PAGES_INDEX, DATA_PAGE_LIMIT_INDEX, PAGE_BYTES, PAGE_SHIFT, PAGE_WORDS } from "./layout.js";
import { heap } from "./memory.js";
import { letGo } from "./hand.js";
import {
  claimDataPages,
  dropPages,
  firstPageOf,
  GENERATION_FLOOR,
  letGoOfPages,
  pageHighWater,
  pageRecord,
  spanLength,
  takePagesInHand,
} from "./pages.js";
import {
  BLOCK_IN_HAND,
  BUDGET_IN_HAND,
  BYTES_USED,
  FREE_CELLS,
  OWNED_PAGES,
  PAGE_IN_HAND,
  PAGES_IN_HAND,
  thread,
} from "./threads.js";
import { GENERATION_MASK } from "./words.js";

/** Words in a cell, by size class. Classes start at 2: a state of 0 is a free page, and class 1 is a span. */
const CELL_WORDS = [
  0, 0, 2, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 170, 204, 256, 340, 512, 682, 1024, 8,
];
/** Its cells are cache lines, whose last two words are an ownership record and never anything else. */
const TAGGED_CLASS = CELL_WORDS.length - 1;
export const TAG_OFFSET = 6;
export const MAX_CELL_WORDS = 1024;
const SPAN_CLASS = 1;
const CLASS_BY_PAIRS = Uint8Array.from({ length: MAX_CELL_WORDS / 2 + 1 }, (_, pairs) =>
  CELL_WORDS.findIndex((words) => words > 0 && words >= 2 * pairs),
);

// A page's state is one word, so that one compare-and-swap sees all of it:
// bit 0: owned; 1-6: size class; 7-17: how many cells others have freed; 18-28: the first of those, in pairs of words, + 1.
const OWNED = 1;
export const SPAN_STATE = SPAN_CLASS << 1;
const classIn = (state: number): number => (state >> 1) & 63;
const countIn = (state: number): number => (state >> 7) & 2047;
const firstIn = (page: number, state: number): number =>
  state >> 18 ? (page << PAGE_SHIFT) + 2 * ((state >> 18) - 1) : 0;
const stateOf = (sizeClass: number, count: number, first: number): number =>
  (sizeClass << 1) | (count << 7) | ((((first & (PAGE_WORDS - 1)) >> 1) + 1) << 18);

const capacityOf = (sizeClass: number): number => (PAGE_WORDS / CELL_WORDS[sizeClass]) | 0;
/** With fewer free cells than this, adopting a page would cost more than it brings. */
const worthAdopting = (sizeClass: number): number => (capacityOf(sizeClass) >> 3) + 1;
/** A page this worn keeps its cut: a new one would give every cell the generation of the most used. */
const WORN = GENERATION_MASK - (GENERATION_MASK >> 2);

const searchCursors = new Int32Array(CELL_WORDS.length);

/** Call it before the thread's first allocation. */
export function chooseSizeClasses(): void {
  if (heap.firstTaggedPage < heap.endPage) CLASS_BY_PAIRS.fill(TAGGED_CLASS, 0, TAG_OFFSET / 2 + 1);
}

/** Takes a new block in hand, and returns its address, which is even. Only the header's high half is defined. */
export function allocate(words: number): number {
  if (words > MAX_CELL_WORDS) return allocateSpan(words);
  const sizeClass = CLASS_BY_PAIRS[(words + 1) >> 1];
  const list = 2 * thread.record + FREE_CELLS + sizeClass;
  const cell = heap.i32[list] || refill(sizeClass);
  heap.i32[list] = heap.i32[2 * cell];
  heap.i32[2 * thread.record + BLOCK_IN_HAND] = cell;
  heap.f64[thread.record + BYTES_USED] += 8 * CELL_WORDS[sizeClass];
  return cell;
}

/** Frees the block in hand, if there is one. */
export function dropBlock(): void {
  const { i32 } = heap;
  const hand = 2 * thread.record + BLOCK_IN_HAND;
  const block = i32[hand];
  if (block === 0) return;
  const page = block >> PAGE_SHIFT;
  const sizeClass = classIn(i32[pageRecord(page)]);
  if (sizeClass === SPAN_CLASS) return dropSpan(page);

  i32[2 * block + 1] &= GENERATION_MASK;
  if (i32[2 * thread.record + OWNED_PAGES + sizeClass] !== page) return returnCells(page, hand, block, 1);
  const list = 2 * thread.record + FREE_CELLS + sizeClass;
  letGo();
  i32[2 * block] = i32[list];
  i32[list] = block;
  heap.f64[thread.record + BYTES_USED] -= 8 * CELL_WORDS[sizeClass];
}

/** @outOfLine */
function dropSpan(page: number): void {
  const bytes = spanLength(page) * PAGE_BYTES;
  takePagesInHand(page, true, 2 * thread.record + BLOCK_IN_HAND);
  heap.f64[thread.record + BYTES_USED] -= bytes;
  dropPages();
}

/** The size of a block as allocated. For an address that is no block, a size that is still inside the heap. */
export function blockWords(block: number): number {
  const page = block >> PAGE_SHIFT;
  if (page < heap.firstPage || page >= heap.endPage) return 0;
  const sizeClass = classIn(heap.i32[pageRecord(page)]);
  return sizeClass === SPAN_CLASS ? spanLength(page) * PAGE_WORDS : CELL_WORDS[sizeClass];
}

/** The cell that `address` lies in, or 0 if it lies in none. */
export function cellAround(address: number): number {
  const page = address >> PAGE_SHIFT;
  if (page < heap.firstPage || page >= heap.endPage) return 0;
  const words = CELL_WORDS[classIn(heap.i32[pageRecord(page)])];
  return words === 0 ? 0 : address - ((address & (PAGE_WORDS - 1)) % words);
}

/** Gives up this thread's pages, with their unused cells. */
export function disownPages(): void {
  const { i32 } = heap;
  for (let sizeClass = 2; sizeClass < CELL_WORDS.length; sizeClass++) {
    const list = 2 * thread.record + FREE_CELLS + sizeClass;
    const page = i32[2 * thread.record + OWNED_PAGES + sizeClass];
    if (page === 0) continue;
    let [last, count] = [0, 0];
    for (let cell = i32[list]; cell !== 0; cell = i32[2 * cell]) [last, count] = [cell, count + 1];
    returnCells(page, list, last, count);
  }
}

/**
 * Pushes a chain of cells on the page's own list. The list is only ever taken whole, so a push cannot suffer ABA.
 * The chain is at the index `holder`: the thread's hand, or its list of free cells, with which it gives up the page.
 * @outOfLine
 */
function returnCells(page: number, holder: number, last: number, count: number): void {
  const { i32 } = heap;
  const record = pageRecord(page);
  const first = i32[holder];
  const disowns = holder !== 2 * thread.record + BLOCK_IN_HAND;
  for (;;) {
    const state = i32[record];
    const sizeClass = classIn(state);
    const ownPage = 2 * thread.record + OWNED_PAGES + sizeClass;
    const total = countIn(state) + count;
    const owned = disowns ? 0 : state & OWNED;
    const isEmpty = !owned && total === capacityOf(sizeClass) && i32[record + GENERATION_FLOOR] < WORN;
    const next = isEmpty ? SPAN_STATE : count > 0 ? stateOf(sizeClass, total, first) | owned : state & ~OWNED;
    const rest = firstIn(page, state);
    const adoptable = adoptabilityChange(sizeClass, state, next);

    i32[holder] = 0;
    if (disowns) i32[ownPage] = 0;
    if (count > 0) i32[2 * last] = rest;
    if (Atomics.compareExchange(i32, record, state, next) !== state) {
      if (count > 0) i32[2 * last] = 0;
      if (disowns) i32[ownPage] = page;
      i32[holder] = first;
      continue;
    }
    if (!disowns) heap.f64[thread.record + BYTES_USED] -= 8 * CELL_WORDS[sizeClass];
    if (adoptable !== 0) Atomics.add(i32, ADOPTABLE_PAGES_INDEX + sizeClass, adoptable);
    if (!isEmpty) return;
    i32[2 * thread.record + PAGE_IN_HAND] = page;
    i32[2 * thread.record + PAGES_IN_HAND] = i32[2 * thread.record + BUDGET_IN_HAND] = 1;
    return dropPages();
  }
}

function adoptabilityChange(sizeClass: number, before: number, after: number): number {
  const least = worthAdopting(sizeClass);
  return Number(isAdoptable(after, sizeClass, least)) - Number(isAdoptable(before, sizeClass, least));
}

function isAdoptable(state: number, sizeClass: number, leastCells: number): boolean {
  return (state & 127) === sizeClass << 1 && countIn(state) >= leastCells;
}

/** Gives the thread a new list of free cells, and returns the first. @outOfLine */
function refill(sizeClass: number): number {
  let cells = takeBackOrDisown(sizeClass);
  if (cells === 0 && heap.i32[ADOPTABLE_PAGES_INDEX + sizeClass] > 0)
    cells = adopt(sizeClass, worthAdopting(sizeClass));
  cells ||= cutNewPage(sizeClass) || adopt(sizeClass, 1);
  if (cells !== 0) return cells;
  makeRoom();
  return cutNewPage(sizeClass) || adopt(sizeClass, 1) || heapFull();
}

/** Recovers from the dead threads that nobody has noticed, which may hold pages. */
export const shortage = { patrol: undefined as (() => void) | undefined };

function makeRoom(): void {
  disownPages();
  shortage.patrol?.();
}

/** Takes the cells that other threads have freed in our page or, if there are none, leaves the page. */
function takeBackOrDisown(sizeClass: number): number {
  const { i32 } = heap;
  const owned = 2 * thread.record + OWNED_PAGES + sizeClass;
  const page = i32[owned];
  if (page === 0) return 0;
  const record = pageRecord(page);
  for (;;) {
    const state = i32[record];
    const cells = firstIn(page, state);
    // First, or if this thread died, the page would be given up in its name after another had adopted it.
    i32[owned] = 0;
    const isSwapped =
      Atomics.compareExchange(i32, record, state, (sizeClass << 1) | (cells === 0 ? 0 : OWNED)) === state;
    if (!isSwapped || cells !== 0) i32[owned] = page;
    if (isSwapped) return (i32[2 * thread.record + FREE_CELLS + sizeClass] = cells);
  }
}

function adopt(sizeClass: number, leastCells: number): number {
  const first = firstPageOf(sizeClass === TAGGED_CLASS);
  const pages = pageHighWater(sizeClass === TAGGED_CLASS) - first;
  for (let step = 0; step < pages; step++) {
    const offset = (searchCursors[sizeClass] + step) % pages;
    const page = first + offset;
    const state = heap.i32[pageRecord(page)];
    const adopted = (sizeClass << 1) | OWNED;
    if (!isAdoptable(state, sizeClass, leastCells)) continue;
    const cells = firstIn(page, state);
    const adoptable = adoptabilityChange(sizeClass, state, adopted);
    if (Atomics.compareExchange(heap.i32, pageRecord(page), state, adopted) !== state) continue;
    Atomics.add(heap.i32, ADOPTABLE_PAGES_INDEX + sizeClass, adoptable);
    searchCursors[sizeClass] = offset;
    heap.i32[2 * thread.record + OWNED_PAGES + sizeClass] = page;
    return (heap.i32[2 * thread.record + FREE_CELLS + sizeClass] = cells);
  }
  return 0;
}

function cutNewPage(sizeClass: number): number {
  const { i32 } = heap;
  const page = claimDataPages(1, SPAN_STATE, sizeClass === TAGGED_CLASS);
  if (page === 0) return 0;
  const record = pageRecord(page);
  const generation = i32[record + GENERATION_FLOOR];
  let next = 0;
  for (let index = capacityOf(sizeClass) - 1; index >= 0; index--) {
    const cell = (page << PAGE_SHIFT) + index * CELL_WORDS[sizeClass];
    i32[2 * cell] = next;
    i32[2 * cell + 1] = generation;
    next = cell;
  }
  letGoOfPages();
  Atomics.store(i32, record, (sizeClass << 1) | OWNED);
  i32[2 * thread.record + OWNED_PAGES + sizeClass] = page;
  return (i32[2 * thread.record + FREE_CELLS + sizeClass] = next);
}

/** @outOfLine */
function allocateSpan(words: number): number {
  const count = Math.ceil(words / PAGE_WORDS);
  let page = claimDataPages(count, SPAN_STATE);
  if (page === 0) {
    makeRoom();
    page = claimDataPages(count, SPAN_STATE) || heapFull();
  }
  heap.i32[2 * (page << PAGE_SHIFT) + 1] = 0;
  letGoOfPages();
  heap.i32[2 * thread.record + BLOCK_IN_HAND] = page << PAGE_SHIFT;
  heap.f64[thread.record + BYTES_USED] += count * PAGE_BYTES;
  return page << PAGE_SHIFT;
}

/** For a caller that would first build that many words in the thread's own memory, which could end the process. */
export function ensureCouldHold(words: number): void {
  if (words > heap.i32[DATA_PAGE_LIMIT_INDEX] * PAGE_WORDS) heapFull();
}

export function heapFull(): never {
  throw new TstmError(
    "HEAP_FULL",
    `The shared heap of ${heap.i32[DATA_PAGE_LIMIT_INDEX] * PAGE_BYTES} bytes is full. Raise heapBytes in configure() ` +
      "or TSTM_HEAP_BYTES, or free() the objects that are no longer needed.",
  );
}
