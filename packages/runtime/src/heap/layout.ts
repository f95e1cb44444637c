// The map of the heap. An *address* counts 8-byte words; an *index* counts 4-byte words.
//
//   control words | roots | wake channels | sentinels | watch table | undo log | abstract locks | thread records | page table | pages
//   and, for the engines that use them:  tagged pages | ownership records

/** Changes with this map and with the encoding of values: threads of different formats must not share a heap. */
export const FORMAT = 0x74730004;

// Written once, by the founder.
export const FORMAT_INDEX = 0;
export const HEAP_ID_INDEX = 1;
export const PAGE_COUNT_INDEX = 2;
export const DATA_PAGE_LIMIT_INDEX = 3;
export const FIRST_PAGE_INDEX = 4;
export const TAGGED_PAGE_COUNT_INDEX = 5;
export const ENGINE_INDEX = 6;
export const CLOCK_KIND_INDEX = 7;
export const CONTENTION_INDEX = 8;
export const TICK_ORIGIN_ADDRESS = 5;
export const TICK_OFFSET_ADDRESS = 6;

/** The thread whose shift it is, or 0: see transaction/rota.ts. */
export const ON_DUTY_INDEX = 16;
export const SHIFTS_LEFT_INDEX = 17;

// Everything that a commit consults shares one cache line, and nothing else does.
export const CLOCK_INDEX = 32;
export const ERA_INDEX = 33;
export const GATE_INDEX = 34;
export const SLEEPERS_INDEX = 35;
/** How many threads are queueing for the gate. */
export const GATE_QUEUE_INDEX = 36;
/** Not 0 while the thread that runs alone waits for others to give up their locks. */
export const EVICTING_INDEX = 37;
/** A bit for each sentinel that is posted. */
export const SENTINELS_INDEX = 38;
/** Not 0 once a thread has had to wait for a batch that holds the lock. */
export const IMPATIENCE_INDEX = 39;

/** Counts the commits that gave memory back. */
export const RECLAIMS_ADDRESS = 32;
/** Counts the arrays that were changed outside any transaction. */
export const REPUBLISHED_ADDRESS = 33;

/** The time of the engines with timestamps, unless they use the process's clock. */
export const COUNTER_ADDRESS = 40;
export const FIRST_COUNT = 2 ** 52;

export const DATA_PAGES_USED_INDEX = 96;
export const LOWEST_FREE_PAGE_INDEX = 97;
export const PAGE_HIGH_WATER_INDEX = 98;
export const THREAD_HIGH_WATER_INDEX = 99;
export const CLASS_LIST_INDEX = 100;
export const LOWEST_FREE_TAGGED_PAGE_INDEX = 101;
export const TAGGED_PAGE_HIGH_WATER_INDEX = 102;
export const TICKETS_INDEX = 103;
/** In a browser, it rises when a thread has joined. */
export const BIRTHS_INDEX = 104;
/** Counts the dead threads that hold something for good. */
export const CORPSES_INDEX = 105;
/** The word that compiler barriers flip in a thread that has none of its own yet: see ordering.ts. */
export const COMMON_BARRIER_INDEX = 112;
/** For each size class, how many pages are worth adopting. */
export const ADOPTABLE_PAGES_INDEX = 128;

export const ROOTS_ADDRESS = 128;
export const ROOT_BUCKETS = 256;

/** Seven cache lines for remote commit: see engines/remote/requests.ts. */
export const REMOTE_INDEX = 768;
/** Two for the adaptive engine. */
export const ADAPTIVE_INDEX = 896;

export const CHANNELS_INDEX = 1024;
export const CHANNEL_COUNT = 32;
export const SENTINELS_ADDRESS = 768;
export const SENTINEL_COUNT = 8;
export const WATCH_TABLE_INDEX = 2048;
export const WATCH_TABLE_BITS = 13;
/** The undo log of the batch that holds the lock. */
export const IN_PLACE_INDEX = 10240;
export const IN_PLACE_INDICES = 2048;
export const ABSTRACT_LOCKS_INDEX = 12288;
export const ABSTRACT_LOCK_BITS = 12;

export const THREADS_ADDRESS = 8192;
export const MAX_THREADS = 1024;
export const THREAD_WORDS = 704;

export const PAGE_TABLE_INDEX = 2 * (THREADS_ADDRESS + MAX_THREADS * THREAD_WORDS);
export const PAGE_RECORD_INDICES = 4;
export const PAGE_SHIFT = 11;
export const PAGE_WORDS = 1 << PAGE_SHIFT;
export const PAGE_BYTES = 8 * PAGE_WORDS;

export const OREC_COUNT = 1 << 20;
/** A version and a lock. */
export const OREC_WORDS = 2;
