// What a thread does when it has waited long for another: it looks for the dead, and gives up if that cannot help.
import { gateHolder } from "../engines/gate.js";
import { clockHolder } from "../engines/sequence-lock.js";
import { TstmError } from "../errors.js";
import { lineage } from "../heap/identity.js";
import { heap } from "../heap/memory.js";
import { IS_WRITING, LINEAGE, recordOf, thread, threadHighWater, ticketOf } from "../heap/threads.js";
import { isAlive, patrol } from "./deaths.js";
import { isCorpse } from "./recovery.js";

const MILLISECONDS_BETWEEN_PATROLS = 2;
const LONGEST_BETWEEN_PATROLS = 100;
/** A wait that a corpse is not the cause of is usually over by then. */
const PATIENCE_WITH_A_CORPSE = 1000;
/** A holder's parent is the thread that would learn of its death, so it gives up first. */
const PARENT_PATIENCE = 5000;
const PATIENCE = 30_000;

let nextPatrol = 0;

/** `since` is when this wait, for one holder, began. */
export function checkOnOthers(since: number): void {
  const now = performance.now();
  if (now < nextPatrol || now - since < MILLISECONDS_BETWEEN_PATROLS) return;
  patrol();
  // Among many threads a patrol takes long, and it is to be a small part of the wait.
  nextPatrol = now + Math.min(MILLISECONDS_BETWEEN_PATROLS + 20 * (performance.now() - now), LONGEST_BETWEEN_PATROLS);
  if (now - since > PATIENCE_WITH_A_CORPSE) giveUpIfHopeless(now - since);
}

function giveUpIfHopeless(waited: number): void {
  const others = Array.from({ length: threadHighWater() }, (_, index) => index + 1).filter(
    (number) => number !== thread.number && ticketOf(number) !== 0,
  );
  const holders = others.filter(
    (number) =>
      number === clockHolder() || number === gateHolder() || heap.i32[2 * recordOf(number) + IS_WRITING] !== 0,
  );
  const corpse = holders.find(isCorpse) ?? (holders.length === 0 ? others.find(isCorpse) : undefined);
  if (corpse !== undefined) throw stalledByCorpse(corpse);
  // One that is known to be dead is still a holder if the thread that was recovering it has died unnoticed.
  for (const holder of holders.filter((number) => isAlive(number) !== true)) {
    const isParent = lineage.length === 0 || heap.i32[2 * recordOf(holder) + LINEAGE + 1] === lineage[0];
    if (waited < (isParent ? PARENT_PATIENCE : PATIENCE)) continue;
    throw new TstmError(
      "STALLED",
      `${nameOf(holder)} has held the heap for ${Math.round(waited / 1000)} s. If it is dead, its parent will learn ` +
        "of that in its event loop and recover; until then, it cannot be told from a slow thread.",
    );
  }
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
