// What a thread does when it has waited long for another: it looks for the dead, and gives up if that cannot help.
import { gateHolder } from "../engines/gate.js";
import { clockHolder } from "../engines/sequence-lock.js";
import { TstmError } from "../errors.js";
import { lineage } from "../heap/identity.js";
import { heap } from "../heap/memory.js";
import { loadAcquire } from "../heap/ordering.js";
import {
  ABORTS,
  COMMITS,
  IS_WRITING,
  LINEAGE,
  numberOfTicket,
  recordOf,
  thread,
  threadHighWater,
  ticketOf,
} from "../heap/threads.js";
import { isAlive, patrol } from "./deaths.js";
import { isCorpse } from "./recovery.js";

const MILLISECONDS_BETWEEN_PATROLS = 2;
const LONGEST_BETWEEN_PATROLS = 100;
/** No shorter wait is given up. One that a corpse is not the cause of is usually over by then. */
const SHORTEST_PATIENCE = 1000;
/** A holder's parent is the thread that would learn of its death, so it gives up first. */
const PARENT_PATIENCE = 5000;
const PATIENCE = 30_000;
/** After a longer gap between two looks, this thread was suspended or not waiting, and knows nothing of the time between. */
const LONGEST_GAP = 1000;

let nextPatrol = 0;
let lastLook = -Infinity;
/** By ticket, the threads that have held the heap at every look since `since`, without ending an attempt. */
let suspects = new Map<number, { readonly attempts: number; readonly since: number }>();

/** Returns whether a patrol was due. */
export function lookForDead(): boolean {
  const now = performance.now();
  if (now < nextPatrol) return false;
  patrol();
  // Among many threads a patrol takes long, and it is to be a small part of the wait.
  nextPatrol = now + Math.min(MILLISECONDS_BETWEEN_PATROLS + 20 * (performance.now() - now), LONGEST_BETWEEN_PATROLS);
  return true;
}

/** `since` is when this wait began. */
export function checkOnOthers(since: number): void {
  const now = performance.now();
  if (now - since < MILLISECONDS_BETWEEN_PATROLS || !lookForDead()) return;
  const others = Array.from({ length: threadHighWater() }, (_, index) => index + 1).filter(
    (number) => number !== thread.number && ticketOf(number) !== 0,
  );
  const holders = others.filter(holdsSomething);
  noteSuspects(holders, now);
  if (now - since <= SHORTEST_PATIENCE) return;
  const corpse = holders.find(isCorpse) ?? (holders.length === 0 ? others.find(isCorpse) : undefined);
  if (corpse !== undefined) throw stalledByCorpse(corpse);
  for (const [ticket, suspect] of suspects) giveUpIfHopeless(numberOfTicket(ticket), now - suspect.since);
}

function holdsSomething(number: number): boolean {
  return number === clockHolder() || number === gateHolder() || loadAcquire(2 * recordOf(number) + IS_WRITING) !== 0;
}

/** A lock's word is the same each time that one thread takes it, so only the thread's counts tell one long hold from many. */
function noteSuspects(holders: number[], now: number): void {
  const earlier = now - lastLook > LONGEST_GAP ? undefined : suspects;
  lastLook = now;
  suspects = new Map();
  for (const number of holders) {
    const ticket = ticketOf(number);
    const attempts = heap.f64[recordOf(number) + COMMITS] + heap.f64[recordOf(number) + ABORTS];
    const known = earlier?.get(ticket);
    if (ticket !== 0) suspects.set(ticket, known?.attempts === attempts ? known : { attempts, since: now });
  }
}

function giveUpIfHopeless(holder: number, heldFor: number): void {
  const isParent = lineage.length === 0 || heap.i32[2 * recordOf(holder) + LINEAGE + 1] === lineage[0];
  // One that is known to be dead is still a holder if the thread that was recovering it has died unnoticed.
  if (heldFor < (isParent ? PARENT_PATIENCE : PATIENCE) || isAlive(holder) === true) return;
  throw new TstmError(
    "STALLED",
    `${nameOf(holder)} has held the heap for ${Math.round(heldFor / 1000)} s. If it is dead, its parent will learn ` +
      "of that in its event loop and recover; until then, it cannot be told from a slow thread.",
  );
}

export function stalledByCorpse(number: number): TstmError {
  return new TstmError(
    "STALLED",
    `${nameOf(number)} has died holding something that cannot be recovered: a private array, an abstract lock, ` +
      "or a lock of an engine that does not recover.",
  );
}

function nameOf(number: number): string {
  const worker = heap.i32[2 * recordOf(number) + LINEAGE];
  return worker === 0 ? `The heap's thread ${number}` : `The thread with threadId ${worker - 1}`;
}
