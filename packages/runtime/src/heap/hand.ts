// Memory that is between two holders is in its thread's hand: a note in the thread's record, from which recovery frees it.
//
// V8 stops a thread only as it enters a function, turns a loop, or returns from WebAssembly. So each move from one holder to
// the next is a run of stores and Atomics with no call or loop in it, not even `compareAndSet`, and no memory is ever lost.
// The old holder lets go first: a host that could stop a thread anywhere would lose that one block, and still free none twice.
import { heap } from "./memory.js";
import { BLOCK_IN_HAND, thread } from "./threads.js";

/** The caller stores the block in its new holder next, with no call in between. */
export function letGo(): void {
  heap.i32[2 * thread.record + BLOCK_IN_HAND] = 0;
}

/** Takes a block from its holder, which lets go of it when `emptied` is stored at the index `holder`. */
export function takeInHand(block: number, holder: number, emptied: number): void {
  heap.i32[holder] = emptied;
  heap.i32[2 * thread.record + BLOCK_IN_HAND] = block;
}
