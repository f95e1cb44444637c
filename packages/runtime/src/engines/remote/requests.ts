// A request to commit is one cache line of its client's record. It points to the client's write log, and to a page with
// the client's Bloom filters and a copy of its read log.
import { REMOTE_INDEX } from "../../heap/layout.js";
import { recordOf, REQUEST } from "../../heap/threads.js";

// Offsets in indices. From the client:
export const STATE = 0;
/** Not 0 while the client sleeps on STATE. */
export const IS_ASLEEP = 1;
/** A time at which the reads held; in the answer, that of the commit. */
export const SNAPSHOT = 2;
export const ERA = 3;
export const PAGE = 4;
export const READ_COUNT = 5;
export const LOG = 6;
export const WRITE_COUNT = 7;
export const FREES_MEMORY = 8;
// From the server:
export const HAS_SLEEPERS = 9;
export const LEFT_GARBAGE = 10;

/** A READ_COUNT: only the client can evaluate these reads, so they hold only at SNAPSHOT. */
export const PRIVATE_READS = -1;

// The states. Each one from REFUSED on is an answer.
export const READY = 0;
export const PENDING = 1;
export const CLAIMED = 2;
export const REFUSED = 3;
export const COMMITTED = 4;
export const COMMITTED_BY_SECONDARY = 5;

export function requestOf(client: number): number {
  return 2 * (recordOf(client) + REQUEST);
}

// The servers' own words, a cache line apart.
export const MAIN_SERVER = REMOTE_INDEX;
export const SECONDARY_SERVER = REMOTE_INDEX + 16;
/** The client for which the main server is writing a long log, or 0. */
export const MAIN_REQUEST_INDEX = REMOTE_INDEX + 32;
export const SERVERS_LOCK_INDEX = REMOTE_INDEX + 33;
export const COMBINER_INDEX = REMOTE_INDEX + 48;
export const SERVERS_STARTED_INDEX = REMOTE_INDEX + 64;
/** From a server's word to the one that its compiler barriers flip, in a cache line that no client polls. */
export const SERVER_BARRIER = 80;

// What a server's word holds.
export const ABSENT = 0;
export const AWAKE = 1;
export const ASLEEP = 2;

/** A shorter log is written before the secondary server could find a request to run beside it. */
export const LONG_WRITE_LOG = 20;
