// Finishing or undoing the work of a dead thread, in its name. Every step can be taken again, since the thread that takes
// it may die too.
import { engineName } from "../engines/choice.js";
import { leaveQueue } from "../engines/gate.js";
import { commitTime } from "../engines/orecs/clocks.js";
import { unlockAllOf } from "../engines/orecs/records.js";
import { unlockForTheDead } from "../engines/sequence-lock.js";
import { settleInPlace } from "../engines/solitude.js";
import { wakeEveryone, withdrawSleeps } from "../engines/watch.js";
import { closeJournal, hasJournal, reclaim, resumeWriteBack } from "../engines/write-back.js";
import { disownPages, dropBlock } from "../heap/allocator.js";
import { isRunning, ownSystemThread } from "../heap/identity.js";
import { ABSTRACT_LOCK_BITS, ABSTRACT_LOCKS_INDEX, CORPSES_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { compareAndSet } from "../heap/ordering.js";
import { dropPages, replaceLogPages } from "../heap/pages.js";
import { destroyTaken, keepTaken } from "../heap/taken.js";
import {
  DEAD_TICKET,
  IS_WRITING,
  LOG_PAGE,
  numberOfTicket,
  OUTER_TAKEN,
  PRIVATE_ARRAYS,
  recordOf,
  RECOVERER,
  releaseThreadRecord,
  thread,
  ticketOf,
} from "../heap/threads.js";

/** The RECOVERER of a record whose thread held something that cannot be given back. The record is never used again. */
const CORPSE = -1;
/** That of a thread with no record of its own is this, less its number in the system. */
const NAMELESS = -2;
/** The others keep state in the thread itself, or let one thread commit for another. */
const RECOVERABLE_ENGINES = ["norec", "tl2", "patient", "lock"];

export function isCorpse(number: number): boolean {
  return Atomics.load(heap.i32, 2 * recordOf(number) + RECOVERER) === CORPSE;
}

export function recover(number: number, ticket: number): void {
  const recoverer = 2 * recordOf(number) + RECOVERER;
  const earlier = Atomics.load(heap.i32, recoverer);
  if (!isAbandoned(earlier) || !compareAndSet(recoverer, earlier, thread.ticket || NAMELESS - ownSystemThread()))
    return;
  const self = { ...thread };
  let outcome = 0;
  try {
    if (ticketOf(number) !== ticket) return;
    Object.assign(thread, { number, ticket, record: recordOf(number) });
    if (settleAffairs()) releaseThreadRecord();
    else outcome = CORPSE;
  } finally {
    Object.assign(thread, self);
    Atomics.store(heap.i32, recoverer, outcome);
  }
  if (outcome === CORPSE) Atomics.add(heap.i32, CORPSES_INDEX, 1);
  // It may have committed and not yet have woken anybody.
  wakeEveryone();
}

function isAbandoned(recoverer: number): boolean {
  if (recoverer <= NAMELESS) return isRunning(NAMELESS - recoverer) === false;
  if (recoverer <= 0) return recoverer === 0;
  const number = numberOfTicket(recoverer);
  return ticketOf(number) !== recoverer || Atomics.load(heap.i32, 2 * recordOf(number) + DEAD_TICKET) === recoverer;
}

/** As the dead thread. Returns whether it holds nothing any more. */
function settleAffairs(): boolean {
  const { i32 } = heap;
  const record = 2 * thread.record;
  leaveQueue();
  withdrawSleeps();
  if (!RECOVERABLE_ENGINES.includes(engineName())) return false;

  // A journal is opened only once the commit is certain.
  const hasCommitted = hasJournal();
  if (hasCommitted) resumeWriteBack();
  settleInPlace(hasCommitted);
  unlockForTheDead();
  if (i32[record + IS_WRITING] !== 0) unlockAllOf(commitTime());
  Atomics.store(i32, record + IS_WRITING, 0);

  // First, since all that follows passes through its hand.
  dropPages();
  dropBlock();
  if (hasCommitted) {
    reclaim();
    keepTaken(i32[record + OUTER_TAKEN]);
    closeJournal();
  }
  i32[record + OUTER_TAKEN] = 0;
  destroyTaken(0);
  keepTaken(0);
  replaceLogPages(record + LOG_PAGE, 0);
  disownPages();
  // Its inverses, and what it meant to do with a private array, have died with it.
  const abstractLocks = i32.subarray(ABSTRACT_LOCKS_INDEX, ABSTRACT_LOCKS_INDEX + (1 << ABSTRACT_LOCK_BITS));
  return i32[record + PRIVATE_ARRAYS] === 0 && !abstractLocks.includes(thread.number);
}
