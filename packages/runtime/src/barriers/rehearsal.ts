// V8 compiles a branch that has never run into an exit from the optimized code. When the branch does run, the whole
// block is optimized again, for up to a tenth of a second. So each thread takes the barriers' rare branches once, early.
import { UNLOGGED } from "../engines/calm.js";
import { NOTHING } from "../engines/facts.js";
import {
  ALWAYS_SLOW,
  counts,
  FILTER,
  IN_PLACE_AT,
  MARK,
  READS,
  REPLAYING,
  TURNS_TO_POLL,
  tx,
} from "../engines/state.js";
import { THREAD_WORDS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { SCRATCH, thread } from "../heap/threads.js";
import { NULL, TAGGED } from "../heap/words.js";
import { poll } from "../transaction/consistency.js";
import { decrement, increment, readPlace, readPlaceAsNumber, readPlaceAsRef, writePlace } from "./access.js";
import { logBits, logNumber } from "./logging.js";
import { TM_EQ, TM_GT, TM_GTE, TM_LT, TM_LTE } from "./relations.js";
import { storeBits } from "./words.js";

/** V8 records a function's branches only from about its eighth call. */
const ROUNDS = 12;

/** Runs in a transaction that is then undone, on four words of the thread's own record. */
export function rehearse(): void {
  const number = thread.record + SCRATCH;
  const pointer = number + 1;
  heap.f64.fill(0, number, number + 4);
  storeBits(pointer, NULL, TAGGED);
  for (let round = 0; round < 2 * ROUNDS; round++) {
    // Nothing here may validate, so no poll comes due.
    counts[TURNS_TO_POLL] = 1000;
    counts[FILTER] = round % 2 === 0 ? counts[MARK] : ALWAYS_SLOW;
    counts[READS] = round % 4 === 0 ? UNLOGGED : 0;
    for (const compare of [TM_GT, TM_GTE, TM_LT, TM_LTE, TM_EQ]) compare(number, (round % 3) - 1);
    // With an undo log at the end of its own record.
    counts[IN_PLACE_AT] = 2 * (thread.record + THREAD_WORDS - 2);
    increment(number, 1);
    decrement(number, 1);
    writePlace(number, 0);
    counts[IN_PLACE_AT] = 0;
    readPlace(number);
    readPlaceAsNumber(number);
    readPlaceAsRef(pointer);
    // As if the write log were full.
    tx.logLimit = 0;
    increment(pointer + 1, 1);
    decrement(pointer + 1, 1);
    writePlace(pointer + 2, 1);
    increment(pointer + 2, 1);
    decrement(pointer + 2, 1);
    // The end of a log, and of a poll's countdown. In a replay neither validates.
    tx.flags |= REPLAYING;
    counts[READS] = -1;
    if (round % 2 === 0) logNumber(number, NOTHING, 0);
    else logBits(number, NOTHING, 0, 0);
    counts[TURNS_TO_POLL] = 0;
    poll();
    tx.flags &= ~REPLAYING;
  }
}
