// What a transaction does after losing: it backs off, then asks for priority, and at last runs alone.
import { askForPriority, runAlone } from "../engines/gate.js";
import { spin } from "../heap/ordering.js";

const LOSSES_BEFORE_PRIORITY = 4;
const LOSSES_BEFORE_RUNNING_ALONE = 7;
const FIRST_BACKOFF_TURNS = 128;

export function afterLoss(losses: number): void {
  if (losses >= LOSSES_BEFORE_RUNNING_ALONE) runAlone();
  else if (losses >= LOSSES_BEFORE_PRIORITY) askForPriority();
  else spin(Math.ceil(Math.random() * (FIRST_BACKOFF_TURNS << (2 * losses - 2))));
}
