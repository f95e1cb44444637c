// This thread's running transaction. The barriers read these fields on every access, so each is a small integer.

/** `depth` of a thread that has not joined the heap, or whose last block was left without being undone. */
export const UNREADY = -1;
/** `depth` between blocks under any engine but the default, which keeps them off the fast path at no cost to it. */
export const IDLE = -2;
/** `depth` while a boosted operation runs, in which no block may begin. */
export const SUSPENDED = -3;
/** A FILTER that sends every access down the slow path. */
export const ALWAYS_SLOW = 0;
/** A `snapshot` that the clock never equals. */
export const NO_SNAPSHOT = -2;

/** There is more to settle at the end than the two short logs. */
export const ELABORATE = 1;
export const CONFLICTED = 2;
export const RETRYING = 4;
export const DOOMED = CONFLICTED | RETRYING;
/** Code that the compiler has not seen may be looking: validate after every read. */
export const EAGER = 8;
export const HAS_FREED = 16;
/** A condition is being evaluated again during validation: read memory and log nothing. */
export const REPLAYING = 32;

/** Memory is freed at the commit. */
export const FREES = 64;
/** The batch is doomed by something other than a conflict. */
export const UNMERGING = 128;
/** Each read goes to the engine as it is logged. */
export const CHECKED = 256;
/** Others may be waiting for this attempt, so it must not wait at the gate. */
export const HOLDS_LOCKS = 512;
/** Each look at the write log goes to `relaxation.onAccess`. */
export const WATCHED = 1024;
/** It has dropped reads or committed a part of itself. To wait, or to turn irrevocable, it must run again without that. */
export const RELAXED = 2048;
/** It drops its earlier reads as it goes. */
export const ELASTIC = 4096;
/** It goes on with results of abstract nested blocks that may no longer hold. They run again before it commits. */
export const STALE = 8192;

/**
 * What every barrier reads or counts. It is one typed array because a field of an object costs two shifts to update,
 * and each further array a register. It starts with the marks: at `address % MARKS`, that of the last attempt to write there.
 */
export const MARKS = 2048;
/** Entries in the hot part of the read log. Negative in an attempt that keeps none: see calm.ts. */
export const READS = MARKS;
export const WRITES = MARKS + 1;
export const TURNS_TO_POLL = MARKS + 2;
/** The mark of this attempt. */
export const MARK = MARKS + 3;
/** An address whose mark is below this has not been written. It is the attempt's mark while the fast paths are on. */
export const FILTER = MARKS + 4;
/** The index of the next entry of solitude.ts's undo log, or 0. */
export const IN_PLACE_AT = MARKS + 5;
export const counts = new Int32Array(MARKS + 6).fill(1, MARK, MARK + 1);

export const tx = {
  /** How many blocks are open. */
  depth: UNREADY,
  /** `depth` between blocks. */
  idleDepth: 0,
  flags: 0,
  /** Not 0 while the outermost transaction is a batch of coalesced blocks. */
  merging: 0,
  /** From a commit until its logs are cleared. */
  hasCommitted: false,
  /** What is cached about an object or an array holds for as long as this stays the same. */
  epoch: 1,

  /** Rises with each long transaction that no other thread's commit overlaps. */
  calm: 0,
  /** Changes whenever a commit by another thread has forced a validation. */
  validations: 0,
  /** The first write of the innermost block. Earlier entries must survive if that block is undone. */
  levelStart: 0,
  /** The address of the write log. */
  log: 0,
  logCapacity: 0,
  /** From this length on, the write log is appended to slowly. */
  logLimit: 0,

  /** A time at which every logged read held. It may be older than the attempt, which then merely validates. */
  snapshot: NO_SNAPSHOT,
  era: 0,
};

/** Thrown to leave a doomed attempt. Made once, since capturing a stack costs more than most transactions. */
export const signal: Error = Object.freeze(
  new Error("tstm is leaving an attempt that met a conflict or a retry. Code that catches this must throw it again."),
);

/** Sets flags that the fast paths do not look at, and turns those paths off. */
export function slowDown(flags: number): void {
  tx.flags |= flags;
  counts[FILTER] = ALWAYS_SLOW;
}

export function doom(cause: typeof CONFLICTED | typeof RETRYING): never {
  slowDown(cause);
  throw signal;
}

/** Gives up the batch, whose blocks then run one by one. */
export function doomBatch(): never {
  slowDown(UNMERGING);
  return doom(CONFLICTED);
}

/** Makes every address unwritten. */
export function forgetWriteMarks(): void {
  if (++counts[MARK] < 2 ** 30) return;
  counts.fill(0, 0, MARKS);
  counts[MARK] = 1;
}
