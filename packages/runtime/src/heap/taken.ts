// The blocks that a thread's running attempt has allocated. The list is in shared memory, so that it outlives the thread.
// An entry is one word: a block, and its number of slots.
import { TstmError } from "../errors.js";
import { SPAN_STATE } from "./allocator.js";
import { destroy } from "./blocks.js";
import { letGo } from "./hand.js";
import { PAGE_SHIFT, PAGE_WORDS } from "./layout.js";
import { heap } from "./memory.js";
import { claimPages, replaceLogPages, spanLength } from "./pages.js";
import { INLINE_LOG, INLINE_TAKEN, TAKEN_COUNT, TAKEN_PAGE, thread } from "./threads.js";

const pageOfList = (): number => heap.i32[2 * thread.record + TAKEN_PAGE];
const startOfList = (): number => pageOfList() << PAGE_SHIFT || thread.record + INLINE_TAKEN;

export const takenCount = (): number => heap.i32[2 * thread.record + TAKEN_COUNT];
export const takenBlock = (position: number): number => heap.i32[2 * (startOfList() + position)];
export const takenSlots = (position: number): number => heap.i32[2 * (startOfList() + position) + 1];

/** Before allocating, so that no block is left off the list. */
export function reserveTaken(): void {
  const page = pageOfList();
  if (takenCount() === (page === 0 ? INLINE_LOG - INLINE_TAKEN : spanLength(page) * PAGE_WORDS)) grow(page);
}

/** @outOfLine */
function grow(oldPage: number): void {
  const page = claimPages(oldPage === 0 ? 1 : 2 * spanLength(oldPage), SPAN_STATE);
  if (page === 0) {
    throw new TstmError(
      "HEAP_FULL",
      `The heap has no room to log more than ${takenCount()} allocations of one transaction. ` +
        "Split the block, or raise heapBytes in configure() or TSTM_HEAP_BYTES.",
    );
  }
  heap.i32.copyWithin(2 * (page << PAGE_SHIFT), 2 * startOfList(), 2 * (startOfList() + takenCount()));
  replaceLogPages(2 * thread.record + TAKEN_PAGE, page);
}

/** `block` is in hand. */
export function pushTaken(block: number, slotCount: number): void {
  const count = takenCount();
  const at = 2 * (startOfList() + count);
  heap.i32[at] = block;
  heap.i32[at + 1] = slotCount;
  letGo();
  heap.i32[2 * thread.record + TAKEN_COUNT] = count + 1;
}

/** Frees the blocks from `mark` on. */
export function destroyTaken(mark: number): void {
  for (let position = takenCount() - 1; position >= mark; position--) {
    destroy(takenBlock(position), takenSlots(position), 2 * thread.record + TAKEN_COUNT, position);
  }
}

/** The blocks from `mark` on have been committed. */
export function keepTaken(mark: number): void {
  const page = pageOfList();
  heap.i32[2 * thread.record + TAKEN_COUNT] = mark;
  if (mark === 0 && page !== 0) replaceLogPages(2 * thread.record + TAKEN_PAGE, 0);
}
