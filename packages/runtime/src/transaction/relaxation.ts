// Where the relaxed models of "tstm/expert" meet an attempt. They set these hooks, and the flag WATCHED for as long as the
// hooks apply.
import { chosen } from "../engines/choice.js";
import { runsAlone } from "../engines/gate.js";
import { COMPACT_FROM, isLogging, readCount } from "../engines/read-log.js";
import { CONFLICTED, doom, tx } from "../engines/state.js";

export const relaxation = {
  /** The call's earlier attempt showed that relaxing does not work, so all its blocks run as normal ones. */
  isOff: false,
  rerunnable: undefined as unknown,
  /** Takes the entry of the write log that an access has found, or NOT_WRITTEN. */
  onAccess: undefined as ((entry: number) => void) | undefined,
  /** After a failed validation: sets the reads of inner blocks aside, and returns whether the rest holds. */
  excuse: undefined as (() => boolean) | undefined,
  /** Runs those blocks again, and returns whether they gave the same results. */
  repair: undefined as (() => boolean) | undefined,
};

/** Whether the running attempt can drop reads. A relaxed model that cannot runs as a normal block. */
export function mayRelaxReads(): boolean {
  // A calm would take the read log away from the next attempt.
  tx.calm = Math.min(tx.calm, 0);
  return (
    tx.depth > 0 &&
    tx.merging === 0 &&
    !relaxation.isOff &&
    chosen.engine.hasInvisibleReads &&
    isLogging() &&
    readCount() < COMPACT_FROM &&
    !runsAlone()
  );
}

export function runAgainUnrelaxed(): never {
  relaxation.isOff = true;
  return doom(CONFLICTED);
}

/** Vouches, for the call that follows, that `body` depends on nothing but constants and shared memory. */
export function markRerunnable<F>(body: F): F {
  return (relaxation.rerunnable = body);
}
