// This thread's running transaction. The barriers read these fields on every access, so each is a small integer.

/** `depth` of a thread that has not joined the heap, or whose last block was left without being undone. */
export const UNREADY = -1;
/** A `filter` that sends every access down the slow path. */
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

export const MARKS = 4096;
/** At `address % MARKS`, the mark of the last attempt that wrote there. */
export const writeMarks = new Uint8Array(MARKS);

export const tx = {
  /** How many blocks are open. */
  depth: UNREADY,
  flags: 0,
  /** What this attempt puts in `writeMarks`, from 1 to 255. */
  mark: 1,
  /** An address whose mark is below this has not been written. It is `mark` in a block whose fast paths are on. */
  filter: ALWAYS_SLOW,
  /** 1 while the outermost transaction is a batch of coalesced blocks. */
  merging: 0,
  /** What is cached about an object or an array holds for as long as this stays the same. */
  epoch: 1,

  /** Entries in the hot part of the read log. Negative in an attempt that keeps none: see calm.ts. */
  reads: 0,
  /** Rises with each long transaction that no other thread's commit overlaps. */
  calm: 0,
  writes: 0,
  /** The first write of the innermost block. Earlier entries must survive if that block is undone. */
  levelStart: 0,
  /** The address of the write log. */
  log: 0,
  logCapacity: 0,

  /** A time at which every logged read held. It may be older than the attempt, which then merely validates. */
  snapshot: NO_SNAPSHOT,
  era: 0,
  pollCountdown: 0,
};

/** Thrown to leave a doomed attempt. Made once, since capturing a stack costs more than most transactions. */
export const signal: Error = Object.freeze(
  new Error("tstm is leaving an attempt that met a conflict or a retry. Code that catches this must throw it again."),
);

/** Sets flags that the fast paths do not look at, and turns those paths off. */
export function slowDown(flags: number): void {
  tx.flags |= flags;
  tx.filter = ALWAYS_SLOW;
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
  if (++tx.mark <= 255) return;
  writeMarks.fill(0);
  tx.mark = 1;
}
