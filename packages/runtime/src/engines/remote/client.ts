// The client's side of a remote commit. Servers take NOrec's own lock, so a client that is not served can commit by itself.
import { SPAN_STATE } from "../../heap/allocator.js";
import { CLOCK_INDEX, PAGE_SHIFT, PAGE_WORDS } from "../../heap/layout.js";
import { heap } from "../../heap/memory.js";
import { compareAndSet, loadAcquire } from "../../heap/ordering.js";
import { claimPages, letGoOfPages } from "../../heap/pages.js";
import { thread } from "../../heap/threads.js";
import { FORM_MASK, isAboutMemory, secondAddress, VALUE } from "../facts.js";
import { gateAdmits } from "../gate.js";
import { norec } from "../norec.js";
import { hot, readCount, spilled } from "../read-log.js";
import { counts, FREES, READS, tx, WRITES } from "../state.js";
import { wakeWatchers } from "../watch.js";
import { reclaim } from "../write-back.js";
import { addressOf } from "../write-log.js";
import { addToFilters, clearFilters, FILTERS_INDICES } from "./filters.js";
import {
  CLAIMED,
  COMMITTED,
  ERA,
  FREES_MEMORY,
  HAS_SLEEPERS,
  LEFT_GARBAGE,
  LOG,
  PAGE,
  PENDING,
  PRIVATE_READS,
  READ_COUNT,
  READY,
  requestOf,
  SNAPSHOT,
  STATE,
  WRITE_COUNT,
} from "./requests.js";

const READS_IN_PAGE = (2 * PAGE_WORDS - FILTERS_INDICES) / 4;
const MAX_REFUSALS = 3;

/** `awaitAnswer` returns the request's final state, which is READY if it has withdrawn the request. */
export function commitRemotely(awaitAnswer: (request: number) => number): boolean {
  if (counts[WRITES] === 0) return norec.validate();
  const { i32 } = heap;
  const request = requestOf(thread.number);
  // The page stays with the record, for its next owner.
  i32[request + PAGE] ||= claimRequestPage();
  for (let refusals = 0; refusals < MAX_REFUSALS && i32[request + PAGE] !== 0 && gateAdmits(0); refusals++) {
    // A doomed request would waste the server's time. But to wait out a commit for that would waste the secondary's.
    const isClockFree = (loadAcquire(CLOCK_INDEX) & 1) === 0;
    if ((isClockFree || refusals > 0) && !norec.validate()) return false;
    post(request);
    let answer: number;
    try {
      answer = awaitAnswer(request);
    } catch (overflow) {
      // With no call, the request is withdrawn or waited out. The journal then says whether it has committed.
      while (Atomics.compareExchange(i32, request + STATE, PENDING, READY) === CLAIMED);
      throw overflow;
    }
    if (answer >= COMMITTED) return conclude(request);
    if (answer === READY) break;
  }
  return norec.commit();
}

function claimRequestPage(): number {
  const page = claimPages(1, SPAN_STATE);
  letGoOfPages();
  return page << PAGE_SHIFT;
}

function post(request: number): void {
  const { i32 } = heap;
  const page = i32[request + PAGE];
  clearFilters(page);
  for (let entry = 0; entry < counts[WRITES]; entry++) addToFilters(page, addressOf(entry), true);
  const isCopied =
    readCount() <= READS_IN_PAGE &&
    copyReads(spilled.entries, spilled.count, page, 0) &&
    copyReads(hot, counts[READS], page, spilled.count);
  i32[request + READ_COUNT] = isCopied ? readCount() : PRIVATE_READS;
  i32[request + SNAPSHOT] = tx.snapshot;
  i32[request + ERA] = tx.era;
  i32[request + LOG] = tx.log;
  i32[request + WRITE_COUNT] = counts[WRITES];
  i32[request + FREES_MEMORY] = tx.flags & FREES;
  // A full fence: a server that is falling asleep sees the request, or the client sees that it sleeps.
  compareAndSet(request + STATE, i32[request + STATE], PENDING);
}

/** False if an entry needs a value that only this thread has. */
function copyReads(entries: Int32Array, count: number, page: number, firstEntry: number): boolean {
  const target = 2 * page + FILTERS_INDICES + 4 * firstEntry;
  for (let at = 0; at < 4 * count; at += 4) {
    if ((entries[at + 1] & FORM_MASK) === VALUE) return false;
    for (let part = at; part < at + 4; part++) heap.i32[target + part] = entries[part];
    if (!isAboutMemory(entries[at + 1])) continue;
    const second = secondAddress(entries[at + 1], entries[at + 2]);
    addToFilters(page, entries[at], false);
    if (second !== 0) addToFilters(page, second, false);
  }
  return true;
}

function conclude(request: number): true {
  const { i32 } = heap;
  tx.snapshot = i32[request + SNAPSHOT];
  tx.era = i32[request + ERA];
  if (i32[request + HAS_SLEEPERS] !== 0) wakeWatchers();
  if (i32[request + LEFT_GARBAGE] !== 0) reclaim();
  return true;
}
