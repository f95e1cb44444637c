// Handles and arrays cache what the attempt has already checked, stamped with `tx.epoch`.
import { tx } from "../engines/state.js";

/** Epochs stay small integers; the caches are swept when they start over. */
const LAST_EPOCH = 2 ** 30 - 1;
/** An epoch that is never current. */
export const NEVER = 0;

const sweepers: (() => void)[] = [];

export function onEpochWrap(sweep: () => void): void {
  sweepers.push(sweep);
}

export function invalidateCaches(): void {
  // After a stack overflow the epoch is raised with no call, so it can be past the last.
  if (++tx.epoch >= LAST_EPOCH) startOver();
}

/** @outOfLine */
function startOver(): void {
  for (const sweep of sweepers) sweep();
  tx.epoch = 1;
}
