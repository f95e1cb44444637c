// The workloads on which tstm meets its rivals. An operation is made from one random 32-bit number, its ticket.
// rivals/gcc.c repeats these rules. V8 folds a module's own constants but not imported ones, so users destructure them.

export const random = {
  /** Xorshift. */
  next(ticket: number): number {
    ticket ^= ticket << 13;
    ticket ^= ticket >>> 17;
    return ticket ^ (ticket << 5);
  },
};

/** Scales the upper 16 bits to a whole number below `limit`. */
const below = (bits: number, limit: number): number => ((bits >>> 16) * limit) >>> 16;

/** Moves an amount between two accounts, unless that would overdraw. */
export const bank = {
  ACCOUNTS: 1024,
  OPENING_BALANCE: 1000,
  isUpdate: (): boolean => true,
  fromOf: (ticket: number): number => ticket & 1023,
  toOf: (ticket: number): number => (ticket >>> 10) & 1023,
  amountOf: (ticket: number): number => 1 + (ticket >>> 28),
};

const TREE_KEYS = 16_384;

export interface Branch {
  readonly key: number;
  left?: Branch;
  right?: Branch;
}

/** Finds an item in a binary search tree, and reads its orders and units. One in ten adds an order of some units. */
export const tree = {
  KEYS: TREE_KEYS,
  isUpdate: (ticket: number): boolean => below(ticket, 10) === 0,
  keyOf: (ticket: number): number => ticket & (TREE_KEYS - 1),
  unitsOf: (ticket: number): number => 1 + ((ticket >>> 14) & 3),
  /** What inserting the keys in random order gives. */
  shape(): Branch {
    let ticket = 1;
    const grow = (low: number, end: number): Branch | undefined => {
      if (low === end) return undefined;
      const key = low + below((ticket = random.next(ticket)), end - low);
      return { key, left: grow(low, key), right: grow(key + 1, end) };
    };
    return grow(0, TREE_KEYS)!;
  },
};

const SEGMENTS = 32;
const SEGMENT_CELLS = 128;
/** One cell of each segment stays empty, and ends the probes. */
const TABLE_KEYS = SEGMENTS * (SEGMENT_CELLS - 1);

/**
 * Counts how many of eight keys are in a hash set. One in five adds or removes two keys instead. The set is three
 * quarters full, and probes linearly within a segment; a removal closes its gap.
 */
export const probes = {
  KEYS: TABLE_KEYS,
  CELLS: SEGMENTS * SEGMENT_CELLS,
  SEGMENTS,
  EMPTY: -1,
  LOOKUPS: 8,
  CHANGES: 2,
  isUpdate: (ticket: number): boolean => below(ticket, 5) === 0,
  keyOf: (ticket: number, turn: number): number =>
    below(Math.imul(ticket, Math.imul(2 * turn + 1, 0x85ebca6b)), TABLE_KEYS),
  adds: (ticket: number, turn: number): boolean => ((ticket >>> (2 * turn)) & 3) !== 0,
  isThereAtFirst: (key: number): boolean => ((key >> 5) & 3) !== 0,
  segmentOf: (key: number): number => key & (SEGMENTS - 1),
  homeOf: (key: number): number =>
    (key & (SEGMENTS - 1)) * SEGMENT_CELLS + (Math.imul(Math.imul(key, key + 1), 0x9e3779b1) >>> 25),
  after: (cell: number): number => (cell & -SEGMENT_CELLS) | ((cell + 1) & (SEGMENT_CELLS - 1)),
  distance: (from: number, to: number): number => (to - from) & (SEGMENT_CELLS - 1),
};

const MAP_KEYS = 10_000;
const names = Array.from({ length: MAP_KEYS }, (_, index) => `user:${100_000 + index}`);

/** Reads the count of a string. One in ten adds 1 to it instead. */
export const map = {
  NAMES: names,
  isUpdate: (ticket: number): boolean => below(ticket, 10) === 0,
  nameOf: (ticket: number): string => names[below(ticket << 16, MAP_KEYS)],
};
