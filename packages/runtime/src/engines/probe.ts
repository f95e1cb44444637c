// What a profile needs to know and cannot see in the logs. Only paths that are slow anyway report here.

export type UndoReason = "conflict" | "retry" | "exception";

/** The `failedKind` of an increment whose word no longer takes it. */
export const FAILED_INCREMENT = -1;

export const probe = {
  /** The last log entry that failed validation. */
  failedAddress: 0,
  failedKind: 0,
  promotions: 0,
  /** Called while the logs of the outermost attempt are still whole. */
  beforeUndo: undefined as ((reason: UndoReason) => void) | undefined,
};

/** @outOfLine */
export function blame(address: number, kind: number): false {
  probe.failedAddress = address;
  probe.failedKind = kind;
  return false;
}
