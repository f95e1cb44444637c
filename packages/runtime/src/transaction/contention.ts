// What a transaction does after losing. Under either manager it at last runs alone, so that it is sure to finish.
import { askForPriority, competeForPriority, deferToGate, runAlone } from "../engines/gate.js";
import { CONTENTION_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { spin } from "../heap/ordering.js";
import { CONTENTION_MANAGERS } from "../heap/settings.js";

const LOSSES_BEFORE_PRIORITY = 4;
export const LOSSES_BEFORE_RUNNING_ALONE = 7;
const FIRST_BACKOFF_TURNS = 128;

export function afterLoss(losses: number): void {
  if (losses >= LOSSES_BEFORE_RUNNING_ALONE) runAlone();
  else if (CONTENTION_MANAGERS[heap.i32[CONTENTION_INDEX]] === "priority") yieldToTheUnluckiest(losses);
  else backOff(losses);
}

function backOff(losses: number): void {
  if (losses >= LOSSES_BEFORE_PRIORITY) askForPriority();
  else spin(Math.ceil(Math.random() * (FIRST_BACKOFF_TURNS << (2 * losses - 2))));
}

function yieldToTheUnluckiest(losses: number): void {
  if (!competeForPriority(losses)) deferToGate(0);
}
